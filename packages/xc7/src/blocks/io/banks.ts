// What the pads of a bank share: one supply, and one reference voltage.

import { WeftError, type Port, type Properties } from '@weft/ir';
import { given, type Bond } from './buffers.ts';
import { isReferencePin, type Bank, type Pad } from './pins.ts';
import { millivolts, referenceProperty, REFERENCES } from './properties.ts';
import { needsReference, supplyOf, type Mode } from './standards.ts';

/** A buffer on its pad, or on the positive one of its pair. */
export interface Use {
  readonly bond: Bond;
  readonly pad: Pad;
  readonly mode: Mode;
}

/** In millivolts. */
export interface Supply {
  /** `undefined` if no pad says what it is. */
  readonly vcco: number | undefined;
  readonly internalReference: number | undefined;
  readonly hasExternalReference: boolean;
}

const describe = ({ bond, mode }: Use): string => `port '${bond.ports[0].name}' (${mode.standard.name})`;

/** `share` is the part of its standard's supply that each use needs. */
function requireOneVoltage(uses: readonly Use[], what: string, share: number): void {
  const rival = uses.find(({ mode }) => mode.standard.vcco !== uses[0].mode.standard.vcco);
  if (!rival) return;
  const needs = [uses[0], rival].map(
    (use) => `${describe(use)} needs ${(share * use.mode.standard.vcco) / 1000} V`,
  );
  const text = `Bank ${rival.pad.bank.id} has one ${what}, but ${needs.join(' and ')}.`;
  throw new WeftError('XC7 3-4', text, given(rival.bond, 'IOSTANDARD')?.source);
}

function requireReferencePins(reader: Use, ports: ReadonlyMap<Pad, Port>): void {
  const { id, kind, pads } = reader.pad.bank;
  const pins = pads.filter(isReferencePin);
  const taken = pins.find((pad) => ports.has(pad));
  let fault = taken && `port '${ports.get(taken)?.name}' is on its VREF pin ${taken.pin}`;
  if (pins.length === 0) fault = 'the package has no VREF pin for it';
  if (kind === 'HP') fault = 'the device data has no bits for the VREF pins of an HP bank';
  if (!fault) return;
  const cure = `set_property INTERNAL_VREF ${reader.mode.standard.vcco / 2000} [get_iobanks ${id}]`;
  const text = `Bank ${id} needs a reference voltage for ${describe(reader)}, but ${fault}. To make it on the chip: ${cure}`;
  throw new WeftError('XC7 3-5', text, given(reader.bond, 'IOSTANDARD')?.source);
}

export function supplyBank(
  bank: Bank,
  all: readonly Use[],
  ports: ReadonlyMap<Pad, Port>,
  properties: Properties,
): Supply {
  const uses = all.filter(({ pad }) => pad.bank === bank);
  const supplied = uses.filter(({ mode }) => supplyOf(mode) !== undefined);
  const readers = uses.filter(({ mode }) => needsReference(mode));
  requireOneVoltage(supplied, 'supply', 1);
  requireOneVoltage(readers, 'reference voltage', 0.5);
  const level = millivolts(properties[referenceProperty(bank.id)]?.value ?? '');
  const internalReference = REFERENCES.includes(level) ? level : undefined;
  const hasExternalReference = readers.length > 0 && !internalReference;
  if (hasExternalReference) requireReferencePins(readers[0], ports);
  const witness = supplied.at(0) ?? uses.find(({ mode }) => mode.standard.signalling === 'SSTL');
  return { vcco: witness?.mode.standard.vcco, internalReference, hasExternalReference };
}

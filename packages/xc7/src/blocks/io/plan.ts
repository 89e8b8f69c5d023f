// Gives each port its pad, each buffer its mode, and each bank its voltages.

import { formerOf } from '@weft/device';
import { flatten, WeftError, type Design, type FlatNetlist, type Port } from '@weft/ir';
import type { Target } from '../../chip/target.ts';
import { library } from '../../library/library.ts';
import { locatedSite } from '../location.ts';
import { supplyBank, type Supply, type Use } from './banks.ts';
import { bondsOf, modeOf, standardOf, type Bond } from './buffers.ts';
import { isClockCapable, isReferencePin, pinoutOf, type Bank, type Pad } from './pins.ts';
import { STANDARDS, supplyOf, type Standard } from './standards.ts';

export interface Plan {
  readonly uses: readonly Use[];
  /** Those of ports with no buffer too. */
  readonly ports: ReadonlyMap<Pad, Port>;
  readonly supplies: ReadonlyMap<Bank, Supply>;
}

/** An attribute in the HDL may still go by the older name. */
export const pinOf = ({ properties }: Port): Port['properties'][string] | undefined =>
  properties.PACKAGE_PIN ?? properties.LOC;

function refusePin(port: Port, text: string): never {
  throw new WeftError('XC7 3-1', text, pinOf(port)?.source ?? port.source);
}

/** `undefined` if the port has no pin, or has one that needs no buffer, such as the processor's. */
function namedPad(port: Port, target: Target, hasBuffer: boolean): Pad | undefined {
  const name = pinOf(port)?.value.trim().toUpperCase();
  if (name === undefined) return undefined;
  const { byPin, bySite } = pinoutOf(target);
  const pad = byPin.get(name) ?? bySite.get(name);
  if (pad?.pin) return pad;
  const other = target.package().pins.find((pin) => pin.name === name);
  if (other && !hasBuffer) return undefined;
  const fault = other
    ? `is ${other.function}, which has no IO buffer`
    : `is no IO pin of ${target.info.name}`;
  return refusePin(port, `Pin ${name} of port '${port.name}' ${fault}.`);
}

/** The pad that the constraints give a buffer, or the positive one of its pair. */
function fixedPad({ cell, ports }: Bond, target: Target): Pad | undefined {
  const { bonded, bySite } = pinoutOf(target);
  const [own, other] = ports.map((port) => namedPad(port, target, true));
  const site = locatedSite(
    cell,
    bonded.map((pad) => pad.site),
  );
  const located = site && bySite.get(site.name);
  if (own && located && own !== located)
    refusePin(
      ports[0],
      `Port '${ports[0].name}' is on ${own.site.name}, but its buffer's LOC is ${site.name}.`,
    );
  const pad = own ?? located;
  if (ports.length === 1) return pad;
  [pad, other].forEach((each, index) => {
    if (!each || (each.partner?.pin && each.half === `Y${index}`)) return;
    const side = index ? 'negative' : 'positive';
    const text = `Port '${ports[index].name}' needs the ${side} pin of a pair, but ${each.pin} is ${each.function}.`;
    refusePin(ports[index], text);
  });
  if (pad && other && pad.partner !== other) {
    const text = `Port '${ports[1].name}' is on ${other.pin}, but the partner of ${pad.pin} is ${pad.partner?.pin}.`;
    refusePin(ports[1], text);
  }
  return pad ?? other?.partner;
}

export function isProcessors({ net }: Port, flat: FlatNetlist): boolean {
  const { drivers = [], loads = [] } = flat.net(net) ?? {};
  return [...drivers, ...loads].some(({ cell }) => cell.type === 'PS7');
}

const isClock = ({ cell, receives }: Bond, flat: FlatNetlist): boolean =>
  receives && (flat.net(cell.pins.O)?.loads.some((load) => /^(BUF|MMCM|PLL)/.test(load.cell.type)) ?? false);

/** A port with no standard takes one that its bank can supply, and Vivado's LVCMOS18 if it is free to. */
function defaultStandard({ pads }: Bond, { kind }: Bank, vcco: number | undefined): Standard {
  const fitting = [...STANDARDS.values()].filter(
    ({ differential, banks }) => differential === pads.length > 1 && banks.includes(kind),
  );
  return fitting.find((standard) => standard.vcco === (vcco ?? 1800)) ?? fitting[0];
}

function makePlan(design: Design, target: Target): Plan {
  const flat = flatten(design.netlist, library);
  const { banks, bonded } = pinoutOf(target);
  const bonds = bondsOf(flat);
  const ports = new Map<Pad, Port>();
  const take = (pad: Pad | undefined, port: Port): void => {
    const rival = pad && ports.get(pad);
    if (rival) refusePin(port, `Ports '${rival.name}' and '${port.name}' are both on pin ${pad.pin}.`);
    if (pad) ports.set(pad, port);
  };
  const padOf = new Map<Bond, Pad>();
  const vcco = new Map<Bank, number | undefined>();
  const needOf = (bond: Bond, { kind }: Bank): number | undefined => {
    const standard = standardOf(bond);
    return standard && supplyOf(modeOf(bond, standard, kind));
  };
  const settle = (bond: Bond, pad: Pad): void => {
    bond.ports.forEach((port, index) => take(index ? pad.partner : pad, port));
    padOf.set(bond, pad);
    vcco.set(pad.bank, vcco.get(pad.bank) ?? needOf(bond, pad.bank));
  };

  for (const bond of bonds) {
    const pad = fixedPad(bond, target);
    if (pad) settle(bond, pad);
  }
  const buffered = new Set(bonds.flatMap((bond) => bond.ports));
  for (const port of flat.ports)
    if (!buffered.has(port) && !isProcessors(port, flat)) take(namedPad(port, target, false), port);

  const isFree = (pad: Pad | undefined): boolean => !!pad?.pin && !ports.has(pad);
  const need = (bond: Bond): number => 2 * Number(isClock(bond, flat)) + bond.pads.length;
  // A pin that Weft has picked once stays through edits, and is the one that the bits are made for.
  const former = formerOf(design.previous ?? design);
  const isNew = ({ cell }: Bond): number => Number(former.slotOf(cell.name) === undefined);
  for (const bond of bonds
    .filter((each) => !padOf.has(each))
    .sort((a, b) => isNew(a) - isNew(b) || need(b) - need(a))) {
    const [standard, clock] = [standardOf(bond), isClock(bond, flat)];
    const suits = (bank: Bank): boolean =>
      !standard ||
      (standard.banks.includes(bank.kind) && (vcco.get(bank) ?? standard.vcco) === standard.vcco);
    const free = bonded.filter(
      (pad) =>
        isFree(pad) &&
        suits(pad.bank) &&
        (bond.pads.length === 1 || (pad.half === 'Y0' && isFree(pad.partner))),
    );
    const pad =
      free.find((each) => each.site.name === former.slotOf(bond.cell.name)) ??
      free.find((each) => clock && isClockCapable(each) && each.function.includes('MRCC')) ??
      free.find((each) => isClockCapable(each) === clock && !isReferencePin(each)) ??
      free.at(0);
    settle(bond, pad ?? refusePin(bond.ports[0], `No pin is left that suits port '${bond.ports[0].name}'.`));
  }

  const uses = [...padOf].map(([bond, pad]): Use => {
    const standard = standardOf(bond) ?? defaultStandard(bond, pad.bank, vcco.get(pad.bank));
    return { bond, pad, mode: modeOf(bond, standard, pad.bank.kind) };
  });
  const supplies = banks.map((bank) => [bank, supplyBank(bank, uses, ports, design.properties)] as const);
  return { uses, ports, supplies: new Map(supplies) };
}

const plans = new WeakMap<Design, { target: Target; plan: Plan }>();

/** It throws if the constraints cannot be met. */
export function planOf(design: Design, target: Target): Plan {
  const known = plans.get(design);
  if (known?.target === target) return known.plan;
  const plan = makePlan(design, target);
  plans.set(design, { target, plan });
  return plan;
}

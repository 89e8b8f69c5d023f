// The buffer primitives, and what a buffer and its ports ask for.

import {
  paramInt,
  paramText,
  parseFlag,
  WeftError,
  type Cell,
  type FlatNetlist,
  type Port,
  type SourceLocation,
} from '@weft/ir';
import { label } from '../hard-cells.ts';
import type { BankKind } from './pins.ts';
import { NO_TERMINATION } from './properties.ts';
import { drivesOf, STANDARDS, type Mode, type Standard } from './standards.ts';

export interface BufferKind {
  /** The pins on its pads, the positive one first. */
  readonly pads: readonly string[];
  readonly receives: boolean;
  readonly drives: boolean;
}

const kind = (pads: string, receives: boolean, drives: boolean): BufferKind => ({
  pads: pads.split(' '),
  receives,
  drives,
});

export const BUFFERS: ReadonlyMap<string, BufferKind> = new Map([
  ['IBUF', kind('I', true, false)],
  ['IBUFDS', kind('I IB', true, false)],
  ['IBUFDS_DIFF_OUT', kind('I IB', true, false)],
  ['OBUF', kind('O', false, true)],
  ['OBUFT', kind('O', false, true)],
  ['OBUFDS', kind('O OB', false, true)],
  ['OBUFTDS', kind('O OB', false, true)],
  ['IOBUF', kind('IO', true, true)],
  ['IOBUFDS', kind('IO IOB', true, true)],
]);

/** A buffer with its ports. */
export interface Bond extends BufferKind {
  readonly cell: Cell;
  readonly ports: readonly Port[];
}

export function bondsOf(flat: FlatNetlist): Bond[] {
  const owners = new Map<Port, Cell>();
  return flat.cells.flatMap((cell) => {
    const buffer = BUFFERS.get(cell.type);
    if (!buffer) return [];
    const ports = buffer.pads.map((pin) => {
      const net = flat.pin(cell.name, pin)?.net;
      const port = net?.record && net.ports.at(0);
      const rival = port && owners.get(port);
      if (port && !rival) {
        owners.set(port, cell);
        return port;
      }
      const fault = rival ? `shares port '${port.name}' with ${label(rival)}` : 'is not connected to a port';
      throw new WeftError('XC7 3-2', `${pin} of ${label(cell)} ${fault}.`, cell.source);
    });
    return { ...buffer, cell, ports };
  });
}

export interface Given {
  /** In upper case. */
  readonly value: string;
  readonly source: SourceLocation | undefined;
  readonly isParameter: boolean;
}

/** A property of the ports wins over one of the buffer, and that over its parameter. */
export function given({ cell, ports }: Bond, name: string): Given | undefined {
  const [first, second] = ports.flatMap(({ properties }) => properties[name] ?? []);
  if (first && second && first.value.toUpperCase() !== second.value.toUpperCase()) {
    const text = `The pair '${ports[0].name}' and '${ports[1].name}' has both ${name} ${first.value} and ${second.value}.`;
    throw new WeftError('XC7 3-3', text, second.source);
  }
  const property = first ?? cell.properties[name];
  if (property) return { value: property.value.toUpperCase(), source: property.source, isParameter: false };
  if (!(name in cell.params)) return undefined;
  const isNumber = name !== 'SLEW' && name !== 'IOSTANDARD' && /^\d+'h0*.{1,2}$/.test(cell.params[name]);
  const text = isNumber ? String(paramInt(cell, name)) : paramText(cell, name, '');
  return { value: text.toUpperCase(), source: cell.source, isParameter: true };
}

function refuse(bond: Bond, name: string, reason: string): never {
  const { value, source = bond.cell.source } = given(bond, name) ?? {};
  const text = `${name} ${value} of port '${bond.ports[0].name}' cannot be honoured: ${reason}.`;
  throw new WeftError('XC7 3-3', text, source);
}

/** `undefined` if none is given. */
export function standardOf(bond: Bond): Standard | undefined {
  const name = given(bond, 'IOSTANDARD')?.value ?? 'DEFAULT';
  if (name === 'DEFAULT') return undefined;
  const standard = STANDARDS.get(name) ?? refuse(bond, 'IOSTANDARD', 'the device data has no bits for it');
  if (standard.differential !== bond.pads.length > 1) {
    const own = standard.differential ? 'differential' : 'single-ended';
    refuse(bond, 'IOSTANDARD', `it is ${own}, and its buffer is an ${bond.cell.type}`);
  }
  return standard;
}

function driveOf(bond: Bond, standard: Standard, kind: BankKind): number | undefined {
  const drives = drivesOf(standard, kind);
  const drive = given(bond, 'DRIVE');
  // A parameter of 12 may be only the primitive's default.
  if (!drive || (drive.isParameter && (drive.value === '12' || drives.length === 0))) return drives.at(0);
  if (drives.includes(Number(drive.value))) return Number(drive.value);
  if (drives.length === 0) refuse(bond, 'DRIVE', `the drive of ${standard.name} is fixed`);
  if (kind === 'HP') refuse(bond, 'DRIVE', 'the device data cannot tell the drives of an HP bank apart');
  return refuse(bond, 'DRIVE', `${standard.name} takes ${drives.toSorted((a, b) => a - b).join(', ')}`);
}

function flagOf(bond: Bond, name: string, fallback: boolean): boolean {
  const value = given(bond, name)?.value;
  return value === undefined
    ? fallback
    : (parseFlag(value) ?? refuse(bond, name, 'it must be TRUE or FALSE'));
}

/** As in Vivado, a setting of a driver or a receiver that the buffer lacks is passed over. */
export function modeOf(bond: Bond, standard: Standard, kind: BankKind): Mode {
  const { receives, drives, cell } = bond;
  if (!standard.banks.includes(kind)) refuse(bond, 'IOSTANDARD', `its pin is in an ${kind} bank`);
  if (receives && standard.differential && flagOf(bond, 'DIFF_TERM', false))
    refuse(bond, 'DIFF_TERM', NO_TERMINATION);
  if (standard.name === 'TMDS_33' && receives && drives) refuse(bond, 'IOSTANDARD', 'it goes only one way');
  if (cell.type === 'IBUFDS_DIFF_OUT' && (kind === 'HP' || standard.name === 'TMDS_33'))
    refuse(bond, 'IOSTANDARD', `the device data has no bits for the second receiver of an ${cell.type}`);
  const termination = (receives && given(bond, 'IN_TERM')?.value) || 'NONE';
  if (termination !== 'NONE' && (kind === 'HP' || standard.signalling !== 'SSTL'))
    refuse(bond, 'IN_TERM', 'it is only for SSTL in an HR bank');
  const slew = given(bond, 'SLEW')?.value ?? 'SLOW';
  if (slew !== 'SLOW' && slew !== 'FAST') refuse(bond, 'SLEW', 'it must be SLOW or FAST');
  const drive = drives ? driveOf(bond, standard, kind) : undefined;
  const lowPower = flagOf(bond, 'IBUF_LOW_PWR', true);
  return { standard, receives, drives, drive, fast: slew === 'FAST', termination, lowPower };
}

export const PULL_CELLS = ['PULLUP', 'PULLDOWN', 'KEEPER'];

/** A port's pull, by its new property or an old one. `undefined` if it has none. */
export function pullOf({ name, properties }: Port): string | undefined {
  const flags = PULL_CELLS.filter((pull) => parseFlag(properties[pull]?.value ?? ''));
  const [pull, other] = new Set([...flags, properties.PULLTYPE?.value.toUpperCase() ?? []].flat());
  if (!other) return pull;
  throw new WeftError('XC7 3-3', `Port '${name}' has both ${pull} and ${other}.`, properties[pull]?.source);
}

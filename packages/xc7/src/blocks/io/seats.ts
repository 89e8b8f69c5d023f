// Finds the pad behind which each cell of the IO logic must sit, from the fixed wires between them.

import { groupBy, pinName, WeftError, type Cell, type FlatNetlist, type FlatPin } from '@weft/ir';
import type { Target } from '../../chip/target.ts';
import type { Site } from '../../chip/tiles.ts';
import { label } from '../hard-cells.ts';
import { locatedSite } from '../location.ts';
import { BUFFERS } from './buffers.ts';
import { isDelay } from './delays.ts';
import { pinoutOf, type Pad } from './pins.ts';
import type { Plan } from './plan.ts';
import { isInputRegister, padBelOf } from './registers.ts';

export const LOGIC_TYPES = ['IDDR', 'ODDR', 'ISERDESE2', 'OSERDESE2', 'IDELAYE2', 'ODELAYE2'];

/** A pin, with buffers and flip-flops named after what they do. */
function portOf({ cell, name, direction }: FlatPin): string {
  const buffer = BUFFERS.get(cell.type);
  if (buffer) return buffer.pads.includes(name) ? 'PAD' : direction === 'out' ? 'IBUF.O' : `OBUF.${name}`;
  const bel = padBelOf(cell);
  return `${bel ? (bel === 'IFF' ? 'IDDR' : 'ODDR') : cell.type}.${name}`;
}

/** Inputs that only a fixed wire reaches, and the outputs at its other end. */
const SOURCES: Readonly<Record<string, readonly string[] | undefined>> = {
  'IDDR.D': ['IBUF.O', 'IDELAYE2.DATAOUT'],
  'IDELAYE2.IDATAIN': ['IBUF.O'],
  'ISERDESE2.D': ['IBUF.O'],
  'ISERDESE2.DDLY': ['IDELAYE2.DATAOUT'],
  'ISERDESE2.OFB': ['OSERDESE2.OFB'],
  'ISERDESE2.SHIFTIN1': ['ISERDESE2.SHIFTOUT1'],
  'ISERDESE2.SHIFTIN2': ['ISERDESE2.SHIFTOUT2'],
  'OSERDESE2.SHIFTIN1': ['OSERDESE2.SHIFTOUT1'],
  'OSERDESE2.SHIFTIN2': ['OSERDESE2.SHIFTOUT2'],
  'ODELAYE2.ODATAIN': ['OSERDESE2.OFB'],
};

/** Outputs that have only fixed wires, and the inputs that those reach. */
const TARGETS: Readonly<Record<string, readonly string[] | undefined>> = {
  'ODDR.Q': ['OBUF.I', 'OBUF.T'],
  'ODELAYE2.DATAOUT': ['OBUF.I'],
  'OSERDESE2.OQ': ['OBUF.I'],
  'OSERDESE2.TQ': ['OBUF.T'],
  'OSERDESE2.OFB': ['ISERDESE2.OFB', 'ODELAYE2.ODATAIN'],
  'OSERDESE2.TFB': [],
  'OSERDESE2.TBYTEOUT': [],
  'ISERDESE2.SHIFTOUT1': ['ISERDESE2.SHIFTIN1'],
  'ISERDESE2.SHIFTOUT2': ['ISERDESE2.SHIFTIN2'],
  'OSERDESE2.SHIFTOUT1': ['OSERDESE2.SHIFTIN1'],
  'OSERDESE2.SHIFTOUT2': ['OSERDESE2.SHIFTIN2'],
};

/** Whether an input takes its signal from a fixed wire, and not through the fabric. */
export const isWired = (pin: FlatPin): boolean => SOURCES[portOf(pin)] !== undefined;

/** A fixed wire. `crosses` says that it joins the two pads of a pair. */
interface Wire {
  readonly from: FlatPin;
  readonly to: FlatPin;
  readonly crosses: boolean;
}

const spell = (ports: readonly string[]): string =>
  ports
    .map((port) => port.replace(/^(.)BUF\./, (_, side) => `${side === 'I' ? 'input' : 'output'} buffer.`))
    .map((port) => port.replace(/(.*)\.(.*)/, '$2 of an $1'))
    .join(' or ') || 'nothing that Weft supports';

function wiresOf(pin: FlatPin): Wire[] {
  const { cell, net } = pin;
  const ends = (pin.direction === 'out' ? TARGETS : SOURCES)[portOf(pin)];
  if (!ends) return [];
  const others = pin.direction === 'out' ? net.loads : net.drivers;
  const stray = others.find((other) => !ends.includes(portOf(other)));
  const isDouble = portOf(pin) === 'ODDR.Q' && others.length > 1;
  if (stray || isDouble || net.ports.length > 0 || (pin.direction === 'in' && others.length === 0)) {
    const other = stray ?? others.at(1);
    const text = `${pin.name} of ${label(cell)} is connected to '${other ? pinName(other) : net.name}', but its only wire is to ${spell(ends)}.`;
    throw new WeftError('XC7 3-8', text, cell.source);
  }
  return others.map((other) => {
    const [from, to] = pin.direction === 'out' ? [pin, other] : [other, pin];
    return { from, to, crosses: from.name.startsWith('SHIFTOUT') || from.name === 'OB' };
  });
}

export function siteFor(cell: Cell, pad: Pad): Site | undefined {
  if (isDelay(cell)) return cell.type === 'IDELAYE2' ? pad.idelay : pad.odelay;
  return cell.type === 'ISERDESE2' || isInputRegister(cell) ? pad.ilogic : pad.ologic;
}

export const padName = ({ pin, site }: Pad): string => (pin ? `pin ${pin}` : site.name);

export function refuseSeat(cell: Cell, pad: Pad, reason: string): never {
  throw new WeftError(
    'XC7 3-9',
    `${label(cell)} must sit behind ${padName(pad)}, but ${reason}.`,
    cell.source,
  );
}

/** The pad across a wire from `pad`, where `cell` sits. */
function across({ from, to, crosses }: Wire, cell: Cell, pad: Pad): Pad {
  if (!crosses) return pad;
  // An OSERDESE2 takes its slave's bits, and an ISERDESE2 hands bits to its slave.
  const upper = (from.cell.type === 'OSERDESE2' ? to : from).cell;
  if (pad.partner && (pad.half === 'Y0') === (cell === upper)) return pad.partner;
  return refuseSeat(cell, pad, 'a master needs the positive pin of a pair, and its slave the negative one');
}

/** By cell of the IO logic. */
export function seatsOf(flat: FlatNetlist, plan: Plan, target: Target): Map<Cell, Pad> {
  const { pads } = pinoutOf(target);
  const cells = flat.cells.filter((cell) => LOGIC_TYPES.includes(cell.type) || padBelOf(cell));
  const wires = cells.flatMap(({ name }) => flat.pinsOf(name).flatMap(wiresOf));
  const ends = groupBy(
    wires.flatMap((wire) => [
      { wire, own: wire.from.cell, other: wire.to.cell },
      { wire, own: wire.to.cell, other: wire.from.cell },
    ]),
    ({ own }) => own,
  );
  const seats = new Map<Cell, Pad>(plan.uses.map(({ bond, pad }) => [bond.cell, pad]));
  const spread = (cell: Cell, pad: Pad): void => {
    seats.set(cell, pad);
    for (const { wire, other } of ends.get(cell) ?? []) {
      const [next, known] = [across(wire, cell, pad), seats.get(other)];
      if (!known) spread(other, next);
      else if (known !== next)
        refuseSeat(cell, pad, `it is also wired to ${label(other)} at ${padName(known)}`);
    }
  };
  for (const { bond, pad } of plan.uses) spread(bond.cell, pad);

  const locatedPad = (cell: Cell): Pad | undefined => {
    if (!cell.properties.LOC) return undefined;
    const site = locatedSite(
      cell,
      pads.flatMap((pad) => siteFor(cell, pad) ?? []),
    );
    return site && pads.find((pad) => siteFor(cell, pad) === site);
  };
  for (const cell of cells) {
    const [located, known] = [locatedPad(cell), seats.get(cell)];
    if (located && !known) spread(cell, located);
    else if (located && known && located !== known)
      refuseSeat(cell, known, `its LOC is ${siteFor(cell, located)?.name}`);
  }
  // What is wired to no buffer, such as a delay in the fabric, takes an idle pair. A bank in use is nearer.
  const busyBanks = new Set([...seats].flatMap(([cell, { bank }]) => (isDelay(cell) ? bank : [])));
  for (const cell of cells) {
    if (seats.has(cell)) continue;
    const taken = new Set([...seats.values(), ...plan.ports.keys()]);
    const own = ends.get(cell) ?? [];
    const isSlave = own.some(
      ({ wire }) => wire.crosses && (cell.type === 'OSERDESE2') === (wire.from.cell === cell),
    );
    const idle = pads.filter(
      (pad) =>
        !taken.has(pad) &&
        siteFor(cell, pad) &&
        (own.length === 0 || (pad.partner && !taken.has(pad.partner) && (pad.half === 'Y1') === isSlave)),
    );
    const pad = idle.find(({ bank }) => busyBanks.has(bank)) ?? idle.at(0);
    if (!pad) throw new WeftError('XC7 3-9', `No idle pad is left for ${label(cell)}.`, cell.source);
    spread(cell, pad);
  }
  for (const { bond } of plan.uses) seats.delete(bond.cell);
  return seats;
}

// Carry bits and wide multiplexers take their inputs only from the LUTs beside them.

import {
  editNetlist,
  flatten,
  hasFlag,
  isConstant,
  type Cell,
  type Design,
  type FlatNetlist,
  type NetlistEditor,
} from '@weft/ir';
import { library } from '../../library/library.ts';
import { addressSpace, writeKey } from '../cells.ts';
import { canShareSite, isPlainLut, lutNets } from '../lut.ts';
import { driverOf, helperOf, lutBody, readers, routeThrough } from './edits.ts';

const SELECT_PINS = ['S[0]', 'S[1]', 'S[2]', 'S[3]'];
const MUX_PINS = ['I0', 'I1'];
/** I1 where S is high, from I0, I1 and S. */
const MULTIPLEXER = 0xca;

export const inputsOf = (flat: FlatNetlist, mux: Cell): (Cell | undefined)[] =>
  MUX_PINS.map((pin) => driverOf(flat, mux.pins[pin])?.cell);

/** Whether a multiplexer joins the two halves of one deep RAM, and is all that reads them. */
export function joinsRam(flat: FlatNetlist, mux: Cell): boolean {
  const halves = inputsOf(flat, mux);
  if (MUX_PINS.some((pin) => readers(flat, mux.pins[pin]) !== 1)) return false;
  if (mux.type === 'MUXF8' && !halves.every((half) => half?.type === 'MUXF7' && joinsRam(flat, half)))
    return false;
  const rams = mux.type === 'MUXF8' ? halves.flatMap((half) => inputsOf(flat, half as Cell)) : halves;
  const used = rams.length - 1;
  return rams.every((ram, at) => {
    if (ram?.type !== 'RAMD64E') return false;
    const { mask, space } = addressSpace(ram);
    return (mask & used) === used && (space & used) === at && writeKey(ram) === writeKey(rams[0] as Cell);
  });
}

/** The LUT that can drive a carry bit's DI from its O5, beside the one that drives its S. */
export function carryPartner(flat: FlatNetlist, carry: Cell, bit: number): Cell | undefined {
  const [select, data] = ['S', 'DI'].map((name) => driverOf(flat, carry.pins[`${name}[${bit}]`])?.cell);
  const fits = isPlainLut(select) && isPlainLut(data) && canShareSite(select, data);
  return fits && readers(flat, data.pins.O) === 1 ? data : undefined;
}

/** Whether CYINIT and DI[0] would both need the pin AX. */
function clashesAtStart(flat: FlatNetlist, carry: Cell): boolean {
  const { CYINIT, 'DI[0]': data } = carry.pins;
  return Boolean(CYINIT && data) && !isConstant(CYINIT) && CYINIT !== data && !carryPartner(flat, carry, 0);
}

class Feeder {
  private readonly claimed = new Set<Cell>();

  constructor(
    private readonly editor: NetlistEditor,
    private readonly flat: FlatNetlist,
  ) {}

  /** Gives a pin a LUT that serves no other such pin. */
  feed(cell: Cell, pin: string): void {
    const { editor } = this;
    const lut = driverOf(this.flat, cell.pins[pin])?.cell;
    if (!isPlainLut(lut) || (this.claimed.has(lut) && hasFlag(lut.properties, 'DONT_TOUCH')))
      return routeThrough(editor, cell, pin);
    if (!this.claimed.has(lut)) return void this.claimed.add(lut);
    const name = `${lut.name}_replica`;
    const net = editor.addNet(`${name}_n`);
    editor.shareConstraints(lut.name, editor.addCell({ ...lut, name, pins: { ...lut.pins, O: net } }).name);
    editor.connect(cell.name, pin, net);
  }

  feedCarry(carry: Cell): void {
    const clashes = clashesAtStart(this.flat, carry);
    if (clashes) routeThrough(this.editor, carry, 'DI[0]');
    for (const pin of SELECT_PINS.filter((name) => name in carry.pins)) {
      const lut = driverOf(this.flat, carry.pins[pin])?.cell;
      const leavesNoRoom =
        clashes &&
        pin === 'S[0]' &&
        isPlainLut(lut) &&
        new Set([...lutNets(lut), carry.pins['DI[0]']]).size > 5;
      if (leavesNoRoom) routeThrough(this.editor, carry, pin);
      else this.feed(carry, pin);
    }
  }

  /** A MUXF8 that has not two MUXF7s to itself becomes a LUT. */
  feedWideMux(mux: Cell): void {
    const halves = inputsOf(this.flat, mux);
    const isFree = (half: Cell | undefined): boolean =>
      half?.type === 'MUXF7' && !this.claimed.has(half) && !joinsRam(this.flat, half);
    if (halves[0] !== halves[1] && halves.every(isFree))
      for (const half of halves) this.claimed.add(half as Cell);
    else {
      this.editor.moveConstraints({ cell: mux.name, pin: 'S' }, { cell: mux.name, pin: 'I2' });
      this.editor.cells.put({
        ...mux,
        ...lutBody(
          [mux.pins.I0, mux.pins.I1, mux.pins.S],
          MULTIPLEXER,
          mux.pins.O ?? this.editor.addNet(helperOf(mux, 'O').name),
        ),
      });
    }
  }
}

export function feedFromLuts(design: Design): Design {
  const flat = flatten(design.netlist, library);
  return editNetlist(design, (editor) => {
    const feeder = new Feeder(editor, flat);
    for (const cell of flat.cells) {
      if (cell.type === 'CARRY4') feeder.feedCarry(cell);
      else if (!cell.type.startsWith('MUXF') || joinsRam(flat, cell)) continue;
      else if (cell.type === 'MUXF8') feeder.feedWideMux(cell);
      else for (const pin of MUX_PINS) feeder.feed(cell, pin);
    }
  });
}

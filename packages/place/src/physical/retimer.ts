// Moves registers across one LUT, from the side of a failing path to the side that has slack to spare.

import type { Library, Part, Register } from '@weft/device';
import {
  editNetlist,
  flatten,
  type Cell,
  type Design,
  type FlatNet,
  type FlatNetlist,
  type NetlistEditor,
} from '@weft/ir';
import { analyse, setupSlacks } from '@weft/sta';
import { samplesOwnClock } from './copyable.ts';
import { FreeLogic, madeFor, tableOfRows, type FreeLut } from './free-logic.ts';

/** Registers whose slack is at most this share of the worst are tried. */
const CRITICAL_SHARE = 0.6;
/** A move must leave the other side this many times the LUT's own delay to spare, since wires change too. */
const MARGIN = 1.5;

type Bit = 0 | 1;

/** What a register's value does not depend on. */
const controlsOf = ({ clock, fallingEdge, enable, reset }: Register): string =>
  JSON.stringify([clock, fallingEdge, enable, reset && [reset.net, reset.async, reset.needsEnable]]);

/** A LUT's output can glitch where a register's cannot, which only registers of the same clock never see. */
function feedsOwnClock(flat: FlatNetlist, library: Library, output: FlatNet, clock: string): boolean {
  const cone = new Set([output]);
  for (const { ports, loads } of cone) {
    if (ports.length > 0) return false;
    for (const { cell, name, net } of loads) {
      const primitive = library.primitives.get(cell.type);
      const pins = flat.pinsOf(cell.name);
      const clocks = pins.filter((pin) => primitive?.pins[pin.name]?.clock && pin.net.record);
      const reset = library.register(cell)?.reset;
      if (!primitive || /io|clock|other/.test(primitive.category) || primitive.pins[name]?.clock)
        return false;
      if (clocks.some((pin) => pin.net.name !== clock) || (reset?.async && reset.net === net.name))
        return false;
      // A LUT RAM has a clock, and is read without it.
      if (!library.register(cell))
        for (const pin of pins)
          if (pin.direction === 'out' && primitive.category !== 'dsp') cone.add(pin.net);
    }
  }
  return true;
}

class Retimer {
  private readonly flat: FlatNetlist;
  private readonly library: Library;
  private readonly logic: FreeLogic;
  private readonly slacks: Float32Array;
  private readonly levels: (lut: FreeLut) => number;
  /** The nets that a move has changed or relies on, the cells that it has made, and the nets that may be left unread. */
  private readonly taken = new Set<FlatNet>();
  private readonly touched = new Set<string>();
  private readonly suspects: FlatNet[] = [];
  private readonly registers = new Map<string, string>();

  constructor(
    design: Design,
    part: Part,
    private readonly editor: NetlistEditor,
  ) {
    this.library = part.library;
    this.flat = flatten(design.netlist, part.library);
    this.logic = new FreeLogic(design, part.library);
    this.slacks = setupSlacks(analyse(design, part));
    this.levels = ({ cell }) => {
      const delays = part.timing
        .cell(cell)
        .arcs.map(({ from, to, delay }) => delay.slow + part.timing.unplacedDelay(cell, to, cell, from).slow);
      return MARGIN * Math.max(...delays, 0);
    };
  }

  run(limit: number): void {
    const worst = this.slacks.reduce((least, slack) => Math.min(least, slack), 0);
    const failing = this.flat.nets.filter((net) => worst < 0 && this.slackOf(net) <= CRITICAL_SHARE * worst);
    let moves = 0;
    for (const net of failing.sort((a, b) => this.slackOf(a) - this.slackOf(b))) {
      const lut = this.logic.lutOf(net);
      if (moves >= limit || !lut || lut.inputs.length === 0 || this.taken.has(net)) continue;
      const outputs = net.loads.flatMap(
        ({ cell }) => this.flat.net(this.library.register(cell)?.output) ?? [],
      );
      if (this.forward(net, lut)) moves++;
      else moves += outputs.filter((output) => this.backward(net, lut, output)).length;
    }
    this.logic.sweep(this.editor, this.suspects, this.touched);
  }

  private slackOf({ drivers }: FlatNet): number {
    return this.slacks[drivers[0]?.index] ?? Infinity;
  }

  /** The register that drives a net, if it may move, with the slack at its data pin. */
  private registerOf(net: FlatNet, lut: FreeLut): { register: Register; slack: number } | undefined {
    const { flat, library, logic } = this;
    const cell = net.drivers.at(0)?.cell;
    const register = cell && library.register(cell);
    if (!cell || !register || !logic.isFree(net) || cell.properties.IOB || !logic.areTogether(cell, lut.cell))
      return undefined;
    if (this.taken.has(net) || !samplesOwnClock(flat, library, cell, register.clock)) return undefined;
    const pins = flat
      .pinsOf(cell.name)
      .filter((pin) => pin.direction === 'in' && pin.net.name === register.data);
    return { register, slack: Math.min(...pins.map(({ index }) => this.slacks[index])) };
  }

  /** The LUT moves before the registers that feed it. */
  private forward(output: FlatNet, lut: FreeLut): boolean {
    const sources = lut.inputs.flatMap((net) => this.registerOf(net, lut) ?? []);
    if (sources.length < lut.inputs.length) return false;
    const [{ register: first }] = sources;
    const spare = this.slackOf(output) + this.levels(lut);
    if (sources.some(({ register, slack }) => slack <= spare || controlsOf(register) !== controlsOf(first)))
      return false;
    const valueOf = (bit: (register: Register) => number): Bit =>
      lut.rows[sources.reduce((row, { register }, k) => row | (bit(register) << k), 0)] as Bit;
    const reset = first.reset && { ...first.reset, value: valueOf((register) => register.reset!.value) };
    const moved = { ...first, output: output.name, reset, init: valueOf(({ init }) => init) };
    if (!this.library.flipFlop(moved)) return false;
    const data = this.editor.addNet(`${output.name}_fret`);
    this.putLut(
      lut,
      sources.map(({ register }) => register.data),
      data,
    );
    this.addRegister({ ...moved, data }, `${lut.cell.name}_fret`, lut.cell);
    for (const net of [output, ...lut.inputs]) this.taken.add(net);
    this.suspects.push(...lut.inputs);
    return true;
  }

  /** The LUT moves after the register that it feeds, and each of its inputs gets one. */
  private backward(data: FlatNet, lut: FreeLut, output: FlatNet): boolean {
    const { register, slack = 0 } = this.registerOf(output, lut) ?? {};
    if (register?.data !== data.name || this.slackOf(output) <= slack + this.levels(lut)) return false;
    if (slack > this.slackOf(data) + 1 || !feedsOwnClock(this.flat, this.library, output, register.clock))
      return false;
    // The new registers must wake, and be reset, to values at which the LUT gives what the old one had.
    const [initRow, resetRow] = [register.init, register.reset?.value ?? register.init].map((bit) =>
      lut.rows.indexOf(bit),
    );
    const parts = lut.inputs.map((net, k): Register => {
      const reset = register.reset && { ...register.reset, value: ((resetRow >> k) & 1) as Bit };
      return { ...register, data: net.name, output: undefined, reset, init: ((initRow >> k) & 1) as Bit };
    });
    if (initRow < 0 || resetRow < 0 || !parts.every((part) => this.library.flipFlop(part))) return false;
    const old = output.drivers[0].cell;
    const inputs = parts.map((part) => {
      const key = JSON.stringify([part, old.parent, old.properties.PBLOCK?.value]);
      if (!this.registers.has(key)) {
        this.registers.set(key, this.editor.addNet(`${part.data}_bret`));
        this.addRegister({ ...part, output: this.registers.get(key) }, `${old.name}_bret`, old);
      }
      return this.registers.get(key)!;
    });
    this.editor.cells.remove(old.name);
    const body = this.library.lut({ inputs, table: tableOfRows(lut.rows), output: output.name });
    this.touched.add(
      this.editor.addCell({ name: `${old.name}_bret_i`, ...body, ...madeFor(old, 'RETIMING') }).name,
    );
    this.taken.add(output).add(data);
    this.suspects.push(data);
    return true;
  }

  private putLut({ cell, rows }: FreeLut, inputs: readonly string[], output: string): void {
    const properties = { ...madeFor(cell, 'RETIMING').properties, ...cell.properties };
    this.editor.cells.put({
      ...cell,
      ...this.library.lut({ inputs, table: tableOfRows(rows), output }),
      properties,
    });
    this.touched.add(cell.name);
  }

  private addRegister(register: Register, name: string, near: Cell): void {
    this.touched.add(
      this.editor.addCell({ name, ...this.library.flipFlop(register)!, ...madeFor(near, 'RETIMING') }).name,
    );
  }
}

/** Makes at most `limit` moves, the worst paths first. Each keeps the function, clock for clock and from power-up. */
export function retimed(design: Design, part: Part, limit: number): Design {
  return editNetlist(design, (editor) => new Retimer(design, part, editor).run(limit));
}

// Rebuilds pairs of LUTs on the worst paths, so that the signal that comes last has one LUT fewer to pass.

import type { Part } from '@weft/device';
import { editNetlist, type Cell, type Design, type FlatNet, type NetlistEditor } from '@weft/ir';
import { analyse } from '@weft/sta';
import { alternatives, isGate, type Gate } from './decompose.ts';
import { FreeLogic, madeFor, MODIFIED, tableOfRows } from './free-logic.ts';
import { Signal, signalsOf, timeSignals, type Arc, type Signals } from './signals.ts';

/** It stops after this many sweeps that do not improve slack. */
const PATIENCE = 6;
const MOST_SWEEPS = 60;
// In delays of one LUT: how near the worst an end counts, what a sweep and a change must gain, and what a LUT costs.
const BLUR = 0.3;
const [LEAST_SWEEP_GAIN, LEAST_GAIN] = [0.02, 0.2];
const LUT_COST = 0.1;

/** A signal that a LUT drives, all of whose inputs are signals. `cell` is the LUT, or the one that it serves. */
interface Lut extends Gate<Signal> {
  readonly cell: Cell;
}

interface Change {
  readonly signal: Signal;
  readonly gate: Gate<Signal>;
  /** The arcs by which each leaf came. */
  readonly arcs: readonly Arc[];
  readonly gain: number;
  readonly cost: number;
}

const sizeOf = ({ inputs }: Gate<Signal>): number =>
  inputs.filter(isGate).reduce((count, gate) => count + sizeOf(gate), 1);

class Rewirer {
  private readonly signals: Signals;
  private readonly logic: FreeLogic;
  /** The LUTs that have been made or changed, and the same in the order of the changes. */
  private readonly luts = new Map<Signal, Lut>();
  private readonly log: [Signal, Lut][] = [];
  /** The delay of one more LUT, with a short wire. */
  private readonly level: number;

  constructor(
    private readonly design: Design,
    private readonly part: Part,
    private readonly reach: number,
  ) {
    this.level = this.typicalLevel();
    this.signals = signalsOf(analyse(design, part));
    this.logic = new FreeLogic(design, part.library);
  }

  /** `budget` is the most LUTs to add. */
  run(budget: number): Design {
    let [best, kept, added] = [timeSignals(this.signals, BLUR * this.level), 0, 0];
    for (
      let sweep = 0, waited = 0, now = best;
      sweep < MOST_SWEEPS && waited < PATIENCE && now.worst < 0;
      sweep++
    ) {
      const changes = this.choose(now.worst);
      added += changes.reduce((sum, { cost }) => sum + cost, 0);
      if (changes.length === 0 || added > budget) break;
      const made = new Map(changes.map((change) => [change.signal, this.apply(change)]));
      this.signals.order = this.signals.order.flatMap((signal) => made.get(signal) ?? signal);
      now = timeSignals(this.signals, BLUR * this.level);
      waited++;
      if (now.soft > best.soft + LEAST_SWEEP_GAIN * this.level)
        [best, kept, waited] = [now, this.log.length, 0];
    }
    return editNetlist(this.design, (editor) => this.commit(editor, new Map(this.log.slice(0, kept))));
  }

  private lutOf(signal: Signal): Lut | undefined {
    const free = signal.net && !this.luts.has(signal) && this.logic.lutOf(signal.net);
    if (free)
      this.luts.set(signal, { ...free, inputs: free.inputs.map(({ index }) => this.signals.ofNet[index]) });
    return this.luts.get(signal);
  }

  /** The best changes for the worst paths, of which no path has two. */
  private choose(worst: number): Change[] {
    const { order } = this.signals;
    const bound = Math.min(worst + this.reach * this.level, 0);
    const isCritical = (to: Signal, { from, delay }: Arc): boolean =>
      to.required - delay - from.arrival < bound;
    const critical = order.filter(({ slack }) => slack < bound);
    const feeders = new Map(
      critical.map((to) => [to, to.arcs.flatMap((arc) => (isCritical(to, arc) ? arc.from : []))]),
    );
    const readers = new Map(critical.map((signal): [Signal, Signal[]] => [signal, []]));
    for (const [to, froms] of feeders) for (const from of froms) readers.get(from)?.push(to);
    const pathCounts = (sorted: readonly Signal[], before: typeof feeders): Map<Signal, number> => {
      const counts = new Map<Signal, number>();
      for (const signal of sorted)
        counts.set(
          signal,
          before.get(signal)!.reduce((sum, other) => sum + (counts.get(other) ?? 0), 0) || 1,
        );
      return counts;
    };
    const [into, outOf] = [pathCounts(critical, feeders), pathCounts(critical.toReversed(), readers)];
    const worth = (signal: Signal): number => into.get(signal)! * outOf.get(signal)!;

    const covered = [new Set<Signal>(), new Set<Signal>()];
    // Of two on the same paths, the later did better on the designs tried.
    return critical
      .toReversed()
      .sort((a, b) => worth(b) - worth(a))
      .flatMap((signal) => {
        const change = covered.some((cone) => cone.has(signal)) ? undefined : this.bestFor(signal);
        if (!change) return [];
        [feeders, readers].forEach((next, side) => {
          const pending = [signal];
          for (const each of pending) {
            if (covered[side].has(each)) continue;
            covered[side].add(each);
            for (const other of next.get(each) ?? []) pending.push(other);
          }
        });
        return change;
      });
  }

  private typicalLevel(): number {
    const { library, timing } = this.part;
    const inputs = Array.from({ length: library.lutSize }, (_, k) => `i${k}`);
    const parity = new Uint8Array(1 << inputs.length).map(
      (_, row) => row.toString(2).replaceAll('0', '').length & 1,
    );
    const cell = {
      name: '',
      properties: {},
      ...library.lut({ inputs, table: tableOfRows(parity), output: 'o' }),
    };
    const [{ from, to, delay }] = timing.cell(cell).arcs;
    return delay.slow + timing.unplacedDelay(cell, to, cell, from).slow;
  }

  private delayOf(leaf: Signal, arcs: readonly Arc[]): number {
    return (
      arcs.reduce((most, { from, delay }) => (from === leaf ? Math.max(most, delay) : most), 0) || this.level
    );
  }

  private bestFor(signal: Signal): Change | undefined {
    const outer = this.lutOf(signal);
    const latest = signal.arcs.find(({ from, delay }) => from.arrival + delay === signal.arrival)?.from;
    const inner = latest && this.lutOf(latest);
    if (!outer || !inner || !this.logic.areTogether(outer.cell, inner.cell) || inner.inputs.includes(signal))
      return undefined;
    const arcs = [...signal.arcs, ...latest.arcs];
    const arrivalOf = (input: Signal | Gate<Signal>): number =>
      isGate(input)
        ? Math.max(...input.inputs.map(arrivalOf)) + this.level
        : input.arrival + this.delayOf(input, arcs);
    const order = (a: Signal, b: Signal): number => arrivalOf(b) - arrivalOf(a) || 0;
    const freed = Number(latest.net?.loads.length === 1);
    let best: Change | undefined;
    for (const gate of alternatives(outer, latest, inner, this.part.library.lutSize, order)) {
      const [gain, cost] = [signal.arrival + this.level - arrivalOf(gate), sizeOf(gate) - 1 - freed];
      const worth = (change: Pick<Change, 'gain' | 'cost'>): number =>
        change.gain - LUT_COST * this.level * change.cost;
      if (gain < Infinity && worth({ gain, cost }) > (best ? worth(best) : LEAST_GAIN * this.level))
        best = { signal, gate, arcs, gain, cost };
    }
    return best;
  }

  /** Gives the signals that take the place of the old one in the order. */
  private apply({ signal, gate, arcs }: Change): Signal[] {
    const { cell } = this.luts.get(signal)!;
    const made: Signal[] = [];
    const build = (own: Signal, { inputs, rows }: Gate<Signal>): Signal => {
      own.arcs = inputs.map((input) =>
        isGate(input)
          ? { from: build(new Signal(), input), delay: this.level }
          : { from: input, delay: this.delayOf(input, arcs) },
      );
      const lut = { cell, inputs: own.arcs.map(({ from }) => from), rows };
      this.luts.set(own, lut);
      this.log.push([own, lut]);
      made.push(own);
      return own;
    };
    build(signal, gate);
    return made;
  }

  private commit(editor: NetlistEditor, luts: ReadonlyMap<Signal, Lut>): void {
    const names = new Map<Signal, string>();
    const [touched, suspects] = [new Set<string>(), new Set<FlatNet>()];
    // A new signal is built when a LUT reads it, since a later change may have passed it by.
    const netOf = (signal: Signal): string => {
      if (signal.net) return signal.net.name;
      if (!names.has(signal)) {
        const { cell } = luts.get(signal)!;
        const name = `${cell.name.replace(/_rewire(_\d+)?$/, '')}_rewire`;
        names.set(signal, editor.addNet(`${name}_n`));
        touched.add(editor.addCell({ name, ...bodyOf(signal), ...madeFor(cell, 'REWIRE') }).name);
      }
      return names.get(signal)!;
    };
    const bodyOf = (signal: Signal): Pick<Cell, 'type' | 'params' | 'pins'> => {
      const { inputs, rows } = luts.get(signal)!;
      return this.part.library.lut({
        inputs: (inputs as Signal[]).map(netOf),
        table: tableOfRows(rows),
        output: netOf(signal),
      });
    };
    for (const [signal, { cell }] of luts) {
      if (!signal.net) continue;
      const properties = { [MODIFIED]: { value: 'REWIRE' }, ...cell.properties };
      editor.cells.put({ ...cell, ...bodyOf(signal), properties });
      touched.add(cell.name);
      for (const net of this.logic.lutOf(signal.net)!.inputs) suspects.add(net);
    }
    this.logic.sweep(editor, suspects, touched);
  }
}

/** Paths within `reach` LUTs of the worst are worked on together. */
export function rewired(design: Design, part: Part, budget: number, reach: number): Design {
  return new Rewirer(design, part, reach).run(budget);
}

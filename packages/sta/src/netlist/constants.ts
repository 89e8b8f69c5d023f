import type { DelayArc, Part } from '@weft/device';
import {
  CONST0,
  CONST1,
  isConstant,
  type Cell,
  type FlatNet,
  type FlatNetlist,
  type FlatPin,
} from '@weft/ir';
import { isPin, type Point } from './locator.ts';

type Level = 0 | 1;

const SENSES = [undefined, 'positive', 'negative', 'both'] as const;

/** The levels that follow from tied pins, and from those that the user fixed. They do not pass registers. */
export class Constants {
  readonly levels: Map<Point, Level>;
  /** For each cell with a fixed pin: the sense that is left to each of its arcs. */
  private readonly senses = new Map<Cell, (arc: DelayArc) => DelayArc['sense'] | undefined>();
  private readonly cofactors = new Map<string, ReturnType<typeof cofactor>>();
  private readonly open = new Set<Cell>();

  constructor(
    private readonly flat: FlatNetlist,
    private readonly part: Part,
    given: ReadonlyMap<Point, Level>,
  ) {
    this.levels = new Map(given);
    for (const tie of [CONST0, CONST1])
      for (const { cell } of flat.net(tie)?.loads ?? [])
        if (part.library.primitives.get(cell.type)?.category !== 'register') this.open.add(cell);
    // A buffer with a tied input can still switch by a pin that has no arc, as a clock buffer does by its enable.
    this.settle(false);
    for (const [point, level] of given) this.pass(point, level);
    this.settle(true);
  }

  levelOf(pin: FlatPin | undefined): Level | undefined {
    if (!pin) return undefined;
    return this.levels.get(pin) ?? (isConstant(pin.net.name) ? (pin.net.name === CONST1 ? 1 : 0) : undefined);
  }

  /** `undefined` for an arc that the levels of other pins shut. */
  sense(cell: Cell, arc: DelayArc): DelayArc['sense'] | undefined {
    const senseOf = this.senses.get(cell);
    return senseOf ? senseOf(arc) : arc.sense;
  }

  private fix(point: Point | undefined, level: Level): void {
    if (!point || this.levels.has(point)) return;
    this.levels.set(point, level);
    this.pass(point, level);
  }

  private pass(point: Point, level: Level): void {
    if (isPin(point) && point.direction !== 'out') return void this.open.add(point.cell);
    const net: FlatNet | undefined = isPin(point)
      ? point.net
      : point.direction === 'out'
        ? undefined
        : this.flat.net(point.net);
    for (const end of [...(net?.loads ?? []), ...(net?.ports ?? [])]) this.fix(end, level);
  }

  private settle(throughBuffers: boolean): void {
    // A Set's iterator also visits what is added on the way.
    for (const cell of this.open) {
      this.open.delete(cell);
      this.evaluate(cell, throughBuffers);
    }
  }

  private evaluate(cell: Cell, throughBuffers: boolean): void {
    const pin = (name: string | undefined): FlatPin | undefined => this.flat.pin(cell.name, name ?? '');
    // With each pin on a net of its own name, the function's inputs are pins.
    const pins = Object.keys(cell.pins).map((name) => [name, name] as const);
    const logic = this.part.library.logic({ ...cell, pins: Object.fromEntries(pins) });
    if (logic) {
      const levels = logic.inputs.map((name) =>
        name === CONST0 ? 0 : name === CONST1 ? 1 : this.levelOf(pin(name)),
      );
      const key = `${logic.table} ${levels.join()}`;
      const { values, senses } = this.cofactors.get(key) ?? cofactor(logic.table, levels);
      this.cofactors.set(key, { values, senses });
      this.senses.set(cell, ({ from }) => SENSES[senses[logic.inputs.indexOf(from)] ?? 0]);
      if (values.size === 1) this.fix(pin(logic.output), values.has(1) ? 1 : 0);
      return;
    }
    const isOpen = ({ blockedBy = [] }: DelayArc): boolean =>
      !blockedBy.some((by) => this.levelOf(pin(by.pin)) === by.level);
    this.senses.set(cell, (arc) => (isOpen(arc) ? arc.sense : undefined));
    if (!throughBuffers) return;
    const { arcs, launches, checks } = this.part.timing.cell(cell);
    if (launches.length + checks.length > 0) return;
    // A buffer: an output with a single way in, which has a sense.
    const live = arcs.filter(isOpen);
    for (const { from, to, sense } of live) {
      const level = this.levelOf(pin(from));
      if (level === undefined || sense === 'both' || live.some((arc) => arc.to === to && arc.from !== from))
        continue;
      // The board may drive a bidirectional pin.
      if (pin(to)?.direction === 'out') this.fix(pin(to), (sense === 'positive') === (level === 1) ? 1 : 0);
    }
  }
}

/** The values that a function can still take, and for each input its index in `SENSES`. */
function cofactor(
  table: bigint,
  levels: readonly (Level | undefined)[],
): { values: Set<number>; senses: number[] } {
  const valueAt = (row: number): number => Number((table >> BigInt(row)) & 1n);
  const [values, senses] = [new Set<number>(), levels.map(() => 0)];
  for (let row = 0; row < 1 << levels.length; row++) {
    if (levels.some((level, k) => level !== undefined && level !== ((row >> k) & 1))) continue;
    values.add(valueAt(row));
    levels.forEach((level, k) => {
      if (level === undefined && !((row >> k) & 1) && valueAt(row) !== valueAt(row | (1 << k)))
        senses[k] |= valueAt(row) ? 2 : 1;
    });
  }
  return { values, senses };
}

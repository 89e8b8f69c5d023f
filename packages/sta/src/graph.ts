import {
  cached,
  NONE,
  type ClockOutput,
  type DelayArc,
  type LaunchArc,
  type Part,
  type TimingCheck,
} from '@weft/device';
import { flatten, isConstant, pinName, type Cell, type FlatNetlist, type FlatPin, type Port } from '@weft/ir';
import { EdgeList } from './edges.ts';

export const SENSES = { positive: 1, negative: 2, both: 3 } as const satisfies Record<
  DelayArc['sense'],
  number
>;

export interface Launch {
  readonly clock: number;
  readonly node: number;
  readonly arc: LaunchArc;
}

export interface Check {
  readonly clock: number;
  readonly node: number;
  readonly arc: TimingCheck;
}

export interface ClockMaker {
  /** `NONE` for an oscillator. */
  readonly from: number;
  readonly node: number;
  readonly output: ClockOutput;
}

/**
 * Nodes are pins, by `FlatPin.index`, and after those the ports and the outward side of bidirectional
 * pins. Edges are sorted by their end, in topological order, so one sweep along them is a propagation.
 */
export class TimingGraph {
  readonly nodeCount: number;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly sense: Uint8Array;
  /** Whether an edge is a connection between two cells. Its delay is then that of its end, as a load. */
  readonly isWire: Uint8Array;
  /** The delays of the other edges. */
  readonly slow: Float32Array;
  readonly fast: Float32Array;
  /** By node: the range of edges that end there. */
  readonly firstIn: Int32Array;
  readonly endIn: Int32Array;

  readonly launches: Launch[] = [];
  readonly checks: Check[] = [];
  readonly makers: ClockMaker[] = [];
  readonly periods: { node: number; period: number }[] = [];
  /** The node at which each input port starts paths, and at which each output port ends them. */
  readonly inputs = new Map<Port, number>();
  readonly outputs = new Map<Port, number>();
  readonly gaps: { cell: Cell; text: string }[] = [];
  /** A pin on each combinational loop, where it was cut. */
  readonly loops: number[] = [];

  private readonly extra: (FlatPin | Port)[] = [];
  private readonly outward = new Map<FlatPin, number>();

  constructor(
    readonly flat: FlatNetlist,
    part: Part,
  ) {
    const edges = new EdgeList();
    for (const cell of flat.cells) this.addCell(cell, part, edges);
    for (const { drivers, loads, ports } of flat.nets) {
      for (const load of loads)
        if (drivers.length > 0) edges.add(drivers[0].index, load.index, SENSES.positive, 1, 0, 0);
      for (const port of ports) this.addPort(port, drivers, loads, edges);
    }
    this.nodeCount = flat.pins.length + this.extra.length;

    const order = edges.sort(this.nodeCount, this.loops);
    this.from = pick(edges.from, order, new Int32Array(order.length));
    this.to = pick(edges.to, order, new Int32Array(order.length));
    this.sense = pick(edges.sense, order, new Uint8Array(order.length));
    this.isWire = pick(edges.isWire, order, new Uint8Array(order.length));
    this.slow = pick(edges.slow, order, new Float32Array(order.length));
    this.fast = pick(edges.fast, order, new Float32Array(order.length));
    this.firstIn = new Int32Array(this.nodeCount);
    this.endIn = new Int32Array(this.nodeCount);
    this.to.forEach((node, edge) => {
      if (this.endIn[node] === 0) this.firstIn[node] = edge;
      this.endIn[node] = edge + 1;
    });
  }

  /** The pin or port that a node stands for. */
  object(node: number): FlatPin | Port {
    return this.flat.pins[node] ?? this.extra[node - this.flat.pins.length];
  }

  name(node: number): string {
    const object = this.object(node);
    return 'cell' in object ? pinName(object) : object.name;
  }

  private addNode(object: FlatPin | Port): number {
    return this.flat.pins.length + this.extra.push(object) - 1;
  }

  private addCell(cell: Cell, part: Part, edges: EdgeList): void {
    const { arcs, launches, checks, clocks, periods = [], gap } = part.timing.cell(cell);
    const pins = this.flat.pinsOf(cell.name);
    const byName = pins.length > 8 ? new Map(pins.map((pin) => [pin.name, pin])) : undefined;
    const find = (name: string): FlatPin | undefined => {
      const pin = byName ? byName.get(name) : pins.find((candidate) => candidate.name === name);
      return pin && !isConstant(pin.net.name) ? pin : undefined;
    };
    const output = (pin: FlatPin): number => {
      if (pin.direction !== 'inout') return pin.index;
      if (!this.outward.has(pin)) this.outward.set(pin, this.addNode(pin));
      return this.outward.get(pin) ?? NONE;
    };
    for (const arc of arcs) {
      const from = find(arc.from);
      const to = find(arc.to);
      if (from && to) edges.add(from.index, output(to), SENSES[arc.sense], 0, arc.delay.slow, arc.delay.fast);
    }
    for (const arc of launches) {
      const clock = find(arc.clock);
      const to = find(arc.to);
      if (clock && to) this.launches.push({ clock: clock.index, node: output(to), arc });
    }
    for (const arc of checks) {
      const clock = find(arc.clock);
      const pin = find(arc.pin);
      if (clock && pin) this.checks.push({ clock: clock.index, node: pin.index, arc });
    }
    for (const clock of clocks) {
      const from = 'from' in clock ? find(clock.from)?.index : NONE;
      const to = find(clock.to);
      if (from !== undefined && to) this.makers.push({ from, node: to.index, output: clock });
    }
    for (const { clock, period } of periods) {
      const pin = find(clock);
      if (pin) this.periods.push({ node: pin.index, period });
    }
    if (gap) this.gaps.push({ cell, text: gap });
  }

  private addPort(port: Port, drivers: readonly FlatPin[], loads: readonly FlatPin[], edges: EdgeList): void {
    if (port.direction !== 'out') {
      const node = this.addNode(port);
      this.inputs.set(port, node);
      for (const load of loads) edges.add(node, load.index, SENSES.positive, 0, 0, 0);
    }
    if (port.direction !== 'in') {
      const node = this.addNode(port);
      this.outputs.set(port, node);
      const sources = [
        ...drivers.map(({ index }) => index),
        ...loads.flatMap((pin) => this.outward.get(pin) ?? []),
      ];
      for (const source of sources) edges.add(source, node, SENSES.positive, 0, 0, 0);
    }
  }
}

function pick<T extends Int32Array | Uint8Array | Float32Array>(
  values: number[],
  order: number[],
  into: T,
): T {
  for (let i = 0; i < order.length; i++) into[i] = values[order[i]];
  return into;
}

export const graphOf = cached(
  (design) => [design.netlist],
  (design, part) => new TimingGraph(flatten(design.netlist, part.library), part),
);

import {
  cached,
  NO_DELAY,
  NONE,
  type ClockLimits,
  type ClockOutput,
  type DelayArc,
  type LaunchArc,
  type Part,
  type TimingCheck,
} from '@weft/device';
import {
  flatten,
  isConstant,
  pinName,
  type Cell,
  type Design,
  type FlatNetlist,
  type FlatPin,
  type Port,
} from '@weft/ir';
import { cutRules, Cuts, type CutReason } from './cuts.ts';
import { EdgeList } from './edges.ts';
import { isPin, Locator, type Point } from './locator.ts';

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
  /** The output that a latch's data passes to, or `NONE`. */
  readonly through: number;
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
  readonly flat: FlatNetlist;
  readonly locator: Locator;
  readonly cuts: Cuts;
  readonly nodeCount: number;
  /** Every node, after those that feed it. */
  readonly order: Int32Array;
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
  readonly periods: { node: number; limits: ClockLimits }[] = [];
  /** The node at which each input port starts paths, and at which each output port ends them. */
  readonly inputs = new Map<Port, number>();
  readonly outputs = new Map<Port, number>();
  readonly gaps: { cell: Cell; text: string }[] = [];
  /** The arcs, checks and connections that are left out. Each combinational loop loses one. */
  readonly disabled: { from: Point; to: Point; reason: CutReason }[] = [];

  private readonly extra: Point[] = [];
  private readonly outward = new Map<FlatPin, number>();

  constructor(design: Design, part: Part) {
    const flat = (this.flat = flatten(design.netlist, part.library));
    this.locator = new Locator(design.netlist, flat, part.library);
    this.cuts = new Cuts(this.locator, part, cutRules(design));
    const edges = new EdgeList(2 * flat.pins.length);
    const withResets = design.constraints.settings.presetClearArcs ?? false;
    for (const cell of flat.cells) this.addCell(cell, part, withResets, edges);
    for (const { drivers, loads, ports } of flat.nets) {
      for (const load of loads)
        if (drivers.length > 0 && this.keeps(drivers[0], load, false))
          edges.add(drivers[0].index, load.index, SENSES.positive, undefined);
      for (const port of ports) this.addPort(port, drivers, loads, edges);
      if (ports.length > 1) this.joinPorts(ports, edges);
    }
    this.nodeCount = flat.pins.length + this.extra.length;

    const { nodes, order, loops } = edges.sort(this.nodeCount);
    this.order = nodes;
    for (const edge of loops)
      this.disabled.push({
        from: this.object(edges.from.values[edge]),
        to: this.object(edges.to.values[edge]),
        reason: 'loop',
      });
    [this.from, this.to] = [new Int32Array(order.length), new Int32Array(order.length)];
    [this.sense, this.isWire] = [new Uint8Array(order.length), new Uint8Array(order.length)];
    [this.slow, this.fast] = [new Float32Array(order.length), new Float32Array(order.length)];
    [this.firstIn, this.endIn] = [new Int32Array(this.nodeCount), new Int32Array(this.nodeCount)];
    this.copy(edges, order);
  }

  /** The pin or port that a node stands for. */
  object(node: number): Point {
    return this.flat.pins[node] ?? this.extra[node - this.flat.pins.length];
  }

  name(node: number): string {
    return pointName(this.object(node));
  }

  /** A bidirectional point has a node for each way. */
  nodesOf(points: readonly Point[]): number[] {
    return points.flatMap((point) =>
      (isPin(point)
        ? [point.index, this.outward.get(point)]
        : [this.inputs.get(point), this.outputs.get(point)]
      ).filter((node) => node !== undefined),
    );
  }

  private copy(edges: EdgeList, order: Int32Array): void {
    for (let edge = 0; edge < order.length; edge++) {
      const given = order[edge];
      const node = (this.to[edge] = edges.to.values[given]);
      const delay = edges.delay[given];
      this.from[edge] = edges.from.values[given];
      this.sense[edge] = edges.sense.values[given];
      this.isWire[edge] = delay ? 0 : 1;
      this.slow[edge] = delay?.slow ?? 0;
      this.fast[edge] = delay?.fast ?? 0;
      if (this.endIn[node] === 0) this.firstIn[node] = edge;
      this.endIn[node] = edge + 1;
    }
  }

  private keeps(from: Point, to: Point, inCell: boolean): boolean {
    const reason = this.cuts.between(from, to, inCell);
    if (reason) this.disabled.push({ from, to, reason });
    return !reason;
  }

  private isHeldOpen(cell: Cell, { clock, edge }: TimingCheck): boolean {
    return this.cuts.constants.levelOf(this.flat.pin(cell.name, clock)) === (edge === 'fall' ? 1 : 0);
  }

  private addNode(object: Point): number {
    return this.flat.pins.length + this.extra.push(object) - 1;
  }

  private addCell(cell: Cell, part: Part, withResets: boolean, edges: EdgeList): void {
    const { arcs, launches, checks, clocks, periods = [], resets = [], gap } = part.timing.cell(cell);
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
    for (const arc of withResets ? [...arcs, ...resets] : arcs) {
      const from = find(arc.from);
      const to = find(arc.to);
      if (!from || !to || !this.keeps(from, to, true)) continue;
      const sense = this.cuts.constants.sense(cell, arc);
      if (sense) edges.add(from.index, output(to), SENSES[sense], arc.delay);
      else this.disabled.push({ from, to, reason: 'constant' });
    }
    for (const arc of launches) {
      const clock = find(arc.clock);
      const to = find(arc.to);
      if (clock && to && this.keeps(clock, to, true))
        this.launches.push({ clock: clock.index, node: output(to), arc });
    }
    for (const arc of checks) {
      const clock = find(arc.clock);
      const pin = find(arc.pin);
      const passed = arc.transparent && find(arc.transparent.to);
      // A latch that is held open is a buffer.
      if (pin && passed && arc.transparent && this.isHeldOpen(cell, arc) && this.keeps(pin, passed, true)) {
        edges.add(pin.index, passed.index, SENSES.positive, arc.transparent.delay);
      }
      if (!clock || !pin || !this.keeps(clock, pin, true)) continue;
      const through = passed && this.keeps(pin, passed, true) ? passed.index : NONE;
      this.checks.push({ clock: clock.index, node: pin.index, arc, through });
    }
    for (const clock of clocks) {
      const from = 'from' in clock ? find(clock.from)?.index : NONE;
      const to = find(clock.to);
      if (from !== undefined && to) this.makers.push({ from, node: to.index, output: clock });
    }
    for (const limits of periods) {
      const pin = find(limits.clock);
      if (pin) this.periods.push({ node: pin.index, limits });
    }
    if (gap) this.gaps.push({ cell, text: gap });
  }

  /** With no IO buffers, an input can run straight to an output. */
  private joinPorts(ports: readonly Port[], edges: EdgeList): void {
    for (const input of ports) {
      for (const output of ports) {
        const [from, to] = [this.inputs.get(input), this.outputs.get(output)];
        if (from !== undefined && to !== undefined && input !== output && this.keeps(input, output, false))
          edges.add(from, to, SENSES.positive, NO_DELAY);
      }
    }
  }

  private addPort(port: Port, drivers: readonly FlatPin[], loads: readonly FlatPin[], edges: EdgeList): void {
    if (port.direction !== 'out') {
      const node = this.addNode(port);
      this.inputs.set(port, node);
      for (const load of loads)
        if (this.keeps(port, load, false)) edges.add(node, load.index, SENSES.positive, NO_DELAY);
    }
    if (port.direction !== 'in') {
      const node = this.addNode(port);
      this.outputs.set(port, node);
      const sources = [
        ...drivers.map(({ index }) => index),
        ...loads.flatMap((pin) => this.outward.get(pin) ?? []),
      ];
      for (const source of sources)
        if (this.keeps(this.object(source), port, false)) edges.add(source, node, SENSES.positive, NO_DELAY);
    }
  }
}

export const pointName = (point: Point): string => (isPin(point) ? pinName(point) : point.name);

export const graphOf = cached(
  (design) => [design.netlist, cutRules(design), design.constraints.settings.presetClearArcs],
  (design, part) => new TimingGraph(design, part),
);

import { formatLocation, lookup, reached, rows, type Design } from '@weft/ir';
import { opposite, viewOf, type Analysis, type ClockReach, type Domain, type TimingPath, type View } from '@weft/sta';
import type { Nanoseconds } from '../layout.ts';

export const PATH_TYPES = ['end', 'summary', 'short', 'full', 'full_clock', 'full_clock_expanded'] as const;

export interface PathStyle {
  readonly type: (typeof PATH_TYPES)[number];
  readonly inputPins: boolean;
  readonly ns: Nanoseconds;
}

/** A line of the table of a path. */
interface Step {
  readonly place?: string;
  readonly what: string;
  readonly delay?: number;
  readonly resource?: string;
}

/** Writes timing paths in Vivado's layout. */
export class PathWriter {
  private readonly slots = new Map<string, string>();

  constructor(
    private readonly design: Design,
    private readonly analysis: Analysis,
    private readonly style: PathStyle,
  ) {
    for (const { name, cells } of rows(design.packs))
      for (const cell of Object.values(cells))
        this.slots.set(cell, lookup(design.placement, name)?.slot ?? '');
  }

  startName({ start }: TimingPath): string {
    return this.analysis.graph.name(start.launch?.clock ?? start.node);
  }

  write(path: TimingPath): string[] {
    const { graph, delays } = this.analysis;
    const { ns, type } = this.style;
    const { start, end, edges, slack } = path;
    const { corner, mode } = end;
    const [domain, view] = [end.requirement.launch, viewOf(corner, mode === 'setup')];
    const sourceDelay = this.analysis.times.launchLatency(start, view);
    const delay = path.arrival - sourceDelay;
    const routing = edges.reduce((sum, edge) => sum + (graph.isWire[edge] ? delays.byView[view][edge] : 0), 0);
    const share = (part: number): string =>
      `${ns(part)}ns (${(delay > 0 ? (100 * part) / delay : 0).toFixed(3)}%)`;
    const levels = edges
      .filter((edge) => !graph.isWire[edge] && this.sameCell(edge))
      .map((edge) => this.typeAt(graph.to[edge]));
    const counts = [...new Set(levels)]
      .sort()
      .map((cell) => `${cell}=${levels.filter((other) => other === cell).length}`);
    const async = end.end.check?.arc.async;
    const check = mode === 'setup' ? (async ? 'Recovery' : 'Setup') : async ? 'Removal' : 'Hold';
    const field = (name: string, value: string): string => `  ${`${name}:`.padEnd(24)}${value}`;
    const note = (text: string): string => `${' '.repeat(28)}(${text})`;

    const lines = [
      slack === undefined
        ? 'Slack:                    inf'
        : `${`Slack (${slack < 0 ? 'VIOLATED' : 'MET'}) :`.padEnd(26)}${ns(slack)}ns  (${mode === 'setup' ? 'required time - arrival time' : 'arrival time - required time'})`,
      field('Source', this.startName(path)),
      note(this.describe(start.node, domain, 'input port')),
      field('Destination', graph.name(end.node)),
      note(this.describe(end.node, end.requirement.capture, 'output port')),
      field('Path Group', end.requirement.group),
      field(
        'Path Type',
        `${slack === undefined ? '' : `${check} `}(${mode === 'setup' ? 'Max' : 'Min'} at ${corner === 'slow' ? 'Slow' : 'Fast'} Process Corner)`,
      ),
      ...(slack === undefined ? [] : [field('Requirement', `${ns(end.requirement.time ?? 0)}ns`)]),
      field('Data Path Delay', `${ns(delay)}ns  (logic ${share(delay - routing)}  route ${share(routing)})`),
      field('Logic Levels', `${levels.length}${levels.length > 0 ? `  (${counts.join(' ')})` : ''}`),
    ];
    const capture = slack === undefined ? undefined : end.requirement.capture;
    const captureDelay = end.captureLatency;
    if (capture) {
      lines.push(field('Clock Path Skew', `${ns(captureDelay - sourceDelay)}ns (DCD - SCD)`));
      lines.push(
        `    Destination Clock Delay (DCD):  ${ns(captureDelay)}ns`,
        `    Source Clock Delay      (SCD):  ${ns(sourceDelay)}ns`,
      );
      lines.push(field('Clock Uncertainty', `${ns(end.requirement.uncertainty.total)}ns`));
    }
    for (const [name, node] of [
      ['Source HDL', start.node],
      ['Destination HDL', end.node],
    ] as const) {
      const object = graph.object(node);
      const { source } = 'cell' in object ? object.cell : object;
      if (source) lines.push(field(name, formatLocation(source)));
    }
    return [...lines, '', ...(type === 'short' ? [] : this.table(path, capture !== undefined)), ''];
  }

  private table(path: TimingPath, checked: boolean): string[] {
    const { start, end, slack = 0 } = path;
    const { corner, mode } = end;
    const [domain, view] = [end.requirement.launch, viewOf(corner, mode === 'setup')];
    const { ns } = this.style;
    const rule = `  ${'-'.repeat(73)}    ${'-'.repeat(19)}`;
    let time = 0;
    const row = ({ place = '', what, delay, resource = '' }: Step): string => {
      time += delay ?? 0;
      const numbers = (delay === undefined ? '' : ns(delay)).padStart(9) + ns(time).padStart(10);
      return `    ${place.padEnd(20)} ${what.padEnd(31)}${numbers}    ${resource}`.trimEnd();
    };
    const edgeStep = ({ clock, edge }: Domain, at: number): Step => ({
      what: `(clock ${clock.name} ${edge} edge)`,
      delay: at,
    });
    const launchAt = domain?.clock.constrained ? domain.clock[domain.edge] : 0;

    const lines = [
      `    ${'Location'.padEnd(21)}${'Delay type'.padEnd(31)} Incr(ns)  Path(ns)    Netlist Resource(s)`,
      rule,
    ];
    if (domain && start.launch && start.reach) {
      const { launch, reach } = start;
      lines.push(
        ...[edgeStep(domain, launchAt), ...this.clockSteps(reach, domain, view)].map(row),
        rule,
      );
      lines.push(row(this.cellStep(launch.clock, launch.node, this.analysis.delays.of(launch.arc.delay, view))));
    } else lines.push(row({ what: 'input port', delay: 0, resource: this.analysis.graph.name(start.node) }));
    lines.push(...path.edges.flatMap((edge) => this.edgeSteps(edge, view)).map(row));
    if (!this.style.inputPins) lines.push(row(this.pinStep(end.node)));
    lines.push(rule);
    const { capture, uncertainty } = end.requirement;
    if (!checked || !capture || !end.end.reach) return lines;

    const arrival = time;
    time = 0;
    const steps = [
      edgeStep(capture, launchAt + (end.requirement.time ?? 0)),
      ...this.clockSteps(end.end.reach, capture, opposite(view)),
    ];
    const sign = mode === 'setup' ? 1 : -1;
    steps.push({ what: 'clock pessimism', delay: sign * end.pessimism }, { what: 'clock uncertainty', delay: -sign * uncertainty.total });
    const { margin } = end;
    steps.push({ ...this.pinStep(end.node), what: `${this.typeAt(end.node)} (${mode})`, delay: margin });
    lines.push('', ...steps.map(row), rule);
    const total = (what: string, value: number): string =>
      `${' '.repeat(25)}${what.padEnd(40)}${ns(value).padStart(10)}`;
    return [
      ...lines,
      total('required time', sign * time),
      total('arrival time', -sign * arrival),
      rule,
      total('slack', slack),
    ];
  }

  /** The way by which a clock comes latest, or earliest. */
  private clockSteps(end: ClockReach, { edge }: Domain, view: View): Step[] {
    const { latencies } = this.analysis;
    if (this.style.type === 'full') return [{ what: 'clock network delay', delay: latencies.at(end, edge, view) }];
    return latencies.way(end, edge, view).reverse().flatMap(({ reach, feed }) =>
      !feed || feed.from.node < 0 || feed.from.node === reach.node ? [] : feed.edge < 0 ? [this.cellStep(feed.from.node, reach.node, latencies.feedDelay(reach, feed, view))] : this.edgeSteps(feed.edge, view));
  }

  private edgeSteps(edge: number, view: View): Step[] {
    const { graph, delays } = this.analysis;
    const [from, to, delay] = [graph.from[edge], graph.to[edge], delays.byView[view][edge]];
    if (this.sameCell(edge) && !graph.isWire[edge]) return [this.cellStep(from, to, delay)];
    const pin = [graph.object(to), graph.object(from)].find((object) => 'cell' in object);
    const state = reached(this.design, 'routed')
      ? 'routed'
      : reached(this.design, 'placed')
        ? 'estimated'
        : 'unplaced';
    const net = pin
      ? { what: `net (fo=${pin.net.loads.length}, ${state})`, resource: pin.net.name }
      : { what: 'net' };
    return [{ ...net, delay }, ...(this.style.inputPins ? [this.pinStep(to)] : [])];
  }

  private sameCell(edge: number): boolean {
    const { graph } = this.analysis;
    const [from, to] = [graph.object(graph.from[edge]), graph.object(graph.to[edge])];
    return 'cell' in from && 'cell' in to && from.cell === to.cell;
  }

  private typeAt(node: number): string {
    const object = this.analysis.graph.object(node);
    return 'cell' in object ? object.cell.type : 'port';
  }

  private pinStep(node: number): Step {
    const object = this.analysis.graph.object(node);
    const place = 'cell' in object ? this.slots.get(object.cell.name) : undefined;
    return { place, what: this.typeAt(node), resource: this.analysis.graph.name(node) };
  }

  private cellStep(from: number, to: number, delay: number): Step {
    const [input, output] = [from, to].map((node) => this.analysis.graph.object(node).name);
    const arc = `${input}_${output}`.length > 16 ? '' : ` (Prop_${input}_${output})`;
    return { ...this.pinStep(to), what: this.typeAt(to) + arc, delay };
  }

  private describe(node: number, domain: Domain | undefined, port: string): string {
    if (!domain) return port;
    const { ns } = this.style;
    const { name, rise, fall, period, constrained } = domain.clock;
    const cell = `${domain.edge === 'rise' ? 'rising' : 'falling'} edge-triggered cell ${this.typeAt(node)}`;
    if (!constrained) return `${cell} clocked by ${name}, which has no create_clock`;
    return `${cell} clocked by ${name}  {rise@${ns(rise)}ns fall@${ns(fall)}ns period=${ns(period)}ns}`;
  }
}

import { formatLocation, lookup, reached, rows, type Design } from '@weft/ir';
import type { Analysis, ClockReach, Domain, TimingPath } from '@weft/sta';
import type { Nanoseconds } from './layout.ts';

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
    return this.analysis.graph.name(start.register?.launch.clock ?? start.node);
  }

  write(path: TimingPath): string[] {
    const { graph, delays } = this.analysis;
    const { ns, type } = this.style;
    const { start, end, edges, slack } = path;
    const { corner, mode, domain } = end.wave;
    const launchDelay = start.register?.launch.arc.delay[corner] ?? 0;
    const delay = path.arrival - start.time + launchDelay;
    const routing = edges.reduce((sum, edge) => sum + (graph.isWire[edge] ? delays[corner][edge] : 0), 0);
    const share = (part: number): string =>
      `${ns(part)}ns (${(delay > 0 ? (100 * part) / delay : 0).toFixed(3)}%)`;
    const levels = edges
      .filter((edge) => !graph.isWire[edge] && this.sameCell(edge))
      .map((edge) => this.typeAt(graph.to[edge]));
    const counts = [...new Set(levels)]
      .sort()
      .map((cell) => `${cell}=${levels.filter((other) => other === cell).length}`);
    const async = end.capture?.check.arc.async;
    const check = mode === 'setup' ? (async ? 'Recovery' : 'Setup') : async ? 'Removal' : 'Hold';
    const sourceDelay = start.time - launchDelay;
    const field = (name: string, value: string): string => `  ${`${name}:`.padEnd(24)}${value}`;
    const note = (text: string): string => `${' '.repeat(28)}(${text})`;

    const lines = [
      slack === undefined
        ? 'Slack:                    inf'
        : `${`Slack (${slack < 0 ? 'VIOLATED' : 'MET'}) :`.padEnd(26)}${ns(slack)}ns  (${mode === 'setup' ? 'required time - arrival time' : 'arrival time - required time'})`,
      field('Source', this.startName(path)),
      note(this.describe(start.node, domain, 'input port')),
      field('Destination', graph.name(end.node)),
      note(this.describe(end.node, end.capture?.domain, 'output port')),
      field('Path Group', groupOf(path)),
      field(
        'Path Type',
        `${slack === undefined ? '' : `${check} `}(${mode === 'setup' ? 'Max' : 'Min'} at ${corner === 'slow' ? 'Slow' : 'Fast'} Process Corner)`,
      ),
      ...(slack === undefined ? [] : [field('Requirement', `${ns(end.requirement ?? 0)}ns`)]),
      field('Data Path Delay', `${ns(delay)}ns  (logic ${share(delay - routing)}  route ${share(routing)})`),
      field('Logic Levels', `${levels.length}${levels.length > 0 ? `  (${counts.join(' ')})` : ''}`),
    ];
    const capture = slack === undefined ? undefined : end.capture;
    const captureDelay = capture ? this.analysis.latency(capture.reach, corner, mode === 'hold') : 0;
    if (capture) {
      lines.push(field('Clock Path Skew', `${ns(captureDelay - sourceDelay)}ns (DCD - SCD)`));
      lines.push(
        `    Destination Clock Delay (DCD):  ${ns(captureDelay)}ns`,
        `    Source Clock Delay      (SCD):  ${ns(sourceDelay)}ns`,
      );
      if (mode === 'setup') lines.push(field('Clock Uncertainty', `${ns(this.analysis.uncertainty)}ns`));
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
    const { corner, mode, domain } = end.wave;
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
    if (domain && start.register) {
      const { launch, reach } = start.register;
      lines.push(
        ...[edgeStep(domain, launchAt), ...this.clockSteps(reach, path, mode === 'setup')].map(row),
        rule,
      );
      lines.push(row(this.cellStep(launch.clock, launch.node, launch.arc.delay[corner])));
    } else lines.push(row({ what: 'input port', delay: 0, resource: this.analysis.graph.name(start.node) }));
    lines.push(...path.edges.flatMap((edge) => this.edgeSteps(edge, path)).map(row));
    if (!this.style.inputPins) lines.push(row(this.pinStep(end.node)));
    lines.push(rule);
    if (!checked || !end.capture) return lines;

    const arrival = time;
    const { check, reach } = end.capture;
    time = 0;
    const steps = [
      edgeStep(end.capture.domain, launchAt + (end.requirement ?? 0)),
      ...this.clockSteps(reach, path, mode === 'hold'),
    ];
    if (mode === 'setup') steps.push({ what: 'clock uncertainty', delay: -this.analysis.uncertainty });
    const margin = mode === 'setup' ? -check.arc.setup[corner] : check.arc.hold[corner];
    steps.push({ ...this.pinStep(end.node), what: `${this.typeAt(end.node)} (${mode})`, delay: margin });
    lines.push('', ...steps.map(row), rule);
    const sign = mode === 'setup' ? 1 : -1;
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
  private clockSteps(reach: ClockReach, path: TimingPath, late: boolean): Step[] {
    const { analysis } = this;
    const { corner } = path.end.wave;
    if (this.style.type === 'full')
      return [{ what: 'clock network delay', delay: analysis.latency(reach, corner, late) }];
    const steps: Step[] = this.style.inputPins ? [] : [this.pinStep(reach.node)];
    for (let at = reach; at.feeds.length > 0;) {
      const timeOf = (feed: ClockReach['feeds'][number]): number =>
        (analysis.latency(feed.from, corner, late) + analysis.feedDelay(feed, corner)) * (late ? 1 : -1);
      const feed = at.feeds.reduce((a, b) => (timeOf(b) > timeOf(a) ? b : a));
      const { edge, from } = feed;
      steps.unshift(
        ...(edge < 0
          ? [this.cellStep(from.node, at.node, analysis.feedDelay(feed, corner))]
          : this.edgeSteps(edge, path)),
      );
      at = from;
    }
    return steps;
  }

  private edgeSteps(edge: number, { end }: TimingPath): Step[] {
    const { graph, delays } = this.analysis;
    const [from, to, delay] = [graph.from[edge], graph.to[edge], delays[end.wave.corner][edge]];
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

export function groupOf({ end, slack }: Pick<TimingPath, 'end' | 'slack'>): string {
  if (slack === undefined || !end.capture) return '(none)';
  return end.capture.check.arc.async ? '**async_default**' : end.capture.domain.clock.name;
}

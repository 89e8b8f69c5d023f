// Timing constraints as commands.

import {
  commandOf,
  type ClockConstraint,
  type PathPoints,
  type PathSpec,
  type TimingConstraint,
  type TimingObject,
  type TimingSettings,
} from '@weft/ir';
import { quote, spell, SDC, type Dialect } from './spelling.ts';

type Word = string | false | undefined;

/** In nanoseconds. Only the clocks that cells derive have parts of a picosecond. */
const time = (picoseconds: number): string =>
  (picoseconds / 1000).toFixed(9).replace(/(\.\d{3}\d*?)0*$/, '$1');
const times = (list: readonly number[]): string => `{${list.map(time).join(' ')}}`;
const dashed = (name: string | undefined): Word => name && `-${name}`;
const line = (words: readonly Word[]): string => words.filter(Boolean).join(' ');

export class Printer {
  constructor(private readonly dialect: Dialect) {}

  /** `add` says that another clock has one of its sources. */
  clock({ name, period, rise, fall, laterEdges = [], targets }: ClockConstraint, add: boolean): string {
    return line([
      `create_clock -name ${quote(name)} -period ${time(period)} -waveform ${times([rise, fall, ...laterEdges])}`,
      add && '-add',
      targets.length > 0 && this.objects(targets),
    ]);
  }

  rule(rule: TimingConstraint, add = false): string {
    return line([commandOf(rule), add && '-add', ...this.words(rule)]);
  }

  private objects(objects: readonly TimingObject[]): string {
    return spell(this.dialect, objects);
  }

  private named(kind: 'clock' | 'port', names: readonly string[]): string {
    return this.objects(names.map((name) => ({ kind, name })));
  }

  private points(option: string, points: PathPoints | undefined): Word {
    return points && `-${points.edge ? `${points.edge}_` : ''}${option} ${this.objects(points.objects)}`;
  }

  private path({ from, through = [], to, endEdge }: PathSpec, reset = false): Word[] {
    const stops = through.map((points) => this.points('through', points));
    return [
      dashed(endEdge),
      reset && '-reset_path',
      this.points('from', from),
      ...stops,
      this.points('to', to),
    ];
  }

  private words(rule: TimingConstraint): Word[] {
    const clock = (name: string | undefined): Word => name && `-clock ${this.named('clock', [name])}`;
    switch (rule.kind) {
      case 'generated_clock':
        return [
          `-name ${quote(rule.name)}`,
          rule.masterPin && `-source ${this.objects([rule.masterPin])}`,
          rule.master && `-master_clock ${quote(rule.master)}`,
          rule.divideBy !== undefined && `-divide_by ${rule.divideBy}`,
          rule.multiplyBy !== undefined && `-multiply_by ${rule.multiplyBy}`,
          rule.dutyCycle !== undefined && `-duty_cycle ${rule.dutyCycle}`,
          rule.edges && `-edges {${rule.edges.join(' ')}}`,
          rule.edgeShift && `-edge_shift ${times(rule.edgeShift)}`,
          rule.combinational && '-combinational',
          rule.invert && '-invert',
          this.objects(rule.targets),
        ];
      case 'false_path':
        return [dashed(rule.check), ...this.path(rule.path, rule.reset)];
      case 'max_delay':
      case 'min_delay': {
        const bare = this.dialect === SDC ? '-ignore_clock_latency' : '-datapath_only';
        return [rule.datapathOnly && bare, ...this.path(rule.path, rule.reset), time(rule.delay)];
      }
      case 'multicycle':
        return [
          dashed(rule.check),
          dashed(rule.clock),
          ...this.path(rule.path, rule.reset),
          `${rule.cycles}`,
        ];
      case 'group_path':
        return [rule.name === undefined ? '-default' : `-name ${quote(rule.name)}`, ...this.path(rule.path)];
      case 'bus_skew':
        return [...this.path(rule.path), time(rule.skew)];
      case 'clock_groups':
        return [
          rule.name && `-name ${quote(rule.name)}`,
          dashed(rule.relation),
          rule.allowPaths && '-allow_paths',
          ...rule.groups.map((group) => `-group ${this.named('clock', group)}`),
        ];
      case 'input_delay':
      case 'output_delay':
        return [
          clock(rule.clock),
          rule.referencePin && `-reference_pin ${this.objects([rule.referencePin])}`,
          rule.clockFall && (rule.clock !== undefined || rule.referencePin !== undefined) && '-clock_fall',
          dashed(rule.edge),
          dashed(rule.bound),
          rule.add && '-add_delay',
          rule.networkIncluded && '-network_latency_included',
          rule.sourceIncluded && '-source_latency_included',
          time(rule.delay),
          this.named('port', rule.ports),
        ];
      case 'clock_latency':
        return [
          rule.clocks && `-clock ${this.named('clock', rule.clocks)}`,
          rule.part === 'source' && '-source',
          ...[rule.edge, rule.bound, rule.arrival].map(dashed),
          time(rule.latency),
          this.objects(rule.objects),
        ];
      case 'clock_uncertainty':
        return [
          dashed(rule.check),
          this.points('from', rule.from),
          this.points('to', rule.to),
          time(rule.uncertainty),
          rule.objects && this.objects(rule.objects),
        ];
      case 'input_jitter':
        return [this.named('clock', rule.clocks), time(rule.jitter)];
      case 'system_jitter':
        return [time(rule.jitter)];
      case 'clock_sense':
        return [
          rule.sense === 'stop' ? '-stop_propagation' : dashed(rule.sense),
          rule.clocks && `-clocks ${this.named('clock', rule.clocks)}`,
          this.objects(rule.objects),
        ];
      case 'case_analysis':
        return [`${rule.value}`, this.objects(rule.objects)];
      case 'propagated_clock':
      case 'logic':
        return [this.objects(rule.objects)];
      case 'disable_timing': {
        const own = rule.objects.flatMap((object) => (object.kind === 'type' ? [] : object));
        const types = rule.objects.flatMap((object) => (object.kind === 'type' ? `work/${object.name}` : []));
        return [
          rule.from && `-from ${quote(rule.from)}`,
          rule.to && `-to ${quote(rule.to)}`,
          (own.length > 0 || types.length === 0) && this.objects(own),
          ...types,
        ];
      }
      case 'data_check':
        return [
          dashed(rule.check),
          this.points('from', rule.from),
          this.points('to', rule.to),
          clock(rule.clock),
          time(rule.margin),
        ];
      case 'borrow_limit':
        return [time(rule.limit), this.objects(rule.objects)];
      case 'external_delay': {
        const [from, to] = [rule.from, rule.to].map((port) => this.named('port', [port]));
        return [`-from ${from} -to ${to}`, dashed(rule.bound), time(rule.delay)];
      }
      case 'load':
        return [dashed(rule.edge), dashed(rule.bound), `${rule.picofarads}`, this.objects(rule.objects)];
    }
  }
}

export function printSettings(settings: TimingSettings): string[] {
  const { interconnect, presetClearArcs, defaultInputClock } = settings;
  const corners = (['slow', 'fast'] as const).map((corner) => {
    const checks = settings[corner];
    const flags = checks?.length === 0 ? '-delay_type none' : checks?.map(dashed).join(' ');
    return flags && `config_timing_corners -corner ${corner === 'slow' ? 'Slow' : 'Fast'} ${flags}`;
  });
  return [
    ...corners,
    interconnect && `set_delay_model -interconnect ${interconnect}`,
    presetClearArcs && 'config_timing_analysis -enable_preset_clear_arcs true',
    defaultInputClock && 'config_timing_analysis -enable_input_delay_default_clock true',
  ].filter((text) => typeof text === 'string');
}

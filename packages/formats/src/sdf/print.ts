// SDF 3.0 (IEEE 1497) for the flat module of `write_verilog -mode timesim`. A triple is early, the device's figure, and late.

import type { CellTiming, Corner, Delay, Part } from '@weft/device';
import { flatten, groupBy, isConstant, type Cell, type Design, type Edge, type FlatPin } from '@weft/ir';
import { analyse, viewOf, wireDelays, type Analysis, type View } from '@weft/sta';
import { identifier } from '../verilog/names.ts';
import { identifiersOf } from '../verilog/print.ts';
import { moduleOf } from '../verilog/scope.ts';

export interface SdfOptions {
  readonly processCorner: Corner;
  readonly mode: 'timesim' | 'sta';
  readonly cell?: string;
  readonly renameTop?: string;
}

interface CellPath {
  readonly ports: string;
  readonly delayIn: (view: View) => number;
}

const EDGES = { rise: 'posedge', fall: 'negedge' } as const;
const onEdge = (edge: Edge, pin: string): string => `(${EDGES[edge]} ${pin})`;
const fixed = (time: number): string => `(${time}:${time}:${time})`;
const text = (name: string): string => `"${name.replace(/["\\]/g, '\\$&')}"`;

/** Splits a Verilog identifier into its plain name and its bit select. */
function parse(spelling: string): [name: string, select: string] {
  const [, escaped, plain, select] = /^(?:\\(\S+) |([^[]+))(.*)$/.exec(spelling) ?? [];
  return [escaped ?? plain, select];
}

function sdfName(spelling: string): string {
  const [name, select] = parse(spelling);
  return name.replace(/^\d|\W/g, '\\$&') + select;
}

function block(head: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`(${head}`, ...lines.map((line) => `  ${line}`), ')'] : [];
}

class SdfPrinter {
  private readonly analysis: Analysis;
  private readonly corner: Corner;
  private readonly makers;

  constructor(
    private readonly design: Design,
    private readonly part: Part,
    private readonly options: SdfOptions,
  ) {
    const { graph } = (this.analysis = analyse(design, part));
    this.corner = options.processCorner;
    this.makers = groupBy(
      options.mode === 'sta' ? graph.makers : [],
      ({ node }) => graph.flat.pins[node].cell,
    );
  }

  print(): string {
    const { design, part, options, analysis } = this;
    const { name: ownName, netlist, prefix } = moduleOf(design, part.library, options.cell);
    const top = parse(identifier(options.renameTop ?? ownName))[0];
    const flat = flatten(netlist, part.library);
    const names = identifiersOf(netlist);
    const instances = new Map(flat.cells.map((cell, at) => [cell, sdfName(names.cells[at])]));
    const pinPath = ({ cell, name }: FlatPin): string => `${instances.get(cell)}/${name}`;
    const whole = ({ cell, name }: FlatPin): FlatPin =>
      analysis.graph.flat.pin(prefix + cell.name, name) as FlatPin;
    const { slow, fast } = wireDelays(design, part);

    const wires = flat.nets.flatMap(({ name, drivers, loads, ports }) => {
      const input = ports.find(({ direction }) => direction !== 'out');
      const from = drivers.length > 0 ? pinPath(drivers[0]) : input && sdfName(names.ports.get(input) ?? '');
      return (from && !isConstant(name) ? loads : []).flatMap((load) => {
        const { index, net } = whole(load);
        // A pad's wire is part of its buffer's delay.
        if (net.drivers.length === 0) return [];
        const delay = { slow: slow[index], fast: fast[index] };
        const times = this.triple([(view) => analysis.delays.ofWire(index, delay, view)]);
        return `(INTERCONNECT ${from} ${pinPath(load)} ${times})`;
      });
    });
    const entry = (type: string, instance: string, delays: string[], checks: string[]): string[] =>
      delays.length + checks.length === 0
        ? []
        : block(`CELL (CELLTYPE ${text(type)}) (INSTANCE${instance})`, [
            ...block('DELAY', block('ABSOLUTE', delays)),
            ...block('TIMINGCHECK', checks),
          ]);
    const cells = flat.cells.map((cell) => {
      const own = analysis.graph.flat.pinsOf(prefix + cell.name).at(0)?.cell ?? cell;
      const timing = part.timing.cell(own);
      return entry(cell.type, ` ${instances.get(cell)}`, this.paths(own, timing), this.checks(own, timing));
    });
    const header = [
      '(SDFVERSION "3.0")',
      `(DESIGN ${text(top)})`,
      '(PROGRAM "Weft")',
      '(DIVIDER /)',
      `(PROCESS "${this.corner}")`,
      '(TIMESCALE 1ps)',
    ];
    return `${['(DELAYFILE', ...header, ...cells.flat(), ...entry(top, '', wires, []), ')'].join('\n')}\n`;
  }

  /** SDF has one entry for two pins, so several arcs between them give their extremes. */
  private triple(delays: readonly CellPath['delayIn'][]): string {
    const [early, late] = [false, true].map((isLate) =>
      Math[isLate ? 'max' : 'min'](...delays.map((delayIn) => delayIn(viewOf(this.corner, isLate)))),
    );
    return `(${early}:${this.corner === 'slow' ? late : early}:${late})`;
  }

  /** Constraints have no say here: an arc that they disable keeps its delay. */
  private paths(cell: Cell, { arcs, resets = [], launches, checks }: CellTiming): string[] {
    const { delays, latencies, network } = this.analysis;
    const path = (from: string, to: string, delay: Delay, edge?: Edge): CellPath[] =>
      isLive(cell, from) && isLive(cell, to)
        ? [{ ports: `${edge ? onEdge(edge, from) : from} ${to}`, delayIn: (view) => delays.of(delay, view) }]
        : [];
    const paths = [
      ...[...arcs, ...resets].flatMap(({ from, to, delay }) => path(from, to, delay)),
      ...launches.flatMap(({ clock, to, delay, edge }) => path(clock, to, delay, edge)),
      ...checks.flatMap(({ pin, transparent }) =>
        transparent ? path(pin, transparent.to, transparent.delay) : [],
      ),
      ...(this.makers.get(cell) ?? []).flatMap((maker): CellPath[] =>
        'from' in maker.output
          ? [
              {
                ports: `${maker.output.from} ${maker.output.to}`,
                delayIn: (view) => latencies.makerDelay(network.delayOf(maker), view),
              },
            ]
          : [],
      ),
    ];
    return [...groupBy(paths, ({ ports }) => ports)].map(
      ([ports, alike]) => `(IOPATH ${ports} ${this.triple(alike.map(({ delayIn }) => delayIn))})`,
    );
  }

  private checks(cell: Cell, { checks, periods = [] }: CellTiming): string[] {
    const live = checks.filter(({ clock, pin }) => isLive(cell, clock) && isLive(cell, pin));
    const alike = groupBy(live, ({ clock, edge, pin }) => `${clock} ${edge} ${pin}`);
    const sampled = [...alike.values()].flatMap((group) => {
      const [{ clock, edge, pin, async }] = group;
      const figures = (['setup', 'hold'] as const).map((mode) =>
        fixed(Math.max(...group.map((check) => check[mode][this.corner]))),
      );
      const changes = this.options.mode === 'sta' ? [pin] : [onEdge('rise', pin), onEdge('fall', pin)];
      return changes.map(
        (data) => `(${async ? 'RECREM' : 'SETUPHOLD'} ${data} ${onEdge(edge, clock)} ${figures.join(' ')})`,
      );
    });
    const pulses = periods
      .filter(({ clock }) => isLive(cell, clock))
      .flatMap(({ clock, period, high, low }) =>
        (
          [
            ['PERIOD', 'rise', period],
            ['WIDTH', 'rise', high],
            ['WIDTH', 'fall', low],
          ] as const
        ).flatMap(([kind, edge, limit]) =>
          limit === undefined ? [] : `(${kind} ${onEdge(edge, clock)} ${fixed(limit)})`,
        ),
      );
    return [...sampled, ...pulses];
  }
}

const isLive = ({ pins }: Cell, pin: string): boolean => pins[pin] !== undefined && !isConstant(pins[pin]);

export function printSdf(design: Design, part: Part, options: SdfOptions): string {
  return new SdfPrinter(design, part, options).print();
}

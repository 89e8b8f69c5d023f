import { objectsOf, type Part } from '@weft/device';
import {
  flatten,
  groupBy,
  isConstant,
  reached,
  WeftError,
  type Design,
  type FlatNet,
  type FlatPin,
} from '@weft/ir';
import { defineReport, flag, objectList } from '@weft/pipeline';
import { analyse, pinSlacks, viewOf } from '@weft/sta';
import { z } from 'zod';
import { chosenCells, controlsOf } from './cells.ts';
import { isClockLoad } from './clock-nets.ts';
import { boxedTable, header, nanoseconds, numbered, type Section } from './layout.ts';

const LOAD_TYPES = ['Clock Enable', 'Set/Reset', 'Data & Other', 'Clock'] as const;
/** The greatest fanout in each row of the histogram. */
const STEPS = [1, 2, 3, 4, 10, 50, 100, 500, Infinity];

interface Column {
  readonly title: string;
  cell(net: FlatNet): string;
}

const fanoutOf = ({ loads, ports }: FlatNet): number =>
  loads.length + ports.filter(({ direction }) => direction === 'out').length;

function loadType(part: Part, load: FlatPin): (typeof LOAD_TYPES)[number] {
  if (isClockLoad(part.library, load)) return 'Clock';
  const { enable, reset } = controlsOf(part, load.cell) ?? {};
  const { name, net } = load;
  if (net.name === enable && /^(C?E|GE|WE)$/.test(name)) return 'Clock Enable';
  return net.name === reset && /^(R|S|CLR|PRE)$/.test(name) ? 'Set/Reset' : 'Data & Other';
}

function typeColumns(part: Part): Column[] {
  return LOAD_TYPES.map((title) => ({
    title,
    cell(net) {
      const ports = title === 'Data & Other' ? fanoutOf(net) - net.loads.length : 0;
      return String(ports + net.loads.filter((load) => loadType(part, load) === title).length);
    },
  }));
}

function timingColumns(design: Design, part: Part): Column[] {
  const analysis = analyse(design, part);
  const { firstIn, endIn, isWire } = analysis.graph;
  const delays = analysis.delays.byView[viewOf('slow', true)];
  const time = (value: number): string => (Number.isFinite(value) ? nanoseconds(3)(value) : 'inf');
  const slacks = pinSlacks(analysis, 'setup');
  const slack = ({ drivers, ports }: FlatNet): number =>
    Math.min(...analysis.graph.nodesOf([...drivers, ...ports]).map((node) => slacks[node]));
  const delay = ({ loads }: FlatNet): number => {
    let worst = 0;
    for (const { index } of loads)
      for (let edge = firstIn[index]; edge < endIn[index]; edge++)
        if (isWire[edge]) worst = Math.max(worst, delays[edge]);
    return worst;
  };
  return [
    { title: 'Worst Slack(ns)', cell: (net) => time(slack(net)) },
    { title: 'Worst Delay(ns)', cell: (net) => time(delay(net)) },
  ];
}

/** A column for each place that holds a load of one of the nets. */
function placeColumns(nets: readonly FlatNet[], placeOf: (cell: string) => string): Column[] {
  const loads = new Map(nets.map((net) => [net, groupBy(net.loads, ({ cell }) => placeOf(cell.name))]));
  const places = new Set([...loads.values()].flatMap((own) => [...own.keys()]));
  return [...places]
    .sort()
    .map((title) => ({ title, cell: (net) => String(loads.get(net)?.get(title)?.length ?? 0) }));
}

function histogram(nets: readonly FlatNet[]): string[] {
  const body = STEPS.map((most, at) => {
    const least = (STEPS[at - 1] ?? 0) + 1;
    const count = nets.filter((net) => fanoutOf(net) >= least && fanoutOf(net) <= most).length;
    const label = most === Infinity ? `>${least - 1}` : most === least ? `${most}` : `${least}-${most}`;
    return [label, String(count), ((100 * count) / (nets.length || 1)).toFixed(2)];
  });
  return boxedTable(
    ['Fanout', 'Nets', '%'],
    [...body, ['ALL', String(nets.length), nets.length > 0 ? '100.00' : '0.00']],
    1,
    true,
  );
}

/** The nets that a pin of the cells is on, or that lead to the registers of the clocks. */
function chosenNets(design: Design, part: Part, { cells, clocks }: z.output<typeof OPTIONS>): FlatNet[] {
  const flat = flatten(design.netlist, part.library);
  const onCells = cells && new Set(chosenCells(design, cells).flatMap(({ pins }) => Object.values(pins)));
  const analysis = clocks && analyse(design, part);
  const clocked = new Set<number>();
  if (analysis) {
    const { graph, network } = analysis;
    const isChosen = (node: number): boolean =>
      network.at(node).some(({ clock }) => clocks.some(({ name }) => name === clock.name));
    for (const { clock, node } of graph.checks) if (isChosen(clock)) clocked.add(clock).add(node);
    // A set visits what is added to it on the way.
    for (const node of clocked)
      for (let edge = graph.firstIn[node]; edge < graph.endIn[node]; edge++) clocked.add(graph.from[edge]);
  }
  return flat.nets.filter(
    ({ name, loads }) =>
      !isConstant(name) &&
      (onCells?.has(name) ?? true) &&
      (!analysis || loads.some(({ index }) => clocked.has(index))),
  );
}

const limit = (description: string): z.ZodOptional<z.ZodInt> =>
  z.int().min(0).optional().describe(description);

const OPTIONS = z.object({
  ascending: flag('List the nets from the lowest of those fanouts to the highest.'),
  timing: flag('Add the worst setup slack through each net, and its worst delay.'),
  histogram: flag('Count the nets by their fanout, in place of a list.'),
  loadTypes: flag('Count the loads of each net by what their pins do.'),
  clockRegions: flag('Count the loads of each net by clock region, once they are placed.'),
  slr: flag('Count the loads of each net by die, once they are placed. Each part has one.'),
  maxNets: z.int().min(1).default(10).describe('How many nets to list.'),
  minFanout: limit('Only nets with at least this many loads. Default: 1.'),
  maxFanout: limit('Only nets with at most this many loads.'),
  fanoutGreaterThan: limit('Only nets with more loads than this.'),
  fanoutLesserThan: limit('Only nets with fewer loads than this.'),
  cells: objectList('Only the nets of these cells and of what lies under them.', ['cell']),
  clocks: objectList('Only the nets that lead to the registers of these clocks.', ['clock']),
});

export const reportHighFanoutNets = defineReport({
  name: 'report_high_fanout_nets',
  summary: 'Reports the nets that have the most loads.',
  differs: 'It has no -format, and -cells takes no BELs.',
  needs: 'netlist',
  cacheable: true,
  options: OPTIONS,
  render(design, options, context) {
    const part = context.part(design.part);
    const {
      minFanout = 1,
      maxFanout = Infinity,
      fanoutGreaterThan = -1,
      fanoutLesserThan = Infinity,
    } = options;
    const [least, most] = [
      Math.max(minFanout, fanoutGreaterThan + 1),
      Math.min(maxFanout, fanoutLesserThan - 1),
    ];
    const all = chosenNets(design, part, options).filter(
      (net) => fanoutOf(net) >= least && fanoutOf(net) <= most,
    );
    const nets = all.toSorted((a, b) => fanoutOf(b) - fanoutOf(a)).slice(0, options.maxNets);
    if (options.ascending) nets.sort((a, b) => fanoutOf(a) - fanoutOf(b));

    const isPlaced = reached(design, 'placed');
    const regionOf = (cell: string): string => {
      const relation = objectsOf(design, part).relations.clock_region?.cell;
      if (relation) return relation(cell, {}).at(0) ?? 'None';
      throw new WeftError(
        'Report 1-2',
        `report_high_fanout_nets cannot take -clock_regions: ${part.name} has none.`,
      );
    };
    if (!isPlaced && (options.clockRegions || options.slr))
      context.log.warning(
        'Report 1-3',
        'report_high_fanout_nets counts no loads by place, since the design is not placed.',
      );
    const columns = [
      ...(options.timing ? timingColumns(design, part) : []),
      ...(options.loadTypes ? typeColumns(part) : []),
      ...(options.clockRegions && isPlaced ? placeColumns(nets, regionOf) : []),
      ...(options.slr && isPlaced ? placeColumns(nets, () => 'SLR0') : []),
    ];
    const body = nets.map((net) => [
      net.name,
      String(fanoutOf(net)).padStart('Fanout'.length),
      net.drivers.at(0)?.cell.type ?? (net.ports.some(({ direction }) => direction !== 'out') ? 'PORT' : ''),
      ...columns.map((column) => column.cell(net)),
    ]);
    const titles = ['Net Name', 'Fanout', 'Driver Type', ...columns.map(({ title }) => title)];
    const section: Section = options.histogram
      ? { title: 'Histogram', lines: histogram(all) }
      : { title: 'Summary', lines: boxedTable(titles, body, 3) };
    return [
      ...header('report_high_fanout_nets', design),
      'High Fan-out Nets Information',
      '',
      ...numbered([section]),
    ].join('\n');
  },
});

import { geometricMean, table } from './figures.ts';
import type { FlowName, Measurement, Result } from './runs.ts';

/** Below this many cells, a run is mostly the start of the process. */
const LARGE = 1000;

/** Undefined unless each seed succeeded: a mean of the survivors would flatter the tool. */
function measurements({ runs }: Result, flow: FlowName): Measurement[] | undefined {
  const good = runs[flow]?.flatMap((run) => ('failure' in run ? [] : [run]));
  return good?.length === runs[flow]?.length ? good : undefined;
}

type Field = 'seconds' | 'megahertz' | 'megabytes';

function figure(result: Result, flow: FlowName, field: Field): number {
  const values = measurements(result, flow)?.map((run) => run[field]) ?? [NaN];
  return field === 'megabytes' ? Math.max(...values) : geometricMean(values);
}

export const speedUp = (result: Result, flow: FlowName): number =>
  figure(result, 'nextpnr', 'seconds') / figure(result, flow, 'seconds');

export const gain = (result: Result, flow: FlowName, peer: FlowName = 'nextpnr'): number =>
  figure(result, flow, 'megahertz') / figure(result, peer, 'megahertz');

const cellsOf = (result: Result): number | undefined =>
  measurements(result, 'nextpnr')?.[0].cells ?? measurements(result, 'weft')?.[0].cells;

interface Column {
  title: string;
  /** It is left out unless all of these ran. A column of two is a ratio, and has a mean. */
  flows: FlowName[];
  digits: number;
  of(result: Result): number;
}

const plain = (title: string, flow: FlowName, field: Field, digits = 1): Column => {
  return { title, flows: [flow], digits, of: (result) => figure(result, flow, field) };
};
const ratio = (title: string, flows: FlowName[], of: Column['of']): Column => {
  return { title, flows, digits: 2, of };
};
const againstPeer = (name: string, flow: FlowName): Column[] => [
  plain(`${name} s`, flow, 'seconds'),
  ratio('Speed', [flow, 'nextpnr'], (result) => speedUp(result, flow)),
  plain(`${name} MHz`, flow, 'megahertz'),
  ratio('Fmax', [flow, 'nextpnr'], (result) => gain(result, flow)),
];

const COLUMNS: Column[] = [
  plain('nextpnr s', 'nextpnr', 'seconds'),
  plain('nextpnr MHz', 'nextpnr', 'megahertz'),
  ...againstPeer('Weft', 'weft'),
  ...againstPeer('High', 'high'),
  plain('Weft MB', 'weft', 'megabytes', 0),
  ratio(
    'Memory',
    ['weft', 'nextpnr'],
    (result) => figure(result, 'weft', 'megabytes') / figure(result, 'nextpnr', 'megabytes'),
  ),
  plain('Second MHz', 'second', 'megahertz'),
  ratio('Fmax', ['weft', 'second'], (result) => gain(result, 'weft', 'second')),
];

/** Weft's critical path against the judge's, in the run where they differ most. */
export function pathError(results: readonly Result[]): string[] {
  const errors = results.flatMap(({ name, runs }) =>
    Object.values(runs)
      .flat()
      .flatMap((run) =>
        'failure' in run || !run.ownMegahertz ? [] : { name, error: run.megahertz / run.ownMegahertz - 1 },
      ),
  );
  if (errors.length === 0) return [];
  const { name, error } = errors.reduce((a, b) => (Math.abs(b.error) > Math.abs(a.error) ? b : a));
  const percent = `${error < 0 ? '' : '+'}${(100 * error).toFixed(1)}%`;
  return [`Weft's own critical path is furthest from the judge's on ${escaped(name)}: ${percent}.`];
}

const escaped = (text: string): string => text.replace(/[\\|*_`<>[\]&]/g, '\\$&').replace(/\s/g, ' ');

export function markdown(results: readonly Result[]): string {
  const columns = COLUMNS.filter(({ flows }) => flows.every((flow) => results[0]?.runs[flow]));
  const rows = results.map((result) => [
    escaped(result.name),
    String(cellsOf(result) ?? '-'),
    ...columns.map(({ of, digits, flows }) =>
      Number.isNaN(of(result)) ? (flows.length > 1 ? '-' : 'failed') : of(result).toFixed(digits),
    ),
  ]);
  const whole = results.filter((result) => columns.every(({ of }) => !Number.isNaN(of(result))));
  const large = whole.filter((result) => (cellsOf(result) ?? 0) > LARGE);
  const means = (title: string, some: readonly Result[]): string[] => [
    title,
    '',
    ...columns.map(({ of, flows }) => (flows.length > 1 ? geometricMean(some.map(of)).toFixed(2) : '')),
  ];
  if (whole.length > 0 && columns.some(({ flows }) => flows.length > 1)) {
    rows.push(means(`Mean of ${whole.length}`, whole));
    if (large.length > 0 && large.length < whole.length)
      rows.push(means(`Mean of ${large.length} over ${LARGE} cells`, large));
  }
  return table(['Design', 'Cells', ...columns.map(({ title }) => title)], rows, 1);
}

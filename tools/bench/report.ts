import type { FlowName, Measurement } from './flows.ts';

export type Run = { seed: number } & (Measurement | { failure: string });

export interface Result {
  name: string;
  part: string;
  megahertz: number;
  runs: Partial<Record<FlowName, Run[]>>;
}

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Undefined unless each seed succeeded: a mean of the survivors would flatter the tool. */
function measurements(runs: readonly Run[] = []): Measurement[] | undefined {
  const good = runs.flatMap((run) => ('failure' in run ? [] : [run]));
  return good.length > 0 && good.length === runs.length ? good : undefined;
}

export const hasFailure = ({ runs }: Result): boolean =>
  Object.values(runs).some((list) => list.some((run) => 'failure' in run));

const METRICS: { title: string; digits: number; of(runs: Measurement[]): number }[] = [
  { title: 's', digits: 1, of: (runs) => geometricMean(runs.map((run) => run.seconds)) },
  { title: 'MB', digits: 0, of: (runs) => Math.max(...runs.map((run) => run.megabytes)) },
  { title: 'MHz', digits: 1, of: (runs) => geometricMean(runs.map((run) => 1000 / run.icetime)) },
];

/** Weft's critical path against icetime's, for the seed where they differ most. */
function pathError(runs: readonly Measurement[] = []): string {
  const errors = runs.flatMap(({ ownPath, icetime }) =>
    ownPath === undefined ? [] : [ownPath / icetime - 1],
  );
  if (errors.length === 0) return '-';
  const worst = errors.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return `${worst < 0 ? '' : '+'}${(100 * worst).toFixed(1)}%`;
}

const escaped = (text: string): string => text.replace(/[\\|*_`<>[\]&]/g, '\\$&').replace(/\s/g, ' ');

/** The first `names` columns are aligned left, and the figures right. */
export function table(header: readonly string[], rows: readonly string[][], names: number): string {
  const widths = header.map((title, i) => Math.max(title.length, ...rows.map((row) => row[i].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, i) => (i < names ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join(' | ')} |`;
  const rule = widths.map((width, i) => '-'.repeat(width - 1) + (i < names ? '-' : ':'));
  return [header, rule, ...rows].map(line).join('\n');
}

export function markdown(results: readonly Result[]): string {
  const ratios = METRICS.map((): number[] => []);
  const rows = results.map(({ name, part, runs }) => {
    const [ours, theirs] = [measurements(runs.weft), measurements(runs.nextpnr)];
    const figures = METRICS.flatMap((metric, i) => {
      const figure = (list?: Measurement[], tried?: Run[]): string =>
        list ? metric.of(list).toFixed(metric.digits) : tried ? 'failed' : '-';
      const ratio = ours && theirs && metric.of(ours) / metric.of(theirs);
      if (ratio !== undefined) ratios[i].push(ratio);
      return [figure(ours, runs.weft), figure(theirs, runs.nextpnr), ratio?.toFixed(2) ?? '-'];
    });
    return [escaped(name), escaped(part), String(theirs?.[0].logicCells ?? '-'), ...figures, pathError(ours)];
  });
  if (ratios[0].length > 0) {
    const means = ratios.flatMap((list) => ['', '', geometricMean(list).toFixed(2)]);
    rows.push([`Geometric mean of ${ratios[0].length}`, '', '', ...means, '']);
  }

  const titles = METRICS.flatMap(({ title }) => [`Weft ${title}`, `nextpnr ${title}`, 'Ratio']);
  const header = ['Design', 'Part', 'Cells', ...titles, 'Path vs icetime'];
  return [
    table(header, rows, 2),
    '',
    'Time is from netlist to bitstream, and Fmax is by `icetime -i`: both are geometric means over the seeds.',
    'Memory is the highest peak. Ratios are Weft over nextpnr, and cells are logic cells as nextpnr packs them.',
    "The last column is Weft's own critical path against icetime's, for the seed where they differ most.",
  ].join('\n');
}

import { groupBy, type CheckKind } from '@weft/ir';
import {
  isConstrained,
  totalSlack,
  type Clock,
  type Endpoint,
  type Requirement,
  type SlackTotals,
} from '@weft/sta';
import { underlined, type Nanoseconds } from '../layout.ts';
import { isSynchronous, kinship } from './clock-relations.ts';
import { byText, defineTimingReport, significantDigits } from './document.ts';
import { cellsOption, endpointsOf, modeOptions, modesOf } from './path-query.ts';

interface Figures extends SlackTotals {
  /** Of the worst path. */
  readonly edges?: string;
  readonly requirement?: number;
}

interface Interaction extends Partial<Record<CheckKind, Figures>> {
  readonly from: string;
  readonly to: string;
  readonly classification: string;
  readonly constraints: string;
}

function figuresOf(ends: readonly Endpoint[]): Figures {
  const totals = totalSlack(ends);
  const worst = ends.find((end) => isConstrained(end) && end.slack === totals.worst)?.requirement;
  return {
    ...totals,
    endpoints: new Set(ends.map(({ node }) => node)).size,
    edges: worst && `${worst.launch?.edge} - ${worst.capture?.edge}`,
    requirement: worst?.time,
  };
}

export const isDatapathOnly = ({ cut, exceptions }: Requirement): boolean =>
  [cut, ...exceptions].some((rule) => rule?.kind === 'max_delay' && rule.datapathOnly);

function classify(
  from: Clock,
  to: Clock,
  ends: readonly Endpoint[],
): Pick<Interaction, 'classification' | 'constraints'> {
  const requirements = [...new Set(ends.map(({ requirement }) => requirement))];
  const ignored = (constraints: string): ReturnType<typeof classify> => ({
    classification: 'Ignored',
    constraints,
  });
  const { cut: first } = requirements[0];
  if (first?.kind === 'clock_groups')
    return ignored(first.relation === 'asynchronous' ? 'Asynchronous Groups' : 'Exclusive Groups');
  const live = requirements.filter(({ cut }) => cut?.kind !== 'false_path');
  if (live.length === 0) return ignored('False Path');
  if (live.every(isDatapathOnly)) return ignored('Max Delay Datapath Only');
  const kin = kinship(from, to);
  const timed = live.length < requirements.length ? 'Partial False Path' : 'Timed';
  return { classification: kin, constraints: isSynchronous(kin) ? timed : `${timed} (unsafe)` };
}

const LEAST_WIDTHS: Readonly<Record<string, number>> = {
  'From Clock': 12,
  'To Clock': 12,
  Endpoints: 11,
  Classification: 19,
  Constraints: 19,
};

/** Its titles take two lines, and scripts find the columns by the rule under them. */
function table(pairs: readonly Interaction[], modes: readonly CheckKind[], ns: Nanoseconds): string[] {
  type Column = readonly [
    upper: string,
    lower: string,
    cell: (pair: Interaction) => string | undefined,
    isNumber?: boolean,
  ];
  const time = (value: number | undefined): string => (value === undefined ? '' : ns(value));
  const columns: Column[] = [
    ['', 'From Clock', ({ from }) => from],
    ['', 'To Clock', ({ to }) => to],
    ...modes.flatMap((mode): Column[] => {
      const [worst, total] = mode === 'setup' ? ['WNS', 'TNS'] : ['WHS', 'THS'];
      return [
        [worst, 'Clock Edges', (pair) => pair[mode]?.edges],
        ['', `${worst}(ns)`, (pair) => time(pair[mode]?.worst), true],
        ['', `${total}(ns)`, (pair) => time(pair[mode]?.edges ? pair[mode].total : undefined), true],
        [`${total} Failing`, 'Endpoints', (pair) => String(pair[mode]?.failing ?? 0), true],
        [`${total} Total`, 'Endpoints', (pair) => String(pair[mode]?.endpoints ?? 0), true],
        [`${worst} Path`, 'Requirement(ns)', (pair) => time(pair[mode]?.requirement), true],
      ];
    }),
    ['Clock-Pair', 'Classification', ({ classification }) => classification],
    ['Inter-Clock', 'Constraints', ({ constraints }) => constraints],
  ];
  const laidOut = columns.map(([upper, lower, cell, isNumber]) => {
    const texts = [lower, ...pairs.map((pair) => cell(pair) ?? '')];
    const width = Math.max(LEAST_WIDTHS[lower] ?? 0, upper.length, ...texts.map(({ length }) => length));
    const [title, ...body] = texts.map((text) => (isNumber ? text.padStart(width) : text.padEnd(width)));
    return [upper.padEnd(width), title, '-'.repeat(width), ...body];
  });
  return laidOut[0].map((_, row) =>
    laidOut
      .map((column) => column[row])
      .join('  ')
      .trimEnd(),
  );
}

export const reportClockInteraction = defineTimingReport({
  name: 'report_clock_interaction',
  summary: 'Reports each pair of clocks that paths join, and whether timing those paths is safe.',
  title: 'Clock Interaction Report',
  options: { ...modeOptions, significantDigits: significantDigits(2), cells: cellsOption },
  gather({ analysis }, options) {
    const ends = modesOf(options, 'max')
      .flatMap((mode) => endpointsOf(analysis, {}, mode, options.cells))
      .filter(
        ({ requirement: { launch, capture } }) => launch?.clock.constrained && capture?.clock.constrained,
      );
    const byLaunch = groupBy(ends, ({ requirement }) => requirement.launch?.clock as Clock);
    const pairs = [...byLaunch].flatMap(([from, launched]) =>
      [...groupBy(launched, ({ requirement }) => requirement.capture?.clock as Clock)].map(
        ([to, own]): Interaction => ({
          from: from.name,
          to: to.name,
          ...Object.fromEntries(
            [...groupBy(own, ({ mode }) => mode)].map(([mode, checked]) => [mode, figuresOf(checked)]),
          ),
          ...classify(from, to, own),
        }),
      ),
    );
    return { pairs: pairs.sort(byText(({ from, to }) => `${from} ${to}`)) };
  },
  write: ({ pairs }, options, ns) => [
    ...underlined('Clock Interaction Table'),
    ...table(pairs, modesOf(options, 'max'), ns),
    '',
  ],
});

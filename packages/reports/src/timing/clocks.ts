import type { SourceLocation } from '@weft/ir';
import { objectList } from '@weft/pipeline';
import { rulesOf, type Analysis, type Clock } from '@weft/sta';
import { plainTable, type Nanoseconds } from '../layout.ts';
import { defineTimingReport, significantDigits } from './document.ts';

const ATTRIBUTES = {
  P: 'Propagated',
  G: 'Generated',
  A: 'Auto-derived',
  R: 'Renamed',
  V: 'Virtual',
  I: 'Inverted',
};

interface ClockRecord {
  readonly name: string;
  readonly period: number;
  readonly waveform: readonly number[];
  readonly attributes: readonly string[];
  readonly sources: readonly string[];
  readonly master?: {
    readonly clock: string;
    readonly source: string;
    /** This clock's period over its master's. */
    readonly ratio: number;
    readonly edges?: readonly number[];
    readonly edgeShift?: readonly number[];
  };
  readonly inputJitter?: number;
  readonly source?: SourceLocation;
}

function clockRecord({ graph, network, latencies, model }: Analysis, clock: Clock): ClockRecord {
  const { name, period, waveform, sources, generated, master, rule } = clock;
  const made = rule && 'kind' in rule ? rule : undefined;
  const flags: Record<keyof typeof ATTRIBUTES, unknown> = {
    P: sources.length > 0 && !latencies.isIdeal(network.origin(clock)),
    G: generated,
    A: generated && !made?.masterPin,
    R: made && !made.masterPin,
    V: sources.length === 0,
    I: made?.invert,
  };
  return {
    name,
    period,
    waveform,
    attributes: Object.entries(flags).flatMap(([letter, isSet]) => (isSet ? letter : [])),
    sources: sources.map((node) => graph.name(node)),
    master: master && {
      clock: master.clock.name,
      source: graph.name(master.node),
      ratio: period / master.clock.period,
      edges: made?.edges,
      edgeShift: made?.edgeShift,
    },
    inputJitter: rulesOf(model.rules, 'input_jitter').findLast(({ clocks }) => clocks.includes(name))?.jitter,
    source: rule?.source,
  };
}

function generatedLines({ name, master, sources }: ClockRecord, ns: Nanoseconds): string[] {
  if (!master) return [];
  const { ratio, edges, edgeShift } = master;
  const round = (value: number): number => Number(value.toFixed(6));
  const fields = {
    'Generated Clock': name,
    'Master Source': master.source,
    'Master Clock': master.clock,
    ...(edges
      ? { Edges: `{${edges.join(' ')}}` }
      : ratio > 1
        ? { 'Divide By': round(ratio) }
        : { 'Multiply By': round(1 / ratio) }),
    ...(edgeShift ? { 'Edge Shifts(ns)': `{${edgeShift.map(ns).join(' ')}}` } : {}),
    'Generated Sources': `{${sources.join(' ')}}`,
  };
  return [...Object.entries(fields).map(([key, value]) => `${key.padEnd(20)}: ${value}`), ''];
}

export const reportClocks = defineTimingReport({
  name: 'report_clocks',
  summary: 'Reports the clocks, with their waveforms and where they come from.',
  title: 'Clock Report',
  options: {
    significantDigits: significantDigits(),
    clocks: objectList('', ['clock']).meta({
      description: 'Only these clocks.',
      objects: ['clock'],
      positional: true,
    }),
  },
  gather: ({ analysis }, { clocks }) => ({
    clocks: analysis.network.clocks
      .filter(
        ({ name, constrained }) => constrained && (clocks?.some((asked) => asked.name === name) ?? true),
      )
      .map((clock) => clockRecord(analysis, clock)),
  }),
  write({ clocks }, _options, ns) {
    const rule = '='.repeat(52);
    const section = (title: string, lines: string[]): string[] =>
      lines.length > 0 ? ['', rule, title, rule, '', ...lines] : [];
    const rows = clocks.map(({ name, period, waveform, attributes, sources }) => [
      name,
      ns(period),
      `{${waveform.map(ns).join(' ')}}`,
      attributes.join(','),
      `{${sources.join(' ')}}`,
    ]);
    const jitters = clocks.flatMap(({ name, inputJitter }) =>
      inputJitter === undefined ? [] : [[name, ns(inputJitter)]],
    );
    return [
      'Attributes',
      ...Object.entries(ATTRIBUTES).map(([letter, meaning]) => `  ${letter}: ${meaning}`),
      '',
      ...plainTable(['Clock', 'Period(ns)', 'Waveform(ns)', 'Attributes', 'Sources'], rows, 5).toSpliced(
        1,
        1,
      ),
      ...section(
        'Generated Clocks',
        clocks.flatMap((clock) => generatedLines(clock, ns)),
      ),
      ...section('User Jitter', jitters.length > 0 ? plainTable(['Clock', 'Jitter(ns)'], jitters) : []),
    ];
  },
});

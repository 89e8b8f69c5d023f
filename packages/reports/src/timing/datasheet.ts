import { groupBy, type CheckKind, type Edge } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { CORNERS, isConstrained, type Analysis } from '@weft/sta';
import { z } from 'zod';
import { plainTable, type Nanoseconds } from '../layout.ts';
import { byText, defineTimingReport, significantDigits } from './document.ts';
import {
  inputTimes,
  outputTimes,
  portToPortTimes,
  type ClockedPort,
  type Figures,
  type PortToPort,
} from './port-timing.ts';

interface ClockToClock {
  readonly from: string;
  readonly fromEdge: Edge;
  readonly to: string;
  readonly toEdge: Edge;
  /** The least time between the two edges that the paths allow. */
  readonly setup: number;
}

export interface Datasheet {
  readonly inputs: readonly ClockedPort[];
  readonly outputs: readonly ClockedPort[];
  readonly combinational: readonly PortToPort[];
  readonly betweenClocks: readonly ClockToClock[];
}

function betweenClocks(analysis: Analysis): ClockToClock[] {
  const found = new Map<string, ClockToClock>();
  for (const { requirement, end, slack = 0 } of analysis.all('setup').filter(isConstrained)) {
    const { launch, capture, time = 0, kind } = requirement;
    if (!launch || !capture || kind === 'port' || !end.check) continue;
    const key = `${launch.id} ${capture.id}`;
    const setup = Math.max(time - slack, found.get(key)?.setup ?? -Infinity);
    found.set(key, {
      from: launch.clock.name,
      fromEdge: launch.edge,
      to: capture.clock.name,
      toEdge: capture.edge,
      setup,
    });
  }
  return [...found.values()].sort(byText(({ from, to }) => `${from} ${to}`));
}

export function datasheetOf(analysis: Analysis, sortBy: 'clock' | 'port' = 'clock'): Datasheet {
  const order = byText<ClockedPort>(({ reference, port }) =>
    sortBy === 'clock' ? `${reference} ${port}` : `${port} ${reference}`,
  );
  return {
    inputs: inputTimes(analysis).sort(order),
    outputs: outputTimes(analysis).sort(order),
    combinational: portToPortTimes(analysis),
    betweenClocks: betweenClocks(analysis),
  };
}

export function datasheetLines(sheet: Datasheet, allCorners: boolean, ns: Nanoseconds): string[] {
  /** The cells of one row at the worse corner of each figure, or of a row for each corner. */
  const cells = (figures: Figures, holdIsLeast: boolean): string[][] => {
    const worse = (mode: CheckKind): 'slow' | 'fast' =>
      figures[mode].slow >= figures[mode].fast !== (mode === 'hold' && holdIsLeast) ? 'slow' : 'fast';
    return (allCorners ? CORNERS : [undefined]).map((given) =>
      (['setup', 'hold'] as const).flatMap((mode) => {
        const corner = given ?? worse(mode);
        return [ns(figures[mode][corner]), corner.toUpperCase()];
      }),
    );
  };
  const section = (title: string, titles: string[], rows: string[][], textColumns: number): string[] =>
    rows.length > 0 ? [title, '', ...plainTable(titles, rows, textColumns), ''] : [];
  const clocked = (ports: readonly ClockedPort[], holdIsLeast: boolean): string[][] =>
    ports.flatMap((each) => {
      const { reference, port, clock, edge } = each;
      return cells(each, holdIsLeast).map((row) => [reference, port, `${clock} (${edge[0]})`, ...row]);
    });
  const skews = (ports: readonly ClockedPort[], direction: string): string[][] =>
    [
      ...groupBy(
        ports.filter(({ bus }) => bus),
        ({ bus, clock, edge }) => `${bus} ${clock} ${edge}`,
      ).values(),
    ].map((bits) => {
      const [{ bus = '', clock, edge }] = bits;
      const spreads = CORNERS.map((corner) => bits.map(({ setup }) => setup[corner])).map(
        (times) => Math.max(...times) - Math.min(...times),
      );
      return [bus, direction, `${clock} (${edge[0]})`, String(bits.length), ns(Math.max(...spreads))];
    });
  const delays = ['Max Delay(ns)', 'Process Corner', 'Min Delay(ns)', 'Process Corner'];
  const lines = [
    ...section(
      'Input Ports Setup/Hold',
      [
        'Reference Clock',
        'Input Port',
        'Internal Clock',
        'Setup(ns)',
        'Process Corner',
        'Hold(ns)',
        'Process Corner',
      ],
      clocked(sheet.inputs, false),
      3,
    ),
    ...section(
      'Output Ports Clock-to-out',
      ['Reference Clock', 'Output Port', 'Internal Clock', ...delays],
      clocked(sheet.outputs, true),
      3,
    ),
    ...section(
      'Combinational Delays',
      ['From Port', 'To Port', ...delays],
      sheet.combinational.flatMap((path) => cells(path, true).map((row) => [path.from, path.to, ...row])),
      2,
    ),
    ...section(
      'Setup between Clocks',
      ['Source Clock', 'Destination Clock', 'Edges', 'Setup(ns)'],
      sheet.betweenClocks.map(({ from, to, fromEdge, toEdge, setup }) => [
        from,
        to,
        `${fromEdge} - ${toEdge}`,
        ns(setup),
      ]),
      3,
    ),
    ...section(
      'Bus Skew',
      ['Bus', 'Direction', 'Internal Clock', 'Bits', 'Skew(ns)'],
      [...skews(sheet.inputs, 'in'), ...skews(sheet.outputs, 'out')],
      3,
    ),
  ];
  return lines.length > 0 ? lines : ['No port has a path to another, or to a register with a clock.', ''];
}

export const reportDatasheet = defineTimingReport({
  name: 'report_datasheet',
  summary: 'Reports the setup, hold and clock-to-out times of the ports.',
  title: 'Data Sheet Report',
  options: {
    significantDigits: significantDigits(),
    sortBy: z.enum(['clock', 'port']).default('clock').describe('The order of the rows.'),
    showAllCorners: flag('Give a row for each corner, not only the worse.'),
  },
  gather: ({ analysis }, { sortBy }) => datasheetOf(analysis, sortBy),
  write: (sheet, { showAllCorners }, ns) => datasheetLines(sheet, showAllCorners, ns),
});

import { controlSetKey, placedSlot, type ControlSet, type Part } from '@weft/device';
import { groupBy, reached, rows, type Cell, type Design } from '@weft/ir';
import { defineReport, flag, objectList } from '@weft/pipeline';
import { z } from 'zod';
import { chosenCells, controlsOf } from './cells.ts';
import { boxedTable, header, numbered, type Section } from './layout.ts';

/** In a 7-series slice, and in an iCE40 logic tile. */
const REGISTERS_PER_SITE = 8;
const FANOUT_STEPS = [0, 4, 6, 8, 10, 12, 14, 16];
const SORT_KEYS = { clk: 'clock', clkEn: 'enable', set: 'reset' } as const;

interface Load {
  readonly controls: ControlSet;
  /** Absent until it is placed. */
  readonly site?: number;
}

function loadsOf(design: Design, part: Part, cells: readonly Cell[]): Load[] {
  const sites = new Map<string, number>();
  for (const pack of reached(design, 'placed') ? rows(design.packs) : []) {
    const { geometry } = part.device();
    const site = geometry.slotSite[placedSlot(design, geometry, pack.name)];
    for (const cell of Object.values(pack.cells)) sites.set(cell, site);
  }
  return cells.flatMap((cell) => {
    const controls = controlsOf(part, cell);
    return controls ? [{ controls, site: sites.get(cell.name) }] : [];
  });
}

const siteCount = (loads: readonly Load[]): number => new Set(loads.flatMap(({ site }) => site ?? [])).size;
const registersOf = (loads: readonly Load[]): Load[] => loads.filter(({ controls }) => controls.register);
const counted = (titles: readonly string[], body: readonly (readonly [string, number])[]): string[] =>
  boxedTable(
    titles,
    body.map(([label, count]) => [label, String(count)]),
    1,
    true,
  );

function summary(sets: readonly Load[][]): string[] {
  const spare = (loads: readonly Load[]): number => -registersOf(loads).length & (REGISTERS_PER_SITE - 1);
  // Vivado has given the total under both of the first two names. Weft replicates no control signal.
  return counted(
    ['Status', 'Count'],
    [
      ['Number of unique control sets', sets.length],
      ['Total control sets', sets.length],
      ['   Minimum number of control sets', sets.length],
      ['   Addition due to synthesis replication', 0],
      ['   Addition due to physical synthesis replication', 0],
      [
        'Unused register locations in slices containing registers',
        sets.reduce((sum, set) => sum + spare(set), 0),
      ],
    ],
  );
}

function histogram(sets: readonly Load[][]): string[] {
  const bins = FANOUT_STEPS.map((low, i): [string, number] => {
    const high = FANOUT_STEPS.at(i + 1);
    const count = sets.filter(({ length }) => length >= low && length < (high ?? Infinity)).length;
    return [high === undefined ? `>= ${low}` : `>= ${low} to < ${high}`, count];
  });
  return counted(['Fanout', 'Control Sets'], [['Total control sets', sets.length], ...bins]);
}

function distribution(loads: readonly Load[]): string[] {
  const answer = (yes: boolean): string => (yes ? 'Yes' : 'No');
  const byKind = groupBy(registersOf(loads), ({ controls: { enable, reset, register } }) =>
    [enable, !register?.async && reset, register?.async && reset]
      .map((net) => answer(Boolean(net)))
      .join(' '),
  );
  const body = ['No No No', 'No No Yes', 'No Yes No', 'Yes No No', 'Yes No Yes', 'Yes Yes No'].map((kind) => {
    const registers = byKind.get(kind) ?? [];
    return [...kind.split(' '), String(registers.length), String(siteCount(registers))];
  });
  const titles = [
    'Clock Enable',
    'Synchronous Set/Reset',
    'Asynchronous Set/Reset',
    'Total Registers',
    'Total Slices',
  ];
  return boxedTable(titles, body, 3, true);
}

function details(sets: readonly Load[][], order: readonly (keyof typeof SORT_KEYS)[]): string[] {
  const compare = (a: readonly Load[], b: readonly Load[]): number => {
    for (const key of order) {
      const [left, right] = [a, b].map(([{ controls }]) => controls[SORT_KEYS[key]] ?? '');
      if (left !== right) return left < right ? -1 : 1;
    }
    return a.length - b.length;
  };
  const body = sets.toSorted(compare).map((loads) => {
    const { clock, inverted, enable = '', reset = '' } = loads[0].controls;
    const sites = siteCount(loads);
    const density = sites > 0 ? (loads.length / sites).toFixed(2) : '';
    return [(inverted ? '~' : ' ') + clock, enable, reset, String(sites), String(loads.length), density];
  });
  const titles = [
    'Clock Signal',
    'Enable Signal',
    'Set/Reset Signal',
    'Slice Load Count',
    'Bel Load Count',
    'Bels / Slice',
  ];
  return boxedTable(titles, body, 3, true);
}

export const reportControlSets = defineReport({
  name: 'report_control_sets',
  summary: 'Reports the combinations of clock, enable and reset that the registers use.',
  needs: 'netlist',
  cacheable: true,
  options: z
    .object({
      verbose: flag('List each control set.'),
      sortBy: z
        .array(z.enum(['clk', 'clkEn', 'set']))
        .optional()
        .describe('Order the list by these signals, and then by size.'),
      cells: objectList('Count only these cells and what lies under them.', ['cell']),
    })
    .refine(({ verbose, sortBy }) => verbose || !sortBy, '-sort_by needs -verbose'),
  render(design, options, context) {
    const loads = loadsOf(design, context.part(design.part), chosenCells(design, options.cells));
    const sets = [...groupBy(loads, ({ controls }) => controlSetKey(controls)).values()];
    const sections: Section[] = [
      { title: 'Summary', lines: summary(sets) },
      { title: 'Histogram', lines: histogram(sets) },
      { title: 'Flip-Flop Distribution', lines: distribution(loads) },
    ];
    if (options.verbose)
      sections.push({
        title: 'Detailed Control Set Information',
        lines: details(sets, options.sortBy ?? []),
      });
    return [
      ...header('report_control_sets', design),
      'Control Set Information',
      '',
      ...numbered(sections),
    ].join('\n');
  },
});

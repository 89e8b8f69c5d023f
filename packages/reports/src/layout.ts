// The layouts of Vivado's reports, which people's scripts parse.

import type { Design } from '@weft/ir';

const STATES: Readonly<Record<Design['stage'], string>> = {
  sources: 'Sources',
  rtl: 'Elaborated',
  netlist: 'Synthesized',
  packed: 'Packed',
  spread: 'Packed',
  placed: 'Fully Placed',
  routed: 'Routed',
};

export type Rows = readonly (readonly string[])[];

/** It has no date, so that equal designs give equal reports. */
export function header(command: string, { top, part, stage }: Design): string[] {
  const rule = '-'.repeat(84);
  const fields = { Command: command, Design: top, Device: part, 'Design State': STATES[stage] };
  return [
    rule,
    ...Object.entries(fields).map(([name, value]) => `| ${name.padEnd(12)} : ${value}`),
    rule,
    '',
  ];
}

/** Pads cells to their column's width. The first `textColumns` go to the left and the rest to the right. */
function aligned(rows: Rows, textColumns: number): { cells: string[][]; widths: number[] } {
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  const cells = rows.map((row) =>
    row.map((cell, column) =>
      column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]),
    ),
  );
  return { cells, widths };
}

export function boxedTable(
  titles: readonly string[],
  rows: Rows,
  textColumns = 1,
  centreTitles = false,
): string[] {
  const { cells, widths } = aligned([titles, ...rows], textColumns);
  if (centreTitles)
    cells[0] = titles.map((title, i) =>
      title.padStart((widths[i] + title.length + 1) >> 1).padEnd(widths[i]),
    );
  const rule = `+${widths.map((width) => '-'.repeat(width + 2)).join('+')}+`;
  const [head, ...body] = cells.map((row) => `| ${row.join(' | ')} |`);
  return [rule, head, rule, ...body, ...(body.length > 0 || !centreTitles ? [rule] : []), ''];
}

export function plainTable(titles: readonly string[], rows: Rows, textColumns = 1): string[] {
  const { cells } = aligned([titles, titles.map((title) => '-'.repeat(title.length)), ...rows], textColumns);
  return [...cells.map((row) => `${textColumns === 0 ? '    ' : ''}${row.join('  ')}`.trimEnd()), ''];
}

/** The rule under its titles shows how wide each column is. */
export function ruledTable(titles: readonly string[], rows: Rows, textColumns = titles.length): string[] {
  const { cells, widths } = aligned([titles, ...rows], textColumns);
  const rule = widths.map((width) => '-'.repeat(width));
  return [...cells.toSpliced(1, 0, rule).map((row) => row.join('  ').trimEnd()), ''];
}

export function underlined(title: string): string[] {
  return [title, '-'.repeat(title.length), ''];
}

export interface Section {
  readonly title: string;
  readonly lines: readonly string[];
  /** It is numbered as a part of the section before it. */
  readonly isPart?: boolean;
}

export function numbered(sections: readonly Section[], withContents = true): string[] {
  let count = 0;
  const titles = sections.map(({ title, isPart }) => `${isPart ? `${count}.1` : `${++count}.`} ${title}`);
  return [
    ...(withContents ? [...underlined('Table of Contents').slice(0, 2), ...titles, ''] : []),
    ...sections.flatMap(({ lines }, i) => [...underlined(titles[i]), ...lines]),
  ];
}

export function banner(title: string): string[] {
  const rule = '-'.repeat(96);
  return [rule, `| ${title}`, `| ${'-'.repeat(title.length)}`, rule, ''];
}

/** Formats picoseconds as nanoseconds. A negative time keeps its sign however small it is. */
export type Nanoseconds = (picoseconds: number) => string;

export function nanoseconds(digits: number): Nanoseconds {
  return (picoseconds) => (picoseconds / 1000).toFixed(digits);
}

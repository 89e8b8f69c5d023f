import type { Command } from './command.ts';
import { differenceOf } from './differences.ts';
import type { Parameter } from './parameters.ts';
import { referenceCategories } from './vivado-names.ts';

/** How a parameter is written, such as `-period number`. */
export function spelling({ flag, type, isList, meta }: Parameter): string {
  if (meta.positional) return isList ? `${flag}...` : flag;
  if (type === 'switch') return `-${flag}`;
  if (type === 'objects') return `-${flag} objects`;
  return `-${flag} ${isList && !meta.repeat ? 'list' : type === 'number' ? 'number' : 'value'}`;
}

export function sentence(text: string): string {
  return text === '' || text.endsWith('.') ? text : `${text}.`;
}

export function explanation({ meta, choices, fallback, type, isList }: Parameter): string {
  const hasDefault = fallback !== undefined && fallback !== '' && type !== 'switch' && !isList;
  return [
    meta.description,
    choices ? `One of ${choices.join(', ')}` : '',
    hasDefault ? `Default: ${String(fallback)}` : '',
    meta.repeat ? 'May be repeated' : '',
    meta.noEffect ? `No effect: ${meta.noEffect}` : '',
  ]
    .filter((part) => part !== '')
    .map(sentence)
    .join(' ');
}

/** Options first, then positional arguments. */
export function inWrittenOrder(command: Command): Parameter[] {
  return command.parameters().toSorted((a, b) => Number(!!a.meta.positional) - Number(!!b.meta.positional));
}

export function commandSyntax(command: Command): string {
  const own = inWrittenOrder(command).filter(({ flag }) => flag !== 'verbose');
  const words = own.map((p) => (p.required ? spelling(p) : `[${spelling(p)}]`));
  return [command.name, '[-quiet] [-verbose]', ...words].join(' ');
}

export function alignedRows(rows: readonly (readonly string[])[]): string[] {
  const width = (column: number): number => rows.reduce((most, row) => Math.max(most, row[column].length), 0);
  const widths = rows[0]?.map((_, column) => width(column)) ?? [];
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

/** Two aligned columns, indented. */
export function columns(rows: readonly (readonly [string, string])[]): string {
  return alignedRows(rows)
    .map((line) => `  ${line}`)
    .join('\n');
}

/** For a command that the reference does not have. */
const CATEGORY_BY_NAME: readonly (readonly [RegExp, string])[] = [
  [/^report_|_msg(_|$)/, 'Report'],
  [/^(read|write)_|_checkpoint$/, 'FileIO'],
  [/^(get|all)_/, 'Object'],
  [/^rename_/, 'Netlist'],
  [/^set_bus_skew$/, 'SDC'],
];

/** As in Vivado, but that XDC holds just what Weft allows in such a file. */
export function categoriesOf({ name, inXdc }: Command): string[] {
  const listed = [...referenceCategories()].flatMap(([category, names]) =>
    category !== 'XDC' && names.includes(name) ? category : [],
  );
  if (inXdc) listed.push('XDC');
  const isInReference =
    referenceCategories().get('XDC')!.includes(name) || listed.some((category) => category !== 'XDC');
  if (isInReference && listed.length > 0) return listed;
  return [CATEGORY_BY_NAME.find(([pattern]) => pattern.test(name))?.[1] ?? 'Tools', ...listed];
}

/** The syntax, and a line for each argument. */
export function argumentHelp(command: Command): string {
  const own = inWrittenOrder(command).map((p) => [spelling(p), explanation(p)] as const);
  const common = [
    ['-quiet', 'Hide INFO and WARNING messages, and forgive a missing object.'],
    ['-verbose', 'Lift message limits.'],
  ] as const;
  const rows = [...own, ...common.filter(([flag]) => !own.some(([left]) => left === flag))];
  return `${command.name}: ${sentence(command.summary)}\n\nSyntax:\n  ${commandSyntax(command)}\n\nUsage:\n${columns(rows)}`;
}

export function commandHelp(command: Command): string {
  const difference = differenceOf(command);
  return [
    argumentHelp(command),
    ...(difference ? [`Differs from Vivado:\n  ${difference}`] : []),
    `Categories:\n  ${categoriesOf(command).join(', ')}`,
  ].join('\n\n');
}

import type { Command } from './command.ts';
import type { Parameter } from './parameters.ts';

/** How a parameter is written, such as `-period number`. */
export function spelling({ flag, type, isList, meta }: Parameter): string {
  if (meta.positional) return isList ? `${flag}...` : flag;
  if (type === 'switch') return `-${flag}`;
  if (type === 'objects') return `-${flag} objects`;
  return `-${flag} ${isList && !meta.repeat ? 'list' : type === 'number' ? 'number' : 'value'}`;
}

function sentence(text: string): string {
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

/** Two aligned columns. */
export function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}

export function commandHelp(command: Command): string {
  const rows = inWrittenOrder(command).map((p) => [spelling(p), explanation(p)] as const);
  const usage = rows.length > 0 ? `\n\nUsage:\n${columns(rows)}` : '';
  return `${command.name}: ${sentence(command.summary)}\n\nSyntax:\n  ${commandSyntax(command)}${usage}`;
}

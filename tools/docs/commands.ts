import { plugins } from '@weft/cli';
import { createContainer, createManager } from '@weft/pipeline';
import { Shell } from '@weft/tcl-frontend';
import { format, resolveConfig } from 'prettier';
import type { Command } from '../../packages/tcl-frontend/src/command.ts';
import { PARAMS } from '../../packages/tcl-frontend/src/commands/settings.ts';
import { explanation, inWrittenOrder, spelling } from '../../packages/tcl-frontend/src/help.ts';

export const PAGE = new URL('../../docs/commands.md', import.meta.url);

const INTRODUCTION = `# Commands

<!-- Generated from the option schemas by \`npm run docs\`. -->

These are the Vivado commands that Weft has. Any other is an error that names it.
In a shell, \`help\` lists them and \`COMMAND -help\` describes one.

- Options and positional arguments come in any order. An option may be cut to any start that no other
  has (\`-hier\`), and so may a command (\`get_pin\`). A positional argument may be given by its name (\`-file x.bin\`).
- A command that fails changes nothing. It prints its error at once, and a script may \`catch\` it.
- \`-quiet\` hides INFO and WARNING messages, and forgives a missing object or design in a query or a
  constraint. Unlike Vivado's, it forgives no other error, since the run could go on to a wrong bitstream.
- \`-verbose\` overrides \`-quiet\`. Weft has no message limits for it to lift.
- \`source\` takes \`-notrace\`, \`-quiet\` and \`-verbose\`, which have no effect: Weft echoes no sourced lines.
- A file argument is a name or a list of names. A name with spaces needs no extra braces.`;

function escape(text: string): string {
  return text.replace(/[\\|*<>_[\]$]/g, '\\$&');
}

function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  return [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function section(command: Command): string {
  const items = inWrittenOrder(command).map(
    (p) => `- \`${spelling(p)}\`${p.required ? ' (required)' : ''}: ${escape(explanation(p))}`,
  );
  const xdc = command.inXdc ? ' Allowed in an XDC file.' : '';
  return `## ${command.name}\n\n${escape(command.summary.replace(/\.$/, ''))}.${xdc}\n\n${items.join('\n')}`;
}

function idleOptions(commands: readonly Command[]): string {
  const items = commands.flatMap(({ name, parameters }) => {
    const flags = parameters().flatMap(({ flag, meta }) => (meta.noEffect ? [`\`-${flag}\``] : []));
    return flags.length > 0 ? [`- \`${name}\`: ${flags.join(', ')}`] : [];
  });
  const lead =
    'Each is accepted with an INFO, as it cannot change the result. Its entry above gives the reason.';
  return `## Options with no effect\n\n${lead}\n\n${items.join('\n')}`;
}

function params(): string {
  const rows = PARAMS.map(({ name, fallback, description, noEffect }) => [
    `\`${name}\``,
    String(fallback),
    `${description}.${noEffect ? ` No effect: ${noEffect}.` : ''}`,
  ]);
  return `## Parameters\n\nFor \`set_param\` and \`get_param\`.\n\n${table(['Name', 'Default', 'Meaning'], rows)}`;
}

/** The text of docs/commands.md. */
export async function commandsPage(): Promise<string> {
  const manager = createManager(createContainer(plugins));
  const { commands } = new Shell({ manager, host: { stdout() {}, stderr() {} }, version: '' });
  const text = [INTRODUCTION, ...commands.map(section), params(), idleOptions(commands)].join('\n\n');
  return format(text, { ...(await resolveConfig(PAGE)), parser: 'markdown' });
}

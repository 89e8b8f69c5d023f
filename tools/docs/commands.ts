import type { Command } from '@weft/tcl-frontend';
import { differenceOf } from '../../packages/tcl-frontend/src/differences.ts';
import { explanation, inWrittenOrder, sentence, spelling } from '../../packages/tcl-frontend/src/help.ts';
import { defaultOf, IDLE_AREAS, PARAMS } from '../../packages/tcl-frontend/src/tool-params.ts';
import { code, escape, table } from './markdown.ts';

const INTRODUCTION = `# Commands

<!-- Generated from the declarations by \`npm run docs\`. -->

These are the commands that Weft adds to Tcl. [Compatibility](compatibility.md) sets them beside Vivado's, and
[The shell](shell.md) has what they all share, such as shortened names, \`-quiet\`, \`-verbose\` and \`-help\`.
A file argument is a name or a list of names. A name with spaces needs no extra braces.`;

function section(command: Command): string {
  const items = inWrittenOrder(command).map(
    (p) => `- ${code(spelling(p))}${p.required ? ' (required)' : ''}: ${escape(explanation(p))}`,
  );
  const difference = differenceOf(command);
  const notes = [
    sentence(command.summary),
    command.inXdc && 'Allowed in an XDC file.',
    difference && `Unlike Vivado's: ${difference}`,
  ];
  return `## ${command.name}\n\n${escape(notes.filter(Boolean).join(' '))}\n\n${items.join('\n')}`;
}

function idleOptions(commands: readonly Command[]): string {
  const items = commands.flatMap(({ name, parameters }) => {
    const flags = parameters().flatMap(({ flag, meta }) => (meta.noEffect ? [code(`-${flag}`)] : []));
    return flags.length > 0 ? [`- ${code(name)}: ${flags.join(', ')}`] : [];
  });
  const lead =
    'Each is accepted with an INFO, as it cannot change the result. Its entry above gives the reason.';
  return `## Options with no effect\n\n${lead}\n\n${items.join('\n')}`;
}

function params(): string {
  const rows = PARAMS.map((param) => [
    code(param.name),
    String(defaultOf(param)),
    escape(`${param.description}.${param.noEffect ? ` No effect: ${param.noEffect}.` : ''}`),
  ]);
  const areas = Object.keys(IDLE_AREAS).map((area) => code(`${area}.`));
  const lead = `For \`set_param\` and \`get_param\`. One that has no effect is accepted with an INFO, and so is any that starts with ${areas.join(', ')}. Any other is refused.`;
  return `## Parameters\n\n${lead}\n\n${table(['Name', 'Default', 'Meaning'], rows)}`;
}

/** The blocks of docs/commands.md. */
export function commandsPage(commands: readonly Command[]): string[] {
  return [INTRODUCTION, ...commands.map(section), params(), idleOptions(commands)];
}

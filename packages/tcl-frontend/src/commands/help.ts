import { flag } from '@weft/pipeline';
import { formatList, toList, toStr } from '@weft/tcl';
import { z } from 'zod';
import { usageError } from '../arguments.ts';
import { defineCommand, type Command } from '../command.ts';
import { AbsenceError, suggestion } from '../errors.ts';
import { argumentHelp, categoriesOf, columns, commandHelp, commandSyntax } from '../help.ts';
import { globMatch } from '../objects/patterns.ts';
import type { Session } from '../session.ts';
import { fullNames, procedureNames, unsupported } from '../unknown.ts';
import { isVivadoName, referenceCategories } from '../vivado-names.ts';

function overview(commands: readonly Command[]): string {
  const sections = [...referenceCategories().keys()].flatMap((category) => {
    const names = commands.flatMap((command) =>
      categoriesOf(command).includes(category) ? command.name : [],
    );
    return names.length > 0 ? `${category}\n${names.join(' ').replace(/(.{1,76})(?: |$)/g, '  $1\n')}` : [];
  });
  return `${sections.join('')}\n'help NAME' describes a command. 'help PATTERN' and 'help -category NAME' list several.`;
}

function inCategory(commands: readonly Command[], written: string): Command[] {
  const known = [...referenceCategories().keys()];
  const category = known.find((name) => name.toLowerCase() === written.toLowerCase());
  if (category) return commands.filter((command) => categoriesOf(command).includes(category));
  throw new AbsenceError(
    'Tcl 1-8',
    `There is no category '${written}'.${suggestion(written, known) || " 'help' lists them."}`,
  );
}

function classHelp({ interp }: Session, kind: string, property: string | undefined): string {
  const [heading, ...rows] = toStr(
    interp.invoke('::report_property', ['-all', '-return_string', '-class', kind]),
  )
    .trimEnd()
    .split('\n');
  const kept = rows.filter((row) =>
    globMatch((property ?? '*').toUpperCase(), row.split(' ')[0].toUpperCase()),
  );
  if (kept.length > 0) return [`Properties of class ${kind.toLowerCase()}:`, heading, ...kept].join('\n');
  const hint = suggestion(
    property ?? '',
    rows.map((row) => row.split(' ')[0]),
  );
  throw new AbsenceError('Tcl 1-8', `Class ${kind} has no property '${property}'.${hint}`);
}

/** For a command of Tcl's or a procedure, which have no declaration. */
function plainHelp({ interp }: Session, name: string): string {
  if (!procedureNames(interp).includes(name))
    return `${name} is a command of Tcl 8.6, whose manual describes it.`;
  const parameters = toList(interp.invoke('::info', ['args', `::${name}`])).map(toStr);
  return `${name}: A procedure.\n\nSyntax:\n  ${formatList([name, ...parameters])}`;
}

function describe(
  session: Session,
  commands: readonly Command[],
  name: string,
  format: (command: Command) => string,
): string {
  const present = session.interp.commandNames();
  const declared = commands.map((command) => command.name);
  const [full = name, rival] = present.includes(name) ? [] : fullNames(name, declared, present);
  const command = commands.find((candidate) => candidate.name === full);
  if (command && !rival) return format(command);
  if (present.includes(full) && !rival) return plainHelp(session, full);
  if (isVivadoName(full) && !rival) throw new AbsenceError('Tcl 1-9', unsupported(full));
  const hint = rival ? ` 'help ${name}*' lists those that start so.` : suggestion(name, declared);
  throw new AbsenceError('Tcl 1-8', `Weft has no command '${name}'.${hint}`);
}

export function helpCommand(commands: () => readonly Command[]): Command {
  return defineCommand({
    name: 'help',
    summary: 'Describe a command or a class of object, or list commands',
    differs: 'It returns its text, which has no examples.',
    suggest: (_session, key) =>
      key === 'category'
        ? [...new Set(commands().flatMap(categoriesOf))]
        : key === 'pattern'
          ? commands().map(({ name }) => name)
          : [],
    options: () =>
      z.object({
        category: z.string().optional().describe('List the commands of this category'),
        class: z.string().optional().describe('List the properties of this class of object, such as cell'),
        prop: z.string().optional().describe('With -class, only this property'),
        syntax: flag('Give the syntax alone'),
        args: flag('Give the syntax and the arguments'),
        long: flag('Give those, any difference from Vivado and the categories. This is the default'),
        pattern: z.string().optional().meta({
          description: 'A name, in which * and ? are wild. With none, list the categories',
          positional: true,
        }),
      }),
    run(session, { category, class: kind, prop, syntax, args, long, pattern }) {
      if (kind !== undefined) return classHelp(session, kind, prop ?? pattern);
      if (prop !== undefined) throw usageError('help -prop needs -class.');
      if (category === undefined && pattern === undefined && !syntax && !args && !long)
        return overview(commands());
      const format = syntax ? commandSyntax : args && !long ? argumentHelp : commandHelp;
      const name = pattern?.replace(/^::/, '') ?? '*';
      if (category === undefined && !/[*?]/.test(name)) return describe(session, commands(), name, format);
      const found = (category === undefined ? commands() : inCategory(commands(), category)).filter(
        (command) => globMatch(name, command.name),
      );
      if (found.length === 0 && pattern === undefined)
        return `Weft has none of the commands of category ${category}.`;
      if (found.length === 0) throw new AbsenceError('Tcl 1-8', `No command matches '${name}'.`);
      if (syntax || args || long || (found.length === 1 && category === undefined))
        return found.map(format).join(syntax ? '\n' : '\n\n');
      return columns(found.map((command) => [command.name, command.summary]));
    },
  });
}

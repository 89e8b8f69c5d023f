// Where Vivado's Tcl differs from tclsh's.

import { flag } from '@weft/pipeline';
import { z } from 'zod';
import { defineCommand, installCommands, type Command } from './command.ts';
import type { Session } from './session.ts';
import { unknownCommand, type UnknownOptions } from './unknown.ts';

/** Tcl's own `source`, which has none of Vivado's flags. */
export const BUILT_IN_SOURCE = '::weft::source';

export const dialectCommands: readonly Command[] = [
  defineCommand({
    name: 'source',
    summary: 'Run a Tcl script',
    differs: 'It never echoes the lines that it runs, and -quiet hides none of their messages or errors.',
    inXdc: true,
    runsScript: true,
    options: () =>
      z.object({
        encoding: z.string().optional().describe("The file's encoding. Default: detected"),
        notrace: flag('Do not echo its lines, as Weft never does'),
        file: z.string().meta({ description: 'The script', positional: true }),
      }),
    run: ({ interp }, { encoding, file }) =>
      interp.invoke(BUILT_IN_SOURCE, encoding === undefined ? [file] : ['-encoding', encoding, file]),
  }),
  defineCommand({
    name: 'quit',
    summary: 'End the run, as exit does',
    runsScript: true,
    options: () =>
      z.object({
        status: z.string().default('0').meta({ description: 'The exit status', positional: true }),
      }),
    run: ({ interp }, { status }) => interp.invoke('::exit', [status]),
  }),
];

export function installDialect(session: Session, options: Partial<UnknownOptions> = {}): void {
  const { interp } = session;
  const complete = { declared: () => [], hasTerminal: () => false, printed() {}, ...options };
  interp.onUnknown = (name, args) => unknownCommand(session, name, args, complete);
  interp.invoke('rename', ['source', BUILT_IN_SOURCE]);
  // Vivado's manual spells it so.
  interp.invoke('upvar', ['#0', 'errorInfo', 'ERRORINFO']);
  // Libraries ask for `1.YEAR.N`. Weft follows no one release, and refuses by name what it lacks.
  interp.invoke('package', ['provide', 'Vivado', '1.9999']);
  installCommands(session, dialectCommands);
}

import { once, WeftError } from '@weft/ir';
import { parseOptions } from '@weft/pipeline';
import type { Value } from '@weft/tcl';
import type { z } from 'zod';
import { convertArguments, splitArguments } from './arguments.ts';
import { AbsenceError, locate, toTclError } from './errors.ts';
import { commandHelp } from './help.ts';
import { parametersOf, type Parameter } from './parameters.ts';
import type { Session } from './session.ts';

/** A Vivado command. Its parsing, help and reference page all derive from this one value. */
export interface Command {
  readonly name: string;
  readonly summary: string;
  /** Whether a managed XDC file may use it. */
  readonly inXdc?: boolean;
  /** How it differs from Vivado's, if it does, for the compatibility page and `help`. Name each option that it lacks. */
  readonly differs?: string;
  /** Built on first use, which keeps start-up short. */
  parameters(): readonly Parameter[];
  /** `given` holds only the options that the script wrote, converted but not yet validated. */
  run(
    session: Session,
    given: Record<string, unknown>,
    words: readonly Value[],
    order: readonly string[],
  ): Value | void;
}

interface Definition<Schema extends z.ZodObject> extends Omit<Command, 'parameters' | 'run'> {
  options(): Schema;
  /** `order` has the key of each flag, as often and in the order that it was written. */
  run(session: Session, options: z.output<Schema>, order: readonly string[]): Value | void;
}

export function defineCommand<Schema extends z.ZodObject>(definition: Definition<Schema>): Command {
  const schema = once(definition.options);
  const parameters = once(() => parametersOf(schema().shape));
  return {
    ...definition,
    parameters,
    run(session, given, _words, order) {
      const options = parseOptions(definition.name, schema(), given);
      for (const { key, flag, meta } of parameters()) {
        if (!meta.noEffect || !(key in given)) continue;
        session.log.info('Flow 1-5', `${definition.name} -${flag} has no effect: ${meta.noEffect}.`);
      }
      return definition.run(session, options, order);
    },
  };
}

/** Runs `body` on behalf of a script, which sees a `WeftError` as a Tcl error that it can catch. */
export function forScript<T>(session: Session, body: () => T): T {
  try {
    return session.transaction(body);
  } catch (error) {
    if (!(error instanceof WeftError)) throw error;
    const located = locate(error, session.location());
    session.surroundings.failed?.(located);
    throw toTclError(located);
  }
}

function execute(session: Session, command: Command, words: readonly Value[]): Value {
  if (session.reading === 'xdc' && !command.inXdc) {
    throw new WeftError(
      'Constraints 1-2',
      `${command.name} cannot be used in an XDC file. Move it to the script, or use read_xdc -unmanaged.`,
    );
  }
  const { found, common, order } = splitArguments(command.name, command.parameters(), words);
  if (common.has('help')) return commandHelp(command);
  session.forgiving = common.has('quiet');
  session.quiet = (session.quiet || session.forgiving) && !common.has('verbose');
  try {
    return command.run(session, convertArguments(session, command.name, found), words, order) ?? '';
  } catch (error) {
    if (error instanceof AbsenceError && session.forgiving) return '';
    throw error;
  }
}

export function installCommands(session: Session, commands: Iterable<Command>): void {
  for (const command of commands) {
    session.interp.register(command.name, (_interp, words) =>
      forScript(session, () => execute(session, command, words)),
    );
  }
}

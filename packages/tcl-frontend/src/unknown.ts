// What becomes of a name that is no command: a longer name, a program, or an error that says why not.

import { nameList, WeftError } from '@weft/ir';
import { formatList, TclError, toList, toStr, type Interp, type Value } from '@weft/tcl';
import { failScript, forScript } from './command.ts';
import { suggestion } from './errors.ts';
import type { Session } from './session.ts';
import { isVivadoName, referenceNames, vivadoNames } from './vivado-names.ts';

/** Below this, a slip such as `d[q]` would be taken for a command such as `quit`. */
const SHORTEST_START = 3;

export interface UnknownOptions {
  /** The commands that Weft declares. */
  declared(): readonly string[];
  /** Whether a program of this name was typed at a terminal, which it may then take over. */
  hasTerminal(name: string): boolean;
  /** Told of a program's output, which is printed as well as returned. */
  printed(text: string): void;
}

export function isInteractive(interp: Interp): boolean {
  return toStr(interp.getVar('::tcl_interactive') ?? 0) === '1';
}

/** Those of the global namespace. */
export function procedureNames(interp: Interp): string[] {
  return toList(interp.invoke('::info', ['procs', '::*'])).map((name) => toStr(name).slice('::'.length));
}

export function unsupported(name: string): string {
  return `Weft does not support the Vivado command ${name}.`;
}

/**
 * The commands that `name` may be short for. The older names are tried first, so that a start that worked
 * once is not made ambiguous by a later command or a procedure.
 */
export function fullNames(name: string, declared: readonly string[], present: readonly string[]): string[] {
  if (isVivadoName(name)) return [name];
  if (vivadoNames().includes(`${name}s`)) return [`${name}s`];
  const tiers = [
    referenceNames(),
    vivadoNames(),
    ...(name.length < SHORTEST_START ? [] : [declared, present]),
  ];
  const near = tiers.map((names) => names.filter((candidate) => candidate.startsWith(name)));
  const found = near.find((names) => names.length > 0) ?? [];
  return name.length < SHORTEST_START && (found.length > 1 || !present.includes(found[0])) ? [] : found;
}

/** Runs a program as `exec` does, so no shell reads its words. Its errors pass through, and only its status fails it. */
function runProgram(session: Session, name: string, args: readonly Value[], options: UnknownOptions): Value {
  const { interp, surroundings, log } = session;
  forScript(session, () =>
    log.warning('Shell 1-10', `'${name}' is no Tcl command, so the program of that name runs.`),
  );
  const isPlain = !args.some((word) => /^(2?>|&$)/.test(toStr(word)));
  const terminal = isPlain && options.hasTerminal(name) ? ['>&', '/dev/tty'] : [];
  const print = (text: string): void => surroundings.host.stdout(`${text}\n`);
  try {
    const output = toStr(interp.invoke('::exec', ['-ignorestderr', '--', name, ...args, ...terminal]));
    if (output !== '') print(output);
    options.printed(output);
    return output;
  } catch (error) {
    const status =
      error instanceof TclError ? /^CHILDSTATUS \d+ (\d+)/.exec(error.errorCode)?.[1] : undefined;
    if (status === undefined) throw error;
    const { message, errorCode } = error as TclError;
    const output = message.replace(/\n?child process exited abnormally$/, '');
    if (output !== '') print(output);
    throw new TclError(message, {
      errorCode,
      cause: new WeftError('Shell 1-11', `The program '${name}' ended with status ${status}.`),
    });
  }
}

export function unknownCommand(
  session: Session,
  written: string,
  args: readonly Value[],
  options: UnknownOptions,
): Value {
  const { interp, reading } = session;
  const name = written.replace(/^::/, '');
  const refuse = (id: string, text: string): never => failScript(session, new WeftError(id, text));
  if (name === 'set_io' || name === 'set_frequency')
    refuse('Tcl 1-9', `${name} belongs in a PCF file: use read_pcf.`);
  const present = interp.commandNames();
  // In a script, a procedure that is missing must not be taken for another.
  const procedures = isInteractive(interp) ? [] : procedureNames(interp);
  const shortenable = present.filter((candidate) => !procedures.includes(candidate));
  const near = name === '' ? [] : fullNames(name, options.declared(), shortenable);
  // `make` and `diff` are programs, though commands start so. `run` and `get_pin` are Vivado's, whatever is installed.
  const isVivados = near.length === 1 && (near[0] === name || name.includes('_'));
  if (!isVivados && !/^$|^[<>|&]|^2>/.test(name) && toStr(interp.invoke('::auto_execok', [name])) !== '') {
    if (reading !== 'xdc') return runProgram(session, name, args, options);
    if (near.length !== 1)
      refuse('Constraints 1-2', `An XDC file cannot run the program '${name}'. Use read_xdc -unmanaged.`);
  }
  if (near.length === 1) {
    const [full] = near;
    if (present.includes(full)) return interp.invoke(`::${full}`, args);
    const sequel = reading ? ', and does not ignore a constraint.' : '.';
    if (isVivadoName(full) && !options.declared().includes(full))
      refuse('Tcl 1-9', unsupported(full).replace(/\.$/, sequel));
  }
  const message = `invalid command name "${written}"`;
  const others = [...present, ...vivadoNames()].filter((candidate) => candidate !== name);
  const hint =
    near.length > 1 ? ` It could be short for ${nameList(near.toSorted(), 6)}.` : suggestion(name, others);
  throw new TclError(message, {
    errorCode: formatList(['TCL', 'LOOKUP', 'COMMAND', written]),
    cause: new WeftError('Tcl 1-10', `${message}.${hint}`),
  });
}

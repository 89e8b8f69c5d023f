// Where Vivado's Tcl differs from tclsh's.

import { WeftError } from '@weft/ir';
import { formatList, TclError, toStr, type Value } from '@weft/tcl';
import { forScript } from './command.ts';
import { suggestion } from './errors.ts';
import type { Session } from './session.ts';
import { vivadoNames } from './vivado-names.ts';

/** Tcl's own `source`, which has none of Vivado's flags. */
export const BUILT_IN_SOURCE = '::weft::source';

function refusal(name: string, session: Session): string {
  if (name === 'set_io' || name === 'set_frequency') return `${name} belongs in a PCF file: use read_pcf.`;
  if (!session.reading || !vivadoNames().includes(name))
    return `Weft does not support the Vivado command ${name}.`;
  return `Weft does not support the Vivado command ${name}, and does not ignore a constraint.`;
}

function unknownCommand(session: Session, written: string, args: readonly Value[]): Value {
  const { interp } = session;
  const name = written.replace(/^::/, '');
  const available = interp.commandNames();
  const known = vivadoNames();
  // Vivado takes any start of a name that only one command has.
  const longer = known.filter((candidate) => candidate.startsWith(name));
  const full = longer.length === 1 ? longer[0] : [name, `${name}s`].find((n) => longer.includes(n));
  if (full !== undefined && available.includes(full)) return interp.invoke(`::${full}`, args);
  if (full !== undefined || name === 'set_io' || name === 'set_frequency') {
    return forScript(session, () => {
      throw new WeftError('Tcl 1-9', refusal(full ?? name, session));
    });
  }
  const message = `invalid command name "${written}"`;
  throw new TclError(message, {
    errorCode: formatList(['TCL', 'LOOKUP', 'COMMAND', written]),
    cause: new WeftError('Tcl 1-10', `${message}.${suggestion(name, [...available, ...known])}`),
  });
}

export function installDialect(session: Session): void {
  const { interp } = session;
  interp.onUnknown = (name, args) => unknownCommand(session, name, args);
  interp.invoke('rename', ['source', BUILT_IN_SOURCE]);
  // These flags govern Vivado's echo of each sourced line, which Weft does not print.
  const isEchoFlag = (word: Value): boolean => ['-notrace', '-quiet', '-verbose'].includes(toStr(word));
  interp.register('source', (_interp, args) =>
    interp.invoke(
      BUILT_IN_SOURCE,
      args.filter((word) => !isEchoFlag(word)),
    ),
  );
  interp.register('quit', (_interp, args) => interp.invoke('::exit', args));
}

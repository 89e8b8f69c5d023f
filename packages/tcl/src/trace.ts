import { TclError } from './errors.ts';
import { translateExhaustion } from './limits.ts';
import type { CommandNode } from './parser.ts';
import { Source } from './source.ts';
import type { Value } from './value.ts';

/** How far an error's `errorInfo` has been written. As in tclsh, it quotes one command for each body. */
interface Trace {
  started: boolean;
  /** Whether the body now being left has had its command quoted. */
  quoted: boolean;
  line: number;
  /** Return options beyond the standard ones. */
  options?: ReadonlyMap<string, Value>;
}

const MAX_QUOTED = 150;
const traces = new WeakMap<TclError, Trace>();

export function traceOf(error: TclError): Trace {
  let trace = traces.get(error);
  if (!trace) traces.set(error, (trace = { started: false, quoted: false, line: 1 }));
  return trace;
}

/** Records that an exception passed through a command, and returns what to throw on. */
export function traceCommand(thrown: unknown, command: Omit<CommandNode, 'words'>): unknown {
  const error = translateExhaustion(thrown);
  if (!(error instanceof TclError)) return error;
  const { file, line, text } = command;
  if (file !== undefined) error.location ??= { file, line };
  const trace = traceOf(error);
  if (trace.quoted) return error;
  const shown = text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text;
  error.errorInfo += `\n    ${trace.started ? 'invoked from within' : 'while executing'}\n"${shown}"`;
  trace.started = trace.quoted = true;
  trace.line = line;
  return error;
}

/** The line of the failing command, counted from the start of `body`. */
export function errorLine(error: TclError, body: Value): number {
  return Math.max(1, traceOf(error).line - (body instanceof Source ? body.line - 1 : 0));
}

/** Records that an exception left a body, such as `procedure "p"`, and returns what to throw on. */
export function traceBody(error: unknown, what: string, body: Value): unknown {
  if (error instanceof TclError) {
    error.errorInfo += `\n    (${what} line ${errorLine(error, body)})`;
    Object.assign(traceOf(error), { started: true, quoted: false });
  }
  return error;
}

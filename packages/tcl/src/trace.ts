import { TclError } from './errors.ts';
import { translateExhaustion } from './limits.ts';
import type { Site } from './parser.ts';
import { Source } from './source.ts';
import type { Value } from './value.ts';

/** How far an error's `errorInfo` has been written. As in tclsh, it quotes one command for each body. */
interface Trace {
  started: boolean;
  /** Whether the body now being left has had its command quoted, or brought its own `errorInfo`. */
  state: 'open' | 'given' | 'quoted';
  line: number;
  /** What `info errorstack` gives. */
  stack: Value[];
  /** Return options beyond the standard ones. */
  options: ReadonlyMap<string, Value> | undefined;
}

const MAX_QUOTED = 150;
const TRACE = Symbol('trace');

export function traceOf(error: TclError & { [TRACE]?: Trace }): Trace {
  return (error[TRACE] ??= { started: false, state: 'open', line: 1, stack: [], options: undefined });
}

export function abridge(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}...` : text;
}

/** Records that an error arose in or passed through a command. Anything but a Tcl error is thrown on. */
export function traceCommand(thrown: unknown, site: Site | undefined): TclError {
  const error = translateExhaustion(thrown);
  if (!(error instanceof TclError)) throw error;
  if (!site) return error;
  if (site.file !== undefined) error.location ??= { file: site.file, line: site.line };
  const trace = traceOf(error);
  if (trace.state === 'quoted') return error;
  if (trace.state === 'open') {
    const verb = trace.started ? 'invoked from within' : 'while executing';
    error.errorInfo += `\n    ${verb}\n"${abridge(site.text, MAX_QUOTED)}"`;
  }
  if (trace.stack.length === 0) trace.stack.push('INNER', site.text);
  trace.started = true;
  trace.state = 'quoted';
  trace.line = site.line;
  return error;
}

/** The line of the failing command, counted from the start of `body`. */
export function errorLine(error: TclError, body: Value): number {
  return Math.max(1, traceOf(error).line - (body instanceof Source ? body.line - 1 : 0));
}

/** Adds a line such as `(reading increment)` to `errorInfo`, and returns what to throw on. */
export function addContext<T>(error: T, line?: string, standsForCommand = false): T {
  if (!(error instanceof TclError)) return error;
  const trace = traceOf(error);
  if (line !== undefined) error.errorInfo += `\n    ${line}`;
  trace.started ||= line !== undefined;
  trace.state = standsForCommand ? 'given' : 'open';
  return error;
}

/** Calls `run`, and adds a line to the `errorInfo` of any error. */
export function inContext<T>(line: string, run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw addContext(error, line);
  }
}

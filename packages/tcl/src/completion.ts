import { BREAK, CONTINUE, ERROR, OK, RETURN, type Result, Signal, TclError, fail } from './errors.ts';
import type { Machine } from './machine.ts';
import { traceOf } from './trace.ts';
import { type Value, elements, toStr } from './value.ts';

/** Completes a command with a code and return options, as `return` does. It is `direct` if no level was left. */
export function complete(
  code: number,
  value: Value,
  level: number,
  options?: ReadonlyMap<string, Value>,
  direct = false,
): Result {
  if (code === RETURN) return new Signal(OK, value, level + 1, options);
  if (level > 0 || (code !== OK && code !== ERROR)) return new Signal(code, value, level, options);
  if (code === OK) return value;
  const error = new TclError(toStr(value), { errorCode: toStr(options?.get('-errorcode') ?? 'NONE') });
  const trace = traceOf(error);
  trace.options = options;
  trace.stack = [...elements(options?.get('-errorstack') ?? '')];
  const info = toStr(options?.get('-errorinfo') ?? '');
  if (info !== '') {
    error.errorInfo = info;
    trace.started = true;
    if (direct) trace.state = 'given';
  }
  throw error;
}

/** What a signal becomes as it leaves a procedure or a sourced file. */
export function leaveLevel(signal: Signal): Result {
  return signal.level === 0
    ? signal
    : complete(signal.target, signal.value, signal.level - 1, signal.options);
}

/** Calls `end`, which may turn a signal into an error, and places that error where the signal began. */
export function atSignalSite<T>({ signalSite }: Machine, end: () => T): T {
  try {
    return end();
  } catch (error) {
    if (error instanceof TclError && signalSite?.file !== undefined)
      error.location ??= { file: signalSite.file, line: signalSite.line };
    throw error;
  }
}

export function refuseStray({ code }: Signal): never {
  if (code !== BREAK && code !== CONTINUE)
    fail(`command returned bad code: ${code}`, 'TCL RESULT UNEXPECTED');
  fail(`invoked "${code === BREAK ? 'break' : 'continue'}" outside of a loop`, 'TCL RESULT UNEXPECTED');
}

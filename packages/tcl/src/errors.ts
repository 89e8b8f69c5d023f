import type { Value } from './value.ts';

export interface Location {
  file: string;
  line: number;
}

/** `Error` without the JavaScript stack, which nobody reads, and which is most of the cost of a `catch`. */
const PlainError = function () {} as unknown as new () => Error;
PlainError.prototype = Error.prototype;

/** An error that a script can catch. */
export class TclError extends PlainError {
  /** Where the innermost failing command stands, if it came from a file. */
  location?: Location;
  /** The message followed by the Tcl call stack, as in `$errorInfo`. */
  errorInfo: string;
  errorCode: string;

  constructor(message: string, options: { cause?: unknown; errorCode?: string } = {}) {
    super();
    this.message = message;
    if ('cause' in options) this.cause = options.cause;
    this.name = 'TclError';
    this.errorInfo = message;
    this.errorCode = options.errorCode ?? 'NONE';
  }
}

/** Thrown by `exit`. No script can catch it. */
export class TclExit {
  constructor(readonly code: number) {}
}

export const OK = 0;
export const ERROR = 1;
export const RETURN = 2;
export const BREAK = 3;
export const CONTINUE = 4;

/**
 * A `return`, `break` or `continue` on its way to the command that handles it. It travels as a result,
 * since throwing is slow, and is thrown only out of the middle of a word.
 */
export class Signal {
  constructor(
    /** The code that takes effect once `level` procedures have been left. */
    readonly target: number,
    readonly value: Value = '',
    readonly level = 0,
    readonly options?: ReadonlyMap<string, Value>,
  ) {}

  get code(): number {
    return this.level > 0 ? RETURN : this.target;
  }
}

export type Result = Value | Signal;

export function fail(message: string, errorCode?: string): never {
  throw new TclError(message, { errorCode });
}

export function wrongArgs(usage: string): never {
  fail(`wrong # args: should be "${usage}"`, 'TCL WRONGARGS');
}

/** The value of a result that is needed inside a word. */
export function valueOf(result: Result): Value {
  if (typeof result === 'object' && result instanceof Signal) throw result;
  return result;
}

import { TclError, fail } from './errors.ts';

/** Procedure calls and `eval`s inside one another. */
export const DEFAULT_RECURSION_LIMIT = 1000;
/** Deeper calls run on the heap, which is slower, so that Node's stack never ends first. */
export const DEEPEST_NATIVE_CALL = 100;
/** After this many runs, a script or a loop's body is worth the time that it takes to make it a function. */
export const HOT_RUNS = 1000;
/** Brackets, array indices and expression operands inside one another. */
export const MAX_NESTING = 500;
export const MAX_STRING_LENGTH = 2 ** 28;
export const MAX_LIST_LENGTH = 2 ** 24;
export const MAX_INTEGER_BITS = 2 ** 20;
/** States of a regular expression's automaton: about two for each character, with repeats written out. */
export const MAX_PATTERN_STATES = 100_000;
/** Back references are the one part of a regular expression that needs trial and error. */
export const MAX_BACKREF_STEPS = 1_000_000;
export const MAX_GLOB_ALTERNATIVES = 10_000;

export const TOO_DEEP = 'too many nested evaluations (infinite loop?)';
const TOO_LONG = `string is longer than the limit of ${MAX_STRING_LENGTH} characters`;

export function checkStringLength(length: number): void {
  if (length > MAX_STRING_LENGTH) fail(TOO_LONG, 'TCL MEMORY');
}

export function checkListLength(length: number): void {
  if (length > MAX_LIST_LENGTH)
    fail(`list is longer than the limit of ${MAX_LIST_LENGTH} elements`, 'TCL MEMORY');
}

export function checkIntegerBits(bits: number): void {
  if (bits > MAX_INTEGER_BITS)
    fail(`integer is larger than the limit of ${MAX_INTEGER_BITS} bits`, 'TCL MEMORY');
}

/** Turns the JavaScript engine's own limits into Tcl errors, and leaves anything else alone. */
export function translateExhaustion(error: unknown): unknown {
  if (!(error instanceof RangeError || error instanceof SyntaxError)) return error;
  const { message } = error;
  if (message.endsWith('call stack size exceeded') || message.endsWith('Stack overflow')) {
    return new TclError(TOO_DEEP, { errorCode: 'TCL LIMIT STACK' });
  }
  if (message === 'Invalid string length') return new TclError(TOO_LONG, { errorCode: 'TCL MEMORY' });
  if (message.startsWith('Map maximum size'))
    return new TclError('too many entries', { errorCode: 'TCL MEMORY' });
  return error;
}

import { WeftError, type SourceLocation } from '@weft/ir';
import { formatMessage, nearest } from '@weft/pipeline';
import { TclError } from '@weft/tcl';

/** A failure for want of something to act on: the one kind that `-quiet` forgives. */
export class AbsenceError extends WeftError {}

/** A sentence to append to a message about an unknown word, or nothing. */
export function suggestion(word: string, candidates: Iterable<string>, prefix = ''): string {
  const guess = nearest(word, candidates);
  return guess === undefined ? '' : ` Did you mean '${prefix}${guess}'?`;
}

/** `error`, with `location` if it has none of its own. */
export function locate(error: WeftError, location: SourceLocation | undefined): WeftError {
  return error.location ? error : new WeftError(error.id, error.message, location);
}

/** What a script catches when a command fails. */
export function toTclError(error: WeftError): TclError {
  const { id, message: text, location } = error;
  return new TclError(formatMessage({ severity: 'ERROR', id, text, location }), {
    cause: error,
    errorCode: `WEFT ${id}`,
  });
}

/** The numbered form of an error that no script caught. */
export function toWeftError(error: TclError): WeftError {
  if (error.cause instanceof WeftError) return locate(error.cause, error.location);
  return new WeftError('Tcl 1-1', error.message, error.location);
}

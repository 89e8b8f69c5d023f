import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';
import { TclError } from '../errors.ts';
import { errorCodeOf } from '../value.ts';

/** The phrases that differ from Node's, which scripts may match on. */
const PHRASES: Record<string, string> = {
  EAGAIN: 'resource temporarily unavailable',
  EBUSY: 'file busy',
  ERR_INVALID_ARG_VALUE: 'filename is invalid on this platform',
  EPERM: 'not owner',
  ELOOP: 'too many levels of symbolic links',
};

export function systemError(error: unknown, context: string): unknown {
  const { code, errno } = (error ?? {}) as NodeJS.ErrnoException;
  if (error instanceof TclError || typeof code !== 'string') return error;
  const phrase = PHRASES[code] ?? getSystemErrorMap().get(errno ?? 0)?.[1] ?? (error as Error).message;
  return new TclError(`${context}: ${phrase}`, {
    cause: error,
    errorCode: errorCodeOf('POSIX', code, phrase),
  });
}

/** Fails as a system call would with the error `code`. */
export function posixFailure(context: string, code: keyof typeof constants.errno): never {
  throw systemError(Object.assign(new Error(code), { code, errno: -constants.errno[code] }), context);
}

/** Makes a system call, and turns its failure into a Tcl error that starts with `context`. */
export function system<T>(context: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw systemError(error, context);
  }
}

import vm from 'node:vm';

/** Thrown in place of whatever Ctrl-C cut short. */
export class Interrupt {}

const BODY = Symbol.for('weft.interruptible');

/**
 * Runs synchronous work that Ctrl-C can stop. A signal handler would wait for the event loop; the
 * watchdog of `vm` stops the engine at once, without running `catch` or `finally` blocks.
 */
export function interruptible<T>(body: () => T): T {
  Object.assign(globalThis, { [BODY]: body });
  try {
    return vm.runInThisContext(`globalThis[Symbol.for('${BODY.description}')]()`, {
      breakOnSigint: true,
      displayErrors: false,
    }) as T;
  } catch (error) {
    const { code } = (error ?? {}) as NodeJS.ErrnoException;
    throw code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED' ? new Interrupt() : error;
  }
}

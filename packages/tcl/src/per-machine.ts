import type { Machine } from './machine.ts';

/** Gives each interpreter its own copy of a module's state, made on first use. */
export function perMachine<T>(make: (m: Machine) => T): (m: Machine) => T {
  const states = new WeakMap<Machine, T>();
  return (m) => {
    let state = states.get(m);
    if (state === undefined) states.set(m, (state = make(m)));
    return state;
  };
}

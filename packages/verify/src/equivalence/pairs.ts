import type { State } from '../models/network.ts';
import type { Circuit } from './circuit.ts';
import type { Both } from './frame.ts';

const sorted = (settings: State['settings']): string[][] => Object.entries(settings ?? {}).sort();

/** Equal for states that are the same if their inputs are. Bits have none. */
export function kindOf({ settings, inputNames }: State): string | undefined {
  return settings && JSON.stringify([sorted(settings), inputNames]);
}

/** For each later state, the earlier one that it seems to be: by name, or else by the net that it drives. */
export function pairByName([before, after]: Both<Circuit>, mayHaveMoved: boolean): Map<State, State> {
  const pairs = new Map<State, State>();
  const taken = new Set<State>();
  for (const field of ['name', 'outputNet'] as const) {
    const earlier = new Map(before.states.map((state) => [state[field], state]));
    for (const state of after.states) {
      const old = state[field] === undefined ? undefined : earlier.get(state[field]);
      if (!old || pairs.has(state) || taken.has(old) || !old.settings !== !state.settings) continue;
      // Retiming moves a register to other nets, where it holds something else, whatever it is called.
      const isMoved =
        old.dataNet !== state.dataNet && (field !== 'name' || old.outputNet !== state.outputNet);
      if (mayHaveMoved && isMoved) continue;
      pairs.set(state, old);
      taken.add(old);
    }
  }
  return pairs;
}

/** What sets a pair apart before any logic is looked at. */
export function settingFault(old: State, now: State): string | undefined {
  if (old.init !== now.init) return `${now.noun} '${now.name}' starts at ${now.init}, not ${old.init}.`;
  if (kindOf(old) === kindOf(now)) return undefined;
  const [was, is] = [old.settings ?? {}, now.settings ?? {}];
  const name = ['type', ...Object.keys({ ...was, ...is })].find((key) => was[key] !== is[key]);
  if (name === undefined) return `block '${now.name}' has other pins than it had.`;
  return `the ${name} of block '${now.name}' is ${is[name] ?? 'not set'}, where it was ${was[name] ?? 'not set'}.`;
}

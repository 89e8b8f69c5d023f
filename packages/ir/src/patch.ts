// What separates two designs, in a form that shares no table with either.

import { freeze } from 'immer';
import type { Design } from './design.ts';
import { EMPTY_TABLE, updateTable, type Named, type Table } from './table.ts';

/** A record that is in one table only, or is not the same object in both. */
export interface RowChange<T extends Named> {
  readonly name: string;
  readonly before?: T;
  readonly after?: T;
}

/** In no particular order. Shards that the tables share cost nothing. */
export function changedRows<T extends Named>(before: Table<T>, after: Table<T>): RowChange<T>[] {
  const changes: RowChange<T>[] = [];
  if (before === after) return changes;
  for (let shard = 0; shard < before.length; shard++) {
    if (before[shard] === after[shard]) continue;
    // Copies, since reading a frozen array takes several times as long.
    const [old, next] = [[...before[shard]], [...after[shard]]];
    for (let i = 0, j = 0; i < old.length || j < next.length;) {
      const left = old[i];
      const right = next[j];
      if (left === right) {
        i++;
        j++;
      } else if (!right || (left && left.name < right.name))
        changes.push({ name: left.name, before: old[i++] });
      else if (!left || right.name < left.name) changes.push({ name: right.name, after: next[j++] });
      else changes.push({ name: left.name, before: old[i++], after: next[j++] });
    }
  }
  return changes;
}

type Fields = Readonly<Record<string, unknown>>;

type Change =
  | { readonly value: unknown }
  | { readonly put: readonly Named[]; readonly remove: readonly string[] }
  | { readonly fields: Readonly<Record<string, Change>> };

/**
 * Turns one design into another. Analyses are cached on the identity of tables, so a history of whole designs
 * would keep every timing graph alive, and a history of patches keeps none. The pass cache stores it as JSON.
 */
export interface Patch {
  readonly change: Change;
  /** About how many records it holds. */
  readonly size: number;
}

function isTable(value: unknown): value is Table<Named> {
  return Array.isArray(value) && value.length === EMPTY_TABLE.length && Array.isArray(value[0]);
}

export function patchBetween(from: Design, to: Design): Patch {
  let size = 1;
  const between = (old: Fields, next: Fields): Change => {
    const fields: Record<string, Change> = {};
    for (const key in { ...old, ...next }) {
      const [left, right] = [old[key], next[key]];
      if (left === right) continue;
      if ((key === 'netlist' || key === 'previous') && left && right)
        fields[key] = between(left as Fields, right as Fields);
      else if (isTable(left) && isTable(right)) {
        const changes = changedRows(left, right);
        size += changes.length;
        fields[key] = {
          put: changes.flatMap(({ after }) => after ?? []),
          remove: changes.flatMap(({ name, after }) => (after ? [] : name)),
        };
      } else fields[key] = { value: right };
    }
    return { fields };
  };
  const change = between({ ...from }, { ...to });
  // Each new constraint copies the list of them.
  if (from.constraints.timing !== to.constraints.timing) size += to.constraints.timing.length >> 5;
  return { change, size };
}

function apply(value: unknown, change: Change): unknown {
  if ('put' in change) return updateTable(value as Table<Named>, change.put, change.remove);
  // In JSON, the change that removes a field has no `value`.
  if (!('fields' in change)) return change.value;
  const next = { ...(value as Fields) };
  for (const [key, inner] of Object.entries(change.fields)) {
    next[key] = apply(next[key], inner);
    if (next[key] === undefined) delete next[key];
  }
  return next;
}

export function applyPatch(design: Design, { change }: Patch): Design {
  return freeze(apply(design, change) as Design, true);
}

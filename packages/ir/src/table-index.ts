import { changedRows } from './patch.ts';
import type { Named, Table } from './table.ts';

/** An index moves to a table that differs from its own in no more shards than this. */
const FEW_SHARDS = 16;

type Index = Map<string, string[]>;

/**
 * Finds the names of the rows that have a key, in no fixed order. The answer holds until the next call.
 * The index follows a run of small edits, and is not built again for each.
 */
export function tableIndex<T extends Named>(
  keysOf: (row: T) => readonly string[],
): (table: Table<T>, key: string) => readonly string[] {
  const indexes = new WeakMap<Table<T>, Index>();
  let latest: Table<T> | undefined;

  const add = (index: Index, row: T): void => {
    for (const key of keysOf(row)) {
      const names = index.get(key);
      if (!names) index.set(key, [row.name]);
      else if (names.at(-1) !== row.name) names.push(row.name);
    }
  };
  const remove = (index: Index, row: T): void => {
    for (const key of keysOf(row)) {
      const at = index.get(key)?.lastIndexOf(row.name) ?? -1;
      if (at >= 0) index.get(key)?.splice(at, 1);
    }
  };
  const build = (table: Table<T>): Index => {
    const last = latest;
    const known = last && indexes.get(last);
    if (known && table.filter((shard, at) => shard !== last[at]).length <= FEW_SHARDS) {
      indexes.delete(last);
      for (const { before, after } of changedRows(last, table)) {
        if (before) remove(known, before);
        if (after) add(known, after);
      }
      return known;
    }
    const index: Index = new Map();
    for (const shard of table) for (const row of shard) add(index, row);
    return index;
  };

  return (table, key) => {
    let index = indexes.get(table);
    if (!index) indexes.set(table, (index = build(table)));
    latest = table;
    return index.get(key) ?? [];
  };
}

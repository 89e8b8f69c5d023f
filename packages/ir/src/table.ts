export interface Named {
  readonly name: string;
}

/**
 * Named records, sharded by a hash of the name so that an edit copies one shard.
 * Each shard is sorted, so tables with equal contents are deeply equal whatever their history.
 */
export type Table<T extends Named> = readonly (readonly T[])[];

const SHARDS = 256;

export const EMPTY_TABLE: Table<never> = Object.freeze(new Array(SHARDS).fill(Object.freeze([])));

function shardOf(name: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < name.length; i++) hash = Math.imul(hash ^ name.charCodeAt(i), 0x01000193);
  return (hash ^ (hash >>> 16)) & (SHARDS - 1);
}

function byName(a: Named, b: Named): number {
  return a.name < b.name ? -1 : a.name > b.name ? 1 : 0;
}

export function lookup<T extends Named>(table: Table<T>, name: string): T | undefined {
  const shard = table[shardOf(name)];
  let low = 0;
  let high = shard.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (shard[middle].name < name) low = middle + 1;
    else high = middle;
  }
  return shard[low]?.name === name ? shard[low] : undefined;
}

/** Removes, then adds or replaces. Shards that the change does not touch are shared. */
export function updateTable<T extends Named>(
  table: Table<T>,
  put: Iterable<T>,
  remove: Iterable<string> = [],
): Table<T> {
  const touched = new Map<number, Map<string, T>>();
  const open = (name: string): Map<string, T> => {
    const index = shardOf(name);
    let shard = touched.get(index);
    if (!shard) touched.set(index, (shard = new Map(table[index].map((row) => [row.name, row]))));
    return shard;
  };
  for (const name of remove) open(name).delete(name);
  for (const row of put) open(row.name).set(row.name, row);
  if (touched.size === 0) return table;
  const next = [...table];
  for (const [index, shard] of touched) next[index] = [...shard.values()].sort(byName);
  return next;
}

export function tableOf<T extends Named>(items: Iterable<T>): Table<T> {
  return updateTable<T>(EMPTY_TABLE, items);
}

const sorted = new WeakMap<Table<Named>, readonly Named[]>();

/** Every record, sorted by name. */
export function rows<T extends Named>(table: Table<T>): readonly T[] {
  let all = sorted.get(table);
  // `concat` is several times faster than `flat`.
  if (!all) sorted.set(table, (all = Object.freeze(([] as Named[]).concat(...table).sort(byName))));
  return all as readonly T[];
}

import { freeze } from 'immer';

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

export function byName(a: Named, b: Named): number {
  return a.name < b.name ? -1 : a.name > b.name ? 1 : 0;
}

/** The position of the first row whose name is not before `name`. */
function lowerBound(sorted: readonly Named[], name: string): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle].name < name) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function lookup<T extends Named>(table: Table<T>, name: string): T | undefined {
  const shard = table[shardOf(name)];
  const row = shard[lowerBound(shard, name)];
  return row?.name === name ? row : undefined;
}

/** The run of rows whose names start with `prefix`, in a list that is sorted by name. */
export function startingWith<T extends Named>(sorted: readonly T[], prefix: string): readonly T[] {
  if (prefix === '') return sorted;
  const start = lowerBound(sorted, prefix);
  const found: T[] = [];
  for (let at = start; at < sorted.length && sorted[at].name.startsWith(prefix); at++) found.push(sorted[at]);
  return found;
}

/** Up to this many changes are spliced into a shard. With more, it is sorted again. */
const FEW_CHANGES = 8;

function updateShard<T extends Named>(shard: readonly T[], changes: Map<string, T | undefined>): T[] {
  if (changes.size > FEW_CHANGES) {
    const next = shard.filter(({ name }) => !changes.has(name));
    for (const row of changes.values()) if (row) next.push(row);
    return next.sort(byName);
  }
  const next = [...shard];
  for (const [name, row] of changes) {
    const at = lowerBound(next, name);
    const isThere = next[at]?.name === name;
    if (!row) next.splice(at, Number(isThere));
    else if (isThere) next[at] = row;
    else next.splice(at, 0, row);
  }
  return next;
}

/** Sorted rows with the same names as a table's. They pass to a table in which rows were only replaced. */
const models = new WeakMap<Table<Named>, readonly Named[]>();

/** Removes, then adds or replaces. Shards that the change does not touch are shared. */
export function updateTable<T extends Named>(
  table: Table<T>,
  put: Iterable<T>,
  remove: Iterable<string> = [],
): Table<T> {
  const touched = new Map<number, Map<string, T | undefined>>();
  const change = (name: string, row: T | undefined): void => {
    const index = shardOf(name);
    touched.set(index, (touched.get(index) ?? new Map<string, T | undefined>()).set(name, row));
  };
  for (const name of remove) change(name, undefined);
  for (const row of put) change(row.name, freeze(row, true));
  if (touched.size === 0) return table;
  const next = [...table];
  let model = models.get(table);
  for (const [index, changes] of touched) {
    // Frozen here, a table need not be searched for new rows when its design is frozen.
    next[index] = Object.freeze(updateShard(table[index], changes));
    if (next[index].length !== table[index].length || [...changes.values()].includes(undefined))
      model = undefined;
  }
  if (model) models.set(next, model);
  return Object.freeze(next);
}

export function tableOf<T extends Named>(items: Iterable<T>): Table<T> {
  return updateTable<T>(EMPTY_TABLE, items);
}

const sorted = new WeakMap<Table<Named>, readonly Named[]>();

// `concat` is several times faster than `flat`.
const concatenated = <T extends Named>(table: Table<T>): T[] => ([] as T[]).concat(...table);

/** The rows of `table`, in the order of other rows that have the same names. */
function inOrderOf<T extends Named>(model: readonly Named[], table: Table<T>): T[] {
  const taken = new Uint32Array(SHARDS);
  return model.map(({ name }) => {
    const shard = shardOf(name);
    return table[shard][taken[shard]++];
  });
}

/** Every record, sorted by name. */
export function rows<T extends Named>(table: Table<T>): readonly T[] {
  let all = sorted.get(table);
  if (!all) {
    const model = models.get(table);
    all = Object.freeze(model ? inOrderOf(model, table) : concatenated(table).sort(byName));
    sorted.set(table, all);
    models.set(table, all);
  }
  return all as readonly T[];
}

/** Every record, and in order only if that takes no sort. */
export function rowsInAnyOrder<T extends Named>(table: Table<T>): readonly T[] {
  return models.has(table) ? rows(table) : concatenated(table);
}

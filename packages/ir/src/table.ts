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

interface Index {
  readonly table: Table<Named>;
  /** The searches that are still cheaper than a map. */
  credit: number;
  byName?: Map<string, Named>;
}

/** Only the last few tables have one, since the undo history keeps every table alive. */
const indexes: Index[] = [];
const KEPT_INDEXES = 8;
let oldestIndex = 0;

/** A map of a table that is searched often. V8 keeps a string's hash, so that is several times quicker. */
function indexOf(table: Table<Named>): Map<string, Named> | undefined {
  for (let at = 0; at < indexes.length; at++) {
    const index = indexes[at];
    if (index.table !== table) continue;
    if (index.byName || --index.credit > 0) return index.byName;
    index.byName = new Map();
    for (const shard of table)
      for (let row = 0; row < shard.length; row++) index.byName.set(shard[row].name, shard[row]);
    return index.byName;
  }
  // Four shards stand for all in size. A table that is not frozen may yet change.
  const size = 64 * (table[0].length + table[1].length + table[2].length + table[3].length);
  indexes[oldestIndex] = { table, credit: Object.isFrozen(table) ? SHARDS + size / 8 : Infinity };
  oldestIndex = (oldestIndex + 1) % KEPT_INDEXES;
  return undefined;
}

export function lookup<T extends Named>(table: Table<T>, name: string): T | undefined {
  const index = indexOf(table);
  if (index) return index.get(name) as T | undefined;
  const shard = table[shardOf(name)];
  const row = shard[lowerBound(shard, name)];
  return row?.name === name ? row : undefined;
}

/** As immer's `freeze`, which is slower for knowing maps, sets and drafts. */
function frozen<T>(value: T): T {
  if (Object.isFrozen(value)) return value;
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  if (!isPlain) return freeze(value, true);
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length; at++) if (typeof value[at] === 'object') frozen(value[at]);
  } else for (const key in value) if (typeof value[key] === 'object') frozen(value[key]);
  return Object.freeze(value);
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

/** How a table came from one whose order is known, so that its own takes no sort. */
const descents = new WeakMap<Table<Named>, { model: readonly Named[]; names: readonly string[] }>();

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
  for (const row of put) change(row.name, frozen(row));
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
  noteDescent(
    table,
    next,
    [...touched.values()].flatMap((changes) => [...changes.keys()]),
  );
  return Object.freeze(next);
}

/** A later row replaces an earlier one of the same name. */
export function tableOf<T extends Named>(items: Iterable<T>): Table<T> {
  const all = Array.from(items, frozen);
  if (all.length === 0) return EMPTY_TABLE;
  const shards = EMPTY_TABLE.map((): T[] => []);
  let isSorted = true;
  for (let at = 0; at < all.length; at++) {
    isSorted &&= at === 0 || all[at - 1].name < all[at].name;
    shards[shardOf(all[at].name)].push(all[at]);
  }
  const settled = (shard: T[]): T[] =>
    isSorted ? shard : shard.sort(byName).filter(({ name }, at) => name !== shard[at + 1]?.name);
  const table = Object.freeze(shards.map((shard) => Object.freeze(settled(shard))));
  if (isSorted) remember(table, all);
  return table;
}

const sorted = new WeakMap<Table<Named>, readonly Named[]>();

function remember(table: Table<Named>, all: Named[]): readonly Named[] {
  sorted.set(table, Object.freeze(all));
  models.set(table, all);
  descents.delete(table);
  return all;
}

function noteDescent(parent: Table<Named>, table: Table<Named>, changed: readonly string[]): void {
  const known = sorted.get(parent);
  const { model, names } = known ? { model: known, names: [] } : (descents.get(parent) ?? {});
  // Each of a long run of small edits would copy the names of all before it.
  if (model && names && names.length <= 8 * changed.length)
    descents.set(table, { model, names: [...names, ...changed] });
}

/** The rows of `table`, which differs from the sorted `model` only at these names. */
function merged<T extends Named>(
  model: readonly Named[],
  names: readonly string[],
  table: Table<T>,
): Named[] {
  const all: Named[] = [];
  let next = 0;
  for (const name of [...new Set(names)].sort()) {
    for (const end = lowerBound(model, name); next < end; next++) all.push(model[next]);
    if (model[next]?.name === name) next++;
    const row = lookup(table, name);
    if (row) all.push(row);
  }
  for (; next < model.length; next++) all.push(model[next]);
  return all;
}

// `concat` and `flat` are slow on frozen arrays.
function concatenated<T extends Named>(table: Table<T>): T[] {
  const all: T[] = [];
  for (const shard of table) for (let at = 0; at < shard.length; at++) all.push(shard[at]);
  return all;
}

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
  const known = sorted.get(table);
  if (known) return known as readonly T[];
  const [model, descent] = [models.get(table), descents.get(table)];
  const all = descent
    ? merged(descent.model, descent.names, table)
    : model
      ? inOrderOf(model, table)
      : concatenated(table).sort(byName);
  return remember(table, all) as readonly T[];
}

/** Every record, and in order only if that takes no sort. */
export function rowsInAnyOrder<T extends Named>(table: Table<T>): readonly T[] {
  return models.has(table) ? rows(table) : concatenated(table);
}

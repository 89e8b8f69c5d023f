// Designs as the cache sees them: a tree of hashes, and patches from one design to the next. Designs
// share most of their shards, so each pass costs only as much as it changed.

import { applyPatch, EMPTY_TABLE, patchBetween, type Design, type Patch } from '@weft/ir';

type Table = readonly (readonly unknown[])[];
type Fields = Readonly<Record<string, unknown>>;

export function sha256(...pieces: readonly (string | Uint8Array)[]): string {
  // An import of `node:crypto` would slow the start of every run.
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  for (const piece of pieces) hash.update(piece);
  return hash.digest('hex');
}

/** A value that JSON would not bring back as it is. */
class NotPlain extends Error {}

function checkPlain(value: unknown): void {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return;
  if (typeof value === 'number' && Number.isFinite(value)) return;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) checkPlain(value[i]);
    return;
  }
  if (!isFields(value)) throw new NotPlain();
  for (const key in value) if (value[key] !== undefined) checkPlain(value[key]);
}

function isFields(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Keys keep their order, since a pass can see it. */
export function plainJson(value: unknown): string {
  checkPlain(value);
  return JSON.stringify(value);
}

const isTable = (value: unknown): value is Table =>
  Array.isArray(value) && value.length === EMPTY_TABLE.length && value.every(Array.isArray);

const holdsTables = (value: unknown): value is Fields =>
  isFields(value) && Object.values(value).some(isTable);

/** By name, since a patch does not keep the order of a design's own fields. */
const present = (fields: Fields): [string, unknown][] =>
  Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1));

const digests = new WeakMap<object, string>();

export function digestOf(value: unknown): string {
  if (typeof value !== 'object' || value === null) return plainJson(value);
  let digest = digests.get(value);
  if (digest !== undefined) return digest;
  if (isTable(value)) digest = sha256('table', value.map(digestOf).join());
  else if (holdsTables(value))
    digest = sha256('fields', JSON.stringify(present(value).map(([key, field]) => [key, digestOf(field)])));
  else digest = sha256(plainJson(value));
  if (Object.isFrozen(value)) digests.set(value, digest);
  return digest;
}

function tablesIn(value: unknown): Table[] {
  if (isTable(value)) return [value];
  return holdsTables(value) ? present(value).flatMap(([, field]) => tablesIn(field)) : [];
}

/** The digests come along, so that a run of hits hashes no table. `null` stands for the design as it was. */
type StoredDesign = { readonly patch: Patch; readonly tables: readonly string[] } | null;

export function storeDesign(before: Design, after: Design): string {
  const stored: StoredDesign =
    after === before ? null : { patch: patchBetween(before, after), tables: tablesIn(after).map(digestOf) };
  return plainJson(stored);
}

/** From a design equal to `before` and the JSON that `storeDesign` made. What was shared is shared again. */
export function restoreDesign(before: Design, json: unknown): Design {
  const stored = json as StoredDesign;
  if (stored === null) return before;
  const after = applyPatch(before, stored.patch);
  tablesIn(after).forEach((table, at) => digests.set(table, stored.tables[at]));
  return after;
}

// Designs as the cache sees them: a tree of hashes, and patches from one design to the next. Designs
// share most of their shards, so each pass costs only as much as it changed.

import { EMPTY_TABLE, type Design } from '@weft/ir';

type Table = readonly (readonly unknown[])[];
type Fields = Readonly<Record<string, unknown>>;

/** How to get a value from the one that stood in its place. */
export type Patch =
  | 'same'
  | { readonly value: unknown }
  | { readonly fields: Readonly<Record<string, Patch>> }
  | { readonly digest: string; readonly shards: Readonly<Record<number, readonly unknown[]>> };

export function sha256(...pieces: readonly (string | Uint8Array)[]): string {
  // An import of `node:crypto` would slow the start of every run.
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  for (const piece of pieces) hash.update(piece);
  return hash.digest('hex');
}

/** A value that JSON would not bring back as it is. */
export class NotPlain extends Error {}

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

const present = (fields: Fields): [string, unknown][] =>
  Object.entries(fields).filter(([, value]) => value !== undefined);

const digests = new WeakMap<object, string>();

/** `texts` gains the JSON that had to be made, so that a patch need not make it again. */
export function digestOf(value: unknown, texts?: Map<unknown, string>): string {
  if (typeof value !== 'object' || value === null) return plainJson(value);
  let digest = digests.get(value);
  if (digest !== undefined) return digest;
  if (isTable(value)) digest = sha256('table', value.map((shard) => digestOf(shard, texts)).join());
  else if (holdsTables(value))
    digest = sha256('fields', JSON.stringify(present(value).map(([k, v]) => [k, digestOf(v, texts)])));
  else {
    const text = plainJson(value);
    texts?.set(value, text);
    digest = sha256(text);
  }
  if (Object.isFrozen(value)) digests.set(value, digest);
  return digest;
}

/** The JSON of a `Patch`. Applied to a design equal to `before`, it keeps the identity of what `after` shares. */
export function patchBetween(before: Design, after: Design): string {
  const texts = new Map<unknown, string>();
  const textOf = (value: unknown): string => texts.get(value) ?? plainJson(value);
  const between = (old: unknown, now: unknown): string => {
    if (old === now) return '"same"';
    if (isTable(now)) {
      const digest = digestOf(now, texts);
      const base: Table = isTable(old) ? old : EMPTY_TABLE;
      const shards = now.flatMap((shard, i) =>
        shard === base[i] || digestOf(shard) === digestOf(base[i]) ? [] : `"${i}":${textOf(shard)}`,
      );
      return `{"digest":"${digest}","shards":{${shards.join()}}}`;
    }
    if (!holdsTables(now)) return `{"value":${textOf(now)}}`;
    const fields = present(now).map(
      ([key, value]) => `${JSON.stringify(key)}:${between(isFields(old) ? old[key] : undefined, value)}`,
    );
    return `{"fields":{${fields.join()}}}`;
  };
  return between(before, after);
}

function freezeAll<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) for (let i = 0; i < value.length; i++) freezeAll(value[i]);
  else for (const key in value) freezeAll(value[key]);
  return Object.freeze(value);
}

function patched(old: unknown, patch: Patch): unknown {
  if (patch === 'same') return old;
  if ('value' in patch) return freezeAll(patch.value);
  if ('fields' in patch) {
    const fields = Object.entries(patch.fields).map(([key, inner]) => [
      key,
      patched(isFields(old) ? old[key] : undefined, inner),
    ]);
    return Object.freeze(Object.fromEntries(fields));
  }
  const base: Table = isTable(old) ? old : EMPTY_TABLE;
  const table = Object.freeze(base.map((shard, i) => freezeAll(patch.shards[i]) ?? shard));
  digests.set(table, patch.digest);
  return table;
}

export const applyPatch = (before: Design, patch: Patch): Design => patched(before, patch) as Design;

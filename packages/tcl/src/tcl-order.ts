// How tclsh's hash table would hold some names, had they been added in the order given. An entry goes to the head
// of its bucket, and at three entries a bucket the table is read into one four times its size.
import { hashOf } from './string-map.ts';

const NOT_ASCII = /[\x80-\uffff]/;

function hashesOf(names: readonly string[]): number[] {
  return names.map((name) => hashOf(NOT_ASCII.test(name) ? Buffer.from(name).toString('latin1') : name));
}

function bucketSizes(hashes: readonly number[], entries: Int32Array, count: number): Int32Array {
  const sizes = new Int32Array(count);
  for (const entry of entries) sizes[hashes[entry] & (count - 1)]++;
  return sizes;
}

/** Sorts entries by bucket, the latest of each first. */
function spread(hashes: readonly number[], entries: Int32Array, count: number): void {
  const ends = bucketSizes(hashes, entries, count);
  for (let i = 1; i < count; i++) ends[i] += ends[i - 1];
  for (const entry of entries.slice()) entries[--ends[hashes[entry] & (count - 1)]] = entry;
}

function indices(length: number): Int32Array {
  return new Int32Array(length).map((_, i) => i);
}

export function tclOrder(names: readonly string[]): string[] {
  const [hashes, entries] = [hashesOf(names), indices(names.length)];
  let count = 4;
  for (; names.length >= 3 * count; count *= 4) spread(hashes, entries.subarray(0, 3 * count), count);
  spread(hashes, entries, count);
  return names.map((_, i) => names[entries[i]]);
}

export function tclBucketSizes(names: readonly string[]): number[] {
  let count = 4;
  while (names.length >= 3 * count) count *= 4;
  return [...bucketSizes(hashesOf(names), indices(names.length), count)];
}

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { EMPTY_TABLE, lookup, rows, tableOf, updateTable } from '../src/index.ts';

const name = fc.oneof(fc.nat(600).map(String), fc.string({ unit: 'binary' }), fc.constant('__proto__'));
const edit = fc.record({
  put: fc.array(fc.record({ name, value: fc.nat() }), { maxLength: 80, size: 'max' }),
  remove: fc.array(name, { maxLength: 40, size: 'max' }),
});

it('acts as a sorted map, whatever its history', () => {
  const property = fc.property(fc.array(edit), (edits) => {
    const model = new Map();
    let table = EMPTY_TABLE;
    for (const { put, remove } of edits) {
      table = updateTable(table, put, remove);
      remove.forEach((key) => model.delete(key));
      put.forEach((row) => model.set(row.name, row));
      expect(remove.map((key) => lookup(table, key))).toEqual(remove.map((key) => model.get(key)));
    }
    const names = [...model.keys()].sort();
    expect(rows(table)).toEqual(names.map((key) => model.get(key)));
    expect(names.map((key) => lookup(table, key))).toEqual(rows(table));
    expect(table).toEqual(tableOf(model.values()));
  });
  fc.assert(property, { numRuns: 30 });
});

it('keeps its order through edits that replace rows, and through those that change its names', () => {
  const key = fc.nat(12).map(String);
  const small = fc.record({
    put: fc.array(fc.record({ name: key, value: fc.nat() }), { maxLength: 2 }),
    remove: fc.array(key, { maxLength: 1 }),
  });
  const property = fc.property(fc.array(small, { size: 'medium' }), (edits) => {
    let table = EMPTY_TABLE;
    for (const { put, remove } of edits) {
      table = updateTable(table, put, remove);
      expect(rows(table)).toEqual(table.flat().sort((a, b) => (a.name < b.name ? -1 : 1)));
    }
  });
  fc.assert(property, { numRuns: 20 });
});

it('sorts and searches alike after edits between which its rows were not asked for', () => {
  const property = fc.property(fc.array(fc.tuple(edit, fc.boolean())), (edits) => {
    let table = EMPTY_TABLE;
    for (const [{ put, remove }, isRead] of edits) {
      table = updateTable(table, put, remove);
      if (!isRead) continue;
      const sorted = table.flat().sort((a, b) => (a.name < b.name ? -1 : 1));
      expect(rows(table)).toEqual(sorted);
      // Enough searches that the table gets an index.
      for (let round = 0; round < 10; round++)
        expect(sorted.filter((row) => lookup(table, row.name) !== row)).toEqual([]);
      expect(lookup(table, 'no such row')).toBeUndefined();
    }
  });
  fc.assert(property, { numRuns: 30 });
});

it('copies a small part of a large table for one edit, and leaves the old table alone', () => {
  const before = tableOf(Array.from({ length: 20_000 }, (_, k) => ({ name: `u0/count_reg[${k}]` })));
  const after = updateTable(before, [{ name: 'new' }]);
  expect(after.filter((shard, k) => shard !== before[k])).toHaveLength(1);
  expect(Math.max(...after.map((shard) => shard.length))).toBeLessThan(200);
  expect(lookup(before, 'new')).toBeUndefined();
  expect(updateTable(before, [])).toBe(before);
});

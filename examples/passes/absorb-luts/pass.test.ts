import assert from 'node:assert/strict';
import { test } from 'node:test';
import { rows, type Design } from 'weft';
import { checkPass } from 'weft/testing';
import pass from './pass.ts';

const size = (design: Design): number => rows(design.netlist.cells).length;

test('keeps the laws, adds no cell, and removes some', () => {
  let removed = 0;
  checkPass(pass, {
    also(before, after) {
      removed += size(before) - size(after);
      return size(after) <= size(before);
    },
  });
  assert.ok(removed > 0);
});

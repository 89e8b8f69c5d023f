import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  buf,
  cellNamed,
  circuit,
  clock,
  constrained,
  dff,
  points,
  varied,
} from '../../packages/sta/test/support.ts';
import { tempFolder } from '../support/folders.ts';
import { seeds } from '../support/seeds.ts';
import { needTools } from '../support/tools.ts';
import { weftSlacks, writeFiles } from './compare.ts';
import { FEATURES, strikeDeciding } from './features.ts';
import { mix } from './mix.ts';
import { differences, openSta } from './opensta.ts';

const COUNT = 200;

/** `inspect` sees each mix that agrees. */
async function disagreements(chosen, dialect, inspect = () => {}) {
  const [folder, found] = [tempFolder(), []];
  for (const seed of chosen) {
    const { design, part } = mix(seed);
    const ours = weftSlacks(design, part);
    const theirs = await openSta(folder, part.library, writeFiles(design, part, folder, dialect));
    found.push(...differences(ours, theirs).map((text) => `seed ${seed}, ${text}`));
    inspect(design, part, ours);
  }
  return found;
}

test("OpenSTA gives random mixes the same slacks from write_xdc's file, and each feature decides some", async (context) => {
  needTools(context, ['sta']);
  const [open, chosen] = [new Set(FEATURES), seeds(COUNT)];
  let compared = 0;
  const found = await disagreements(chosen, 'xdc', (design, part, slacks) => {
    compared += Object.keys(slacks).length;
    strikeDeciding(open, design, part, slacks);
  });
  expect(found).toEqual([]);
  if (chosen.length < COUNT) return;
  expect([...open]).toEqual([]);
  expect(compared).toBeGreaterThan(30 * COUNT);
});

test('OpenSTA gives random mixes the same slacks from write_xdc -sdc', async (context) => {
  needTools(context, ['sta']);
  expect(await disagreements(seeds(20), 'sdc')).toEqual([]);
});

test('the judge notices 3 ps, a lost constraint, a lost endpoint and a file that does not fit', async (context) => {
  needTools(context, ['sta']);
  const cells = { tree: buf('clk', 'c'), a: dff('c', 'y', 'x'), b: dff('c', 'x', 'y', { WIRE_D: 700 }) };
  const design = circuit(cells, 'clk:in', { clocks: [clock('clk', 4000)] });
  const folder = tempFolder();
  const sdc = writeFiles(design, varied, folder, 'xdc');
  const theirs = await openSta(folder, varied.library, sdc);
  expect(theirs['slow setup b/D']).toBeCloseTo(4000 - 100 - 700 - 50, 1);
  const against = (timing) => differences(weftSlacks(constrained(design, { timing }), varied), theirs);
  const path = { to: points(cellNamed('b')) };
  expect(against([])).toEqual([]);
  expect(against([{ kind: 'multicycle', check: 'hold', cycles: 1, clock: 'start', path }])).toHaveLength(2);
  expect(against([{ kind: 'false_path', check: 'setup', path }])).toContain(
    'slow setup b/D: Weft undefined, OpenSTA 3150',
  );

  const tampered = async (from, to) => {
    const file = join(folder, 'slow.sdf');
    writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));
    return differences(weftSlacks(design, varied), await openSta(folder, varied.library, sdc));
  };
  expect(await tampered(':700)', ':703)')).toEqual(['slow setup b/D: Weft 3150, OpenSTA 3147']);
  await expect(tampered('a/Q b/D', 'a/Q c/D')).rejects.toThrow('c/D not found');
});

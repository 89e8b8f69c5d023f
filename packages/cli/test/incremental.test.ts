import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { byConfig, configText, project } from './support.ts';

test("'incremental' keeps a checkpoint of each build, which guides the next", () => {
  const { config, folder, read } = project({ 'weft.json': configText({ incremental: 'out/last.dcp' }) });
  expect(config('weft.json', { stop: 'placed' }).status).toBe(0);
  expect(existsSync(join(folder, 'out/last.dcp'))).toBe(false);
  expect(config()).toMatchObject({ status: 0, passes: expect.not.stringContaining('reuse') });
  const first = read('top.bin');

  const { passes, text } = config('weft.json', { seed: 2 });
  expect(passes).toMatch(/reuse resume route bitgen$/);
  expect(text).toMatch(/Kept the routes of \d+ nets, routed 0, and rerouted 0/);
  expect(read('top.bin').equals(first)).toBe(true);

  writeFileSync(join(folder, 'out/last.dcp'), 'damaged');
  expect(config('weft.json', { seed: 2 })).toMatchObject({
    status: 0,
    passes: expect.stringContaining('global'),
    text: expect.stringMatching(/WARNING: \[Place 1-21\].*placed afresh/),
  });
});

test("'incremental' may not name an input", () => {
  expect(byConfig({ incremental: 'top.json' })).toMatchObject({ status: 1, passes: '' });
});

test('a config runs phys_opt_design only if it names it', () => {
  expect(byConfig({}).passes).toContain('refine route');
  expect(byConfig({ steps: { phys_opt_design: { retime: true } } }).passes).toContain('refine retime route');
});

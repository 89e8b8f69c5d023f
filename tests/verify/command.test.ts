// --verify as a user meets it, from a config and from Tcl.

import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { config, project } from '../cache/support.ts';
import { BATCH, weft } from '../support/weft.ts';

const plugin = (needs, after, body, fields = '') => `const { z, rows, tableOf, withFields } = require('weft');
const mine = { name: 'mine', version: '1', summary: 'Mine', needs: '${needs}', cacheable: true, ${fields}
  options: z.object({}), run(design, options, context) { ${body} } };
module.exports = { passes: [mine], pipeline: [{ insert: 'mine', after: '${after}' }] };
`;

const withTable = (table) => `const cells = rows(design.netlist.cells).map((cell) =>
    cell.name === 'gate' ? { ...cell, params: { LUT_INIT: ${table} } } : cell);
  return withFields(design, { netlist: { ...design.netlist, cells: tableOf(cells) } });`;

test('names a pass that changes the logic, even from the cache, and leaves a reproducer that fails alike', async () => {
  const { folder, build, read } = project({
    'weft.json': config({ plugins: ['./mine.cjs'] }),
    'checked.json': config({ plugins: ['./mine.cjs'], verify: true }),
    'mine.cjs': plugin('netlist', 'sweep', withTable("context.readText('table')")),
    table: "16'hEEEE",
  });
  const { bits } = await build();
  const { status, stdout, stderr } = await weft(['run', 'checked.json'], folder);
  const verdict =
    "[Verify 1-1] Pass 'mine' fails the check 'function preserved'. The next value of register 'second' is 1, not 0, when first=1, second=1.";
  expect([status, stderr, read('out/top.bin')]).toEqual([1, expect.stringContaining(verdict), bits]);
  expect(stdout).toContain("[Verify 1-3] Pass 'link' is not checked against its sources");
  fs.rmSync(join(folder, 'table'));
  const reproducer = fs.readdirSync(folder).find((name) => name.endsWith('.repro'));
  expect((await weft(['replay', reproducer, '--trust'], folder)).stderr).toContain(verdict);
});

test('says what a pass changes on purpose, and checks every form of the bitstream', async () => {
  const { build } = project({
    'weft.json': config({ plugins: ['./mine.cjs'], steps: { write_bitstream: { rawBitfile: true } } }),
    'mine.cjs': plugin('netlist', 'sweep', withTable('"16\'hEEEE"'), "alters: ['function'],"),
  });
  const { stdout } = await build('--verify');
  expect(stdout).toContain("[Verify 1-3] Pass 'mine' is not checked for the function");
  expect(stdout).toMatch(/'route' is checked: .*routing sound/);
  for (const form of ['bin', 'rbt'])
    expect(stdout).toContain(`top.${form}' is decoded, and its function proved at`);
});

test('names a pass under Tcl too', async () => {
  const { folder } = project({
    'mine.cjs': plugin('netlist', 'sweep', withTable('"16\'h9999"')),
    'run.tcl': 'read_json top.json; link_design -part ice40hx1k-tq144 -top top; opt_design\n',
  });
  const words = ['-plugin', './mine.cjs', ...BATCH, 'run.tcl'];
  expect((await weft(words, folder)).status).toBe(0);
  const { status, stderr } = await weft(['-verify', ...words], folder);
  expect([status, stderr]).toEqual([
    1,
    expect.stringContaining("Pass 'mine' fails the check 'function preserved'"),
  ]);
});

test('lets no bitstream of another design take the place of a good one', async () => {
  const { folder, build, read, write } = project({
    'stale.json': config({ plugins: ['./mine.cjs'], verify: true }),
    'mine.cjs': plugin(
      'routed',
      'route',
      "context.writeFile('out/top.bin', context.readBytes('old.bin')); return design;",
    ),
  });
  write('old.bin', (await build()).bits);
  write('top.json', read('top.json').toString().replace('0110011001100110', '1110111011101110'));
  const { bits } = await build();
  const { status, stderr } = await weft(['run', 'stale.json'], folder);
  expect(stderr).toMatch(
    /Pass 'mine' fails the check 'bitstream faithful'. 'out\/top.bin' is not written.* register 'second' is 0, not 1, when first=1, second=1/,
  );
  expect([status, read('out/top.bin')]).toEqual([1, bits]);
});

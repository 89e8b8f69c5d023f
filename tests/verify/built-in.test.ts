// Every registered pass is under the laws, or is named here with the reason why it cannot be.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createHarness, createTestKit } from '@weft/testing';
import { expect, test } from 'vitest';
import { plugins } from '../../packages/cli/src/plugins.ts';
import { THOROUGH } from '../support/seeds.ts';
import { ROOT } from '../support/weft.ts';
import { needDatabase } from '../xc7/support/database.ts';

const { checkPass } = createTestKit(plugins);
const { passes } = createHarness(plugins).manager;

const READS_FILES = 'it makes a design from files, so there is no design before it';
const WRITES_FILES = 'it writes a file, and gives back the design that it got';

/** With the test that covers each. */
const EXEMPT = {
  synth: [READS_FILES, 'tests/random-designs.test.ts'],
  link: [READS_FILES, 'packages/synth/test/steps.ts'],
  readback: [READS_FILES, 'tests/xc7/readback.test.ts'],
  read_constraints: ['it applies files of constraints', 'tests/examples.test.ts'],
  bitgen: [WRITES_FILES, 'packages/bitgen/test/bitgen.test.ts'],
  fasm: [WRITES_FILES, 'tests/xc7/bit-files.test.ts'],
  verilog: [WRITES_FILES, 'tests/write-verilog.test.ts'],
  sdf: [WRITES_FILES, 'tests/timing/write-sdf.test.ts'],
  xdc: [WRITES_FILES, 'tests/xc7/constraints.test.ts'],
};

/** Each pass runs with its defaults, and with these. */
const VARIANTS = {
  remap: [{ options: { area: true, aggressive: true } }],
  merge: [{ options: { controlsOnly: true, lutsOnly: true } }],
  route_some: [{ stage: 'routed' }],
  unroute: [{ stage: 'routed' }],
};

const cases = [...passes.values()]
  .filter(({ name }) => !(name in EXEMPT))
  .flatMap((pass) =>
    [{}, ...(VARIANTS[pass.name] ?? [])].map((variant) => [pass.name, variant, pass] as const),
  );
const scale = THOROUGH ? 30 : 1;

test('each exemption and variant names a registered pass', () => {
  expect(Object.keys({ ...EXEMPT, ...VARIANTS }).filter((name) => !passes.has(name))).toEqual([]);
  expect(Object.values(EXEMPT).filter(([, file]) => !existsSync(join(ROOT, file)))).toEqual([]);
});

test.each(cases)('%s %j keeps the laws on toy parts and iCE40', (_, variant, pass) => {
  checkPass(pass, { ...variant, part: 'toy', runs: 12 * scale });
  checkPass(pass, { ...variant, part: 'ice40hx1k-tq144', runs: (pass.needs === 'netlist' ? 12 : 2) * scale });
});

test.for(cases)('%s %j keeps the laws on the 7 series', ([, variant, pass], context) => {
  if (pass.needs !== 'netlist' || pass.yields) needDatabase(context);
  checkPass(pass, { ...variant, part: 'xc7a35tcpg236-1', runs: (pass.needs === 'netlist' ? 12 : 1) * scale });
});

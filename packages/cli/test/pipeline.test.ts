// Presets, edits, stages and TypeScript configs.

import { existsSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { readCheckpoint } from '@weft/formats';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { globSync } from 'tinyglobby';
import { ROOT } from '../../../tests/support/weft.ts';
import { FLOW_STAGES } from '../src/config/config.ts';
import { configJsonSchema } from '../src/config/json-schema.ts';
import {
  byConfig,
  byScript,
  CONFIG,
  configText,
  IMPLEMENT,
  OPEN,
  passModule,
  passText,
  project,
  startRun,
} from './support.ts';

const PLACER =
  "needs: 'packed', yields: () => 'placed', run(design, _, context) { const board = weft.createBoard(design, context); board.placeNear(() => ({ x: 3, y: 3 })); return board.commit(); }";
const PASSES = [
  passText('mine'),
  passText('heap', PLACER),
  passText('pile', PLACER),
  passText('late', "needs: 'placed'"),
  passText('shrink', "yields: () => 'netlist'"),
  passText(
    'centre',
    `needs: 'packed', yields: () => 'spread', run: (design) => weft.withFields(design, {
      stage: 'spread', positions: weft.tableOf(weft.rows(design.packs).map(({ name }) => ({ name, x: 6, y: 8 }))) })`,
  ),
  passText('mute', "needs: 'packed'"),
];
// CommonJS needs no compiler, which keeps these tests quick.
const FILES = { 'a.cjs': `const weft = require('weft'); const { z } = weft; module.exports = [${PASSES}];` };

const word = (value) =>
  Array.isArray(value)
    ? `{${value.join(' ')}}`
    : typeof value === 'object'
      ? word(Object.entries(value).flat())
      : value;
const asTcl = (edit: object) =>
  `edit_pipeline ${Object.entries(edit)
    .map(([key, value]) => `-${key} ${word(value)}`)
    .join(' ')}`;

const OPT = 'retarget propconst sweep';
const PACK = 'remap_critical pack';
const PLACE = `${PACK} global legalise refine`;

test.each([
  [[{ insert: 'mine', before: 'sweep' }], `retarget propconst mine sweep ${PLACE}`],
  [[{ insert: 'late', after: 'place_design' }, { remove: 'opt_design' }], `${PLACE} late`],
  [[{ remove: 'refine' }, { replace: 'opt_design', with: 'mine' }], `mine ${PACK} global legalise`],
  [[{ replace: 'place_design', with: 'heap' }], `${OPT} ${PACK} heap`],
  [[{ replace: 'global', with: 'centre' }], `${OPT} ${PACK} centre legalise refine`],
  [
    [
      { replace: ['global', 'legalise'], with: 'heap' },
      { pass: 'refine', options: { effort: 0.2 } },
    ],
    `${OPT} ${PACK} heap refine`,
  ],
  [
    [
      { replace: 'place_design', with: 'heap' },
      { insert: 'late', after: 'refine' },
    ],
    `${OPT} ${PACK} heap late`,
  ],
  [
    [
      { replace: ['global', 'legalise'], with: 'heap' },
      { replace: ['global', 'legalise'], with: 'pile' },
    ],
    `${OPT} ${PACK} pile refine`,
  ],
])('the edits %j do the same in a config and in a script', (pipeline, passes) => {
  const { config, script, read } = project({
    ...FILES,
    'weft.json': configText({ plugins: ['a.cjs'], pipeline, bitstream: 'config.bin' }),
    'run.tcl': `load_plugin a.cjs; ${pipeline.map(asTcl).join('\n')}; ${OPEN}; ${IMPLEMENT}`,
  });
  for (const outcome of [config(), script()])
    expect(outcome).toMatchObject({ status: 0, passes: `${passes} route bitgen` });
  expect(read('config.bin').equals(read('top.bin'))).toBe(true);
});

test.each([
  [{ insert: 'mien', after: 'sweep' }, "no pass 'mien'. Did you mean 'mine'?"],
  [{ insert: 'mine', after: 'swep' }, "Did you mean 'sweep'?"],
  [{ insert: null, after: 'sweep' }, "'insert' of this edit is wrong"],
  [{ insert: 'mine', afer: 'sweep' }, "Did you mean 'after'?"],
  [{ insert: 'mine', after: 'sweep', before: 'pack' }, 'An edit has replace and with'],
  [{ insert: 'mine', after: 'sweep', options: { x: 1 } }, "mine has no option 'x'"],
  [{ pass: 'refine', options: { effort: -1 } }, "'effort' of refine cannot be -1"],
  [
    { insert: 'late', before: 'remap_critical' },
    "'late' needs a design at the stage 'placed', but when place_design starts it is at 'netlist'",
  ],
  [{ insert: 'shrink', after: 'place_design' }, "'route' needs a design at the stage 'placed'"],
  [{ insert: 'sweep', after: 'legalise' }, "would discard the 'placed' stage"],
  [
    { remove: 'legalise' },
    "'refine' needs a design at the stage 'placed', but after 'global' it is at 'spread'",
  ],
  [{ remove: 'route' }, "'bitgen' needs a design at the stage 'routed'"],
  [{ replace: 'place_design', with: 'mute' }, "must take the design on to 'placed'"],
  [{ replace: ['refine', 'route'], with: 'late' }, 'are in different steps'],
  [{ remove: 'remap' }, "changes nothing, as the flow does not run 'remap'"],
])('the edit %j is refused at its line, before anything runs', (edit, message) => {
  const text = configText({ plugins: ['a.cjs'], pipeline: ['EDIT'] });
  const line = text.split('\n').findIndex((each) => each.includes('EDIT')) + 1;
  const outcome = project({ ...FILES, 'weft.json': text.replace('"EDIT"', JSON.stringify(edit)) }).config();
  expect(outcome.text).toContain(message);
  expect(outcome.text).toMatch(new RegExp(`ERROR: .*\\[weft.json:${line}\\]\n$`));
  expect(outcome.status).toBe(1);
});

test('a replacement gets the options that a step asks for, and is refused if it has no such option', () => {
  const script = `load_plugin a.ts; ${OPEN}; place_design -directive Explore`;
  const refine = (options: string) => ({
    'a.ts': passModule('refine', `needs: 'placed', options: z.object({${options}})`),
  });
  expect(byScript(script, refine('effort: z.number().default(7)')).text).toContain('refine {"effort":4}');
  expect(byScript(script, refine('')).text).toMatch(
    /ERROR: \[Plugin 1-9\] place_design sets 'effort' of pass 'refine' to 4/,
  );
});

test('a pass that is loaded and never runs, and an edit that never applies, are warned of', () => {
  expect(byConfig({ plugins: ['a.cjs'], stop: 'netlist' }, FILES).text).toContain(
    "Pass 'heap' is loaded, but no step runs it",
  );
  const { text } = byScript(`${OPEN}; opt_design\nedit_pipeline -remove sweep`);
  expect(text).toMatch(/WARNING: \[Plugin 1-13\] .*'sweep'.*\[run\.tcl:2\]/);
});

test('after an edit to a placed design, place_design says that it passes over the placer from outside', () => {
  const grow = passModule(
    'grow',
    "run: (design) => weft.editNetlist(design, (editor) => editor.addNet('spare'))",
  );
  const { text, passes } = byScript(
    `load_plugin a.cjs; load_plugin b.ts; edit_pipeline -replace place_design -with heap; ${OPEN}
    place_design; grow; place_design; grow; place_design -unplace; place_design`,
    { ...FILES, 'b.ts': grow },
  );
  expect(passes).toBe(`${PACK} heap grow resume grow pack ${PACK} heap`);
  expect(text.match(/WARNING: .*Pass 'heap' does not run/g)).toHaveLength(1);
});

test('a preset is a set of directives, which the steps of a config override', () => {
  const { config, script, read } = project({
    'weft.json': configText({
      preset: 'quick',
      steps: { route_design: { directive: 'Explore' } },
      record: 'run.json',
      bitstream: 'config.bin',
    }),
    'run.tcl': `${OPEN}; opt_design; place_design -directive RuntimeOptimized; route_design -directive Explore; write_bitstream top.bin`,
  });
  expect([config().status, script().status]).toEqual([0, 0]);
  const options = Object.fromEntries(
    JSON.parse(read('run.json')).passes.map((pass) => [pass.name, pass.options]),
  );
  expect(options).toMatchObject({ refine: { effort: 0.3 }, route: { retries: 12 } });
  expect(read('config.bin').equals(read('top.bin'))).toBe(true);
});

describe('stages', () => {
  const checkpoints = Object.fromEntries(FLOW_STAGES.map((stage) => [stage, `out/${stage}.dcp`]));
  const ALL = `${OPT} ${PLACE} route bitgen`;

  test.each(FLOW_STAGES)(
    'a flow that stops at %s and starts again runs each pass once, for the same bits',
    (stage) => {
      const { config, read, folder } = project({
        'whole.json': configText({ seed: 3, bitstream: 'whole.bin' }),
        'weft.json': configText({ seed: 3, checkpoints: { [stage]: checkpoints[stage] } }),
        'from.json': JSON.stringify({
          version: 1,
          seed: 3,
          checkpoint: checkpoints[stage],
          start: stage,
          bitstream: 'from.bin',
        }),
      });
      const first = config('weft.json', { stop: stage });
      expect(existsSync(join(folder, 'top.bin'))).toBe(false);
      const second = config('weft.json', { start: stage });
      expect(`${first.passes} ${second.passes}`.trim()).toBe(ALL);
      expect([config('whole.json').passes, config('from.json').passes]).toEqual([ALL, second.passes]);
      for (const file of ['top.bin', 'from.bin']) expect(read(file).equals(read('whole.bin'))).toBe(true);
    },
  );

  test("a checkpoint holds each pass's name, version, options and seed, and a report can be made at a stage", () => {
    const { config, folder, read } = project({
      'a.ts': passModule('mine', `${PLACER}, options: z.object({ n: z.int().default(2) })`),
      'weft.json': configText({
        ...{
          seed: 9,
          plugins: ['a.ts'],
          pipeline: [{ replace: 'place_design', with: 'mine' }],
          checkpoints: { placed: 'p.dcp' },
        },
        reports: [{ report: 'report_utilization', at: 'netlist', file: 'u.rpt' }],
      }),
    });
    expect(config().status).toBe(0);
    const { passes } = readCheckpoint(join(folder, 'p.dcp'), startRun().run.manager);
    expect(passes.at(-1)).toEqual({ name: 'mine', version: '1.2.3', options: { n: 2 }, seed: 9 });
    expect(passes.map(({ name }) => name).join(' ')).toContain(`${OPT} ${PACK} mine`);
    expect(String(read('u.rpt'))).toMatch(/Registers.* 6 /);
  });

  test('what a start from a checkpoint passes over is told', () => {
    const { config, folder } = project({
      ...FILES,
      'weft.json': configText({ checkpoints }),
      'mine.json': configText({
        checkpoints: { placed: checkpoints.placed },
        plugins: ['a.cjs'],
        pipeline: [{ replace: 'place_design', with: 'heap' }],
      }),
      'harder.json': configText({ checkpoints, preset: 'explore' }),
      'other.json': configText({ checkpoints, top: 'other' }),
      'early.json': JSON.stringify({ version: 1, checkpoint: checkpoints.netlist, start: 'placed' }),
    });
    expect(config().status).toBe(0);
    expect(config('weft.json', { start: 'routed' }).text).not.toContain('CRITICAL');
    expect(config('mine.json', { start: 'placed' }).text).toMatch(
      /CRITICAL WARNING: .*Pass 'heap' does not run/,
    );
    expect(config('harder.json', { start: 'placed' }).text).toMatch(
      /CRITICAL WARNING: .*Pass 'refine' .* other options/,
    );
    expect(config('other.json', { start: 'placed' }).text).toMatch(/ERROR: .*has another top module/);
    expect(config('early.json').text).toMatch(/ERROR: .*cannot start at 'placed'/);
    expect(config('weft.json', { start: 'placed', stop: 'packed' }).text).toMatch(
      /ERROR: .*cannot stop at 'packed'/,
    );
    utimesSync(join(folder, 'pins.xdc'), new Date(), new Date(Date.now() + 60_000));
    expect(config('weft.json', { start: 'routed' }).text).toMatch(/CRITICAL WARNING: .*'pins.xdc' is newer/);
  });

  test('a constraint that a checkpoint cannot keep gives no bitstream with the old pin', () => {
    const { config, read } = project({
      'move.xdc': 'set_property PACKAGE_PIN 98 [get_ports q]',
      'weft.json': configText({ checkpoints }),
      'moved.json': JSON.stringify({
        version: 1,
        checkpoint: checkpoints.routed,
        constraints: ['move.xdc'],
        bitstream: 'moved.bin',
      }),
    });
    config();
    const { status, text } = config('moved.json');
    expect(text).toMatch(/ERROR: .*should be at 'routed'.*set 'start' to 'optimised'/);
    expect(status).toBe(1);
    expect(() => read('moved.bin')).toThrow('ENOENT');
  });
});

describe('a TypeScript config', () => {
  const source = (more: string) => `import { defineConfig, z } from 'weft';
    const base: object = ${JSON.stringify(CONFIG)};
    const mine = ${passText('mine').replaceAll('\n', ' ')};
    export default defineConfig({
      ...base,
      ${more}
    });`;
  const build = (more: string) => project({ 'weft.config.ts': source(more) }).config('weft.config.ts');

  test('may hold its passes', () => {
    expect(build("pipeline: [{ insert: mine, before: 'place_design' }], stop: 'packed'")).toMatchObject({
      status: 0,
      passes: `${OPT} mine ${PACK}`,
    });
  });

  test.each([
    ['sede: 2', /Did you mean 'seed'\? \[weft.config.ts:6\]/],
    [
      "pipeline: [\n{ insert: mine, after: 'sweep' },\n{ remove: 'pack' }]",
      /'global' needs a design at the stage 'packed'.*\[weft.config.ts:8\]/,
    ],
    ['seed: missing()', /missing is not defined\. \[weft.config.ts:6\]/],
  ])('has its faults found at their lines (%#)', (more, message) => {
    expect(build(more)).toMatchObject({ status: 1, passes: '', text: expect.stringMatching(message) });
  });
});

test('Ajv accepts every example by the JSON Schema, and refuses mistakes', () => {
  const validate = new Ajv().compile(configJsonSchema());
  const examples = globSync('examples/*/*.json', { cwd: ROOT, absolute: true });
  expect(examples.length).toBeGreaterThan(10);
  for (const file of examples) expect(validate(JSON.parse(readFileSync(file, 'utf8'))), file).toBe(true);
  const mistakes = [
    { sede: 1 },
    { stop: 'done' },
    { steps: { place_design: { directive: 'Fast' } } },
    { pipeline: [{ insert: 'a' }] },
    { reports: [{ report: 'report_timing', options: { maxPath: 1 } }] },
  ];
  expect([{}, ...mistakes].map((mistake) => validate({ ...CONFIG, ...mistake }))).toEqual([
    true,
    ...mistakes.map(() => false),
  ]);
});

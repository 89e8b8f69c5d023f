import { readFileSync } from 'node:fs';
import { CONST0, createDesign, tableOf, withFields } from '@weft/ir';
import { flagName } from '@weft/pipeline';
import { expect, it } from 'vitest';
import { cell, cellNames, design, flagged, harness, lut } from './support.ts';

const plan = (options) =>
  harness()
    .manager.planStep('opt_design', options)
    .map(({ pass, options = {} }) => [pass, ...Object.keys(options)].join(':'))
    .join(' ');
const BASIC = 'retarget propconst sweep';
const AREA = 'merge:lutsOnly remap:area:aggressive';

it.each([
  [{}, BASIC],
  [{ directive: 'Explore' }, BASIC],
  [{ directive: 'AddRemap' }, `${BASIC} remap sweep`],
  [{ directive: 'ExploreWithRemap' }, `${BASIC} remap:aggressive sweep`],
  [{ directive: 'ExploreArea' }, `${BASIC} ${AREA} sweep`],
  [{ directive: 'ExploreSequentialArea' }, `${BASIC} merge remap:area:aggressive sweep`],
  [{ effortLevel: 'high' }, `${BASIC} remap sweep`],
  [{ effortLevel: 'high', mode: 'area' }, `${BASIC} ${AREA} remap sweep`],
  [{ sweep: true, retarget: true }, 'retarget sweep'],
  [{ remap: true }, 'remap'],
  [{ resynth: 'area' }, AREA],
  [{ resynthArea: true }, AREA],
  [{ controlSetMerge: true }, 'merge:controlsOnly'],
  [{ mergeEquivalentDrivers: true }, 'merge'],
  [{ bramPowerOpt: true }, ''],
])('%j runs "%s"', (options, expected) => {
  expect(plan(options)).toBe(expected);
});

it.each([
  [{ carryRemap: true }, 'Opt 1-5', '-carry_remap'],
  [{ hierFanoutLimit: 0 }, 'Opt 1-5', '-hier_fanout_limit'],
  [{ sweep: true, propertyOptOnly: true }, 'Opt 1-5', '-property_opt_only'],
  [{ mode: 'area' }, 'Opt 1-6', '-mode'],
  [{ directive: 'Explore', sweep: true }, 'Opt 1-7', '-sweep'],
  [{ directive: 'Explore', effortLevel: 'high' }, 'Opt 1-7', '-effort_level'],
  [{ directive: 'RQS' }, 'Flow 1-2', 'RQS'],
])('refuses %j by name', (options, id, name) => {
  expect(() => plan(options)).toThrow(
    expect.objectContaining({ id, message: expect.stringContaining(name) }),
  );
});

const small = design({
  dead: lut(0b1000, ['a', 'b'], 'n'),
  held: { ...lut(0b10, ['a'], 'y'), ...flagged('DONT_TOUCH'), source: { file: 'top.v', line: 7 } },
  ff: cell('SB_DFFR', { C: 'clk', D: 'a', R: CONST0, Q: 'z' }),
});

it('says that an option has no effect', () => {
  const { run, messages } = harness();
  expect(run(small, 'opt_design', { bufgOpt: true })).toBe(small);
  expect(messages).toMatchObject([
    { severity: 'INFO', text: expect.stringContaining('-bufg_opt has no effect') },
  ]);
});

it('counts its changes, and names them with -debug_log', () => {
  const { run, messages } = harness();
  run(small, 'opt_design', { propconst: true, sweep: true, debugLog: true });
  expect(messages.map(({ text }) => text)).toEqual([
    'Pass propconst removed 0 cells and rewrote 1 cell.',
    "Pass propconst rewrote 'ff'.",
    "Pass propconst left 'held' alone: DONT_TOUCH.",
    'Pass sweep removed 1 cell and rewrote 0 cells.',
    "Pass sweep removed 'dead'.",
    "Pass sweep left 'held' alone: DONT_TOUCH.",
  ]);
  expect(messages.at(-1).location).toEqual({ file: 'top.v', line: 7 });
});

it('warns when it discards a packing', () => {
  const packs = tableOf(cellNames(small).map((name) => ({ name, kind: 'k', cells: { only: name } })));
  const { run, messages } = harness();
  expect(run(withFields(small, { stage: 'packed', packs }), 'opt_design').stage).toBe('netlist');
  expect(messages.filter(({ severity }) => severity === 'WARNING')).toMatchObject([{ id: 'Opt 1-4' }]);
});

it('needs a synthesised design of known cells', () => {
  expect(() => harness().run(createDesign(), 'opt_design')).toThrow(/Run synth_design/);
  expect(() => harness().run(design({ u: cell('MYSTERY', {}) }), 'opt_design')).toThrow(
    /'u' has type 'MYSTERY'/,
  );
});

it('has every option in the manual', () => {
  const manual = readFileSync(new URL('../../../docs/optimisation.md', import.meta.url), 'utf8');
  const fields = Object.entries(harness().manager.steps.get('opt_design').options.shape);
  const flags = fields.map(([key, field]) => `-${flagName(key, field)}`);
  expect(flags.filter((name) => !new RegExp(`\`${name}\\b`).test(manual))).toEqual([]);
});

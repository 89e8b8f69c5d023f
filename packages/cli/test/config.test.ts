import { join } from 'node:path';
import { createContainer, createManager } from '@weft/pipeline';
import { expect, test } from 'vitest';
import { tempFolder } from '../../../tests/support/folders.ts';
import { planConfig } from '../src/config/plan.ts';
import { plugins } from '../src/plugins.ts';

const BASE = { version: 1, part: 'ice40hx1k-tq144', top: 'top', sources: ['rtl/**/*.{v,sv}'] };
const FILES = { 'rtl/b.v': '', 'rtl/a/c.sv': '', 'x[1].v': '', 'pins.xdc': '', 'n.json': '' };

function plan(config: object | string | Uint8Array) {
  const isData = typeof config === 'string' || config instanceof Uint8Array;
  const files = { ...FILES, 'weft.json': isData ? config : JSON.stringify({ ...BASE, ...config }, null, 1) };
  // Glob characters in the folder's own name must mean nothing.
  const inFolder = Object.entries(files).map(([name, content]) => [`é (1) [a]/${name}`, content]);
  const folder = join(tempFolder(Object.fromEntries(inFolder)), 'é (1) [a]');
  return planConfig(createManager(createContainer(plugins)), join(folder, 'weft.json'));
}

test('a config becomes the steps of the usual script, with paths from its own folder', () => {
  const { folder, ...steps } = plan({
    sources: ['x[1].v', ...BASE.sources, 'rtl/b.v'],
    constraints: ['*.xdc'],
    generics: { W: 8, FAST: true, FILE: '"a b.hex"' },
    defines: { SIM: 0 },
    includeDirs: ['rtl'],
    seed: 5,
    steps: { opt_design: { remap: true } },
    reports: [{ report: 'report_utilization', file: 'out/u.rpt' }],
    bitstream: 'out/top.bin',
  });
  const at = (name: string) => join(folder, name);
  expect(steps).toMatchObject({
    seed: 5,
    sources: [
      { path: at('x[1].v'), language: 'verilog' },
      { path: at('rtl/a/c.sv'), language: 'systemverilog' },
      { path: at('rtl/b.v') },
    ],
    constraints: [at('pins.xdc')],
    open: {
      step: 'synth_design',
      options: {
        generic: ['W=8', 'FAST=1', 'FILE="a b.hex"'],
        verilogDefine: ['SIM=0'],
        includeDirs: [at('rtl')],
      },
    },
    implement: [
      { step: 'opt_design', options: { remap: true } },
      { step: 'place_design' },
      { step: 'route_design' },
    ],
    write: { options: { file: at('out/top.bin'), force: true } },
    outputs: [at('out/u.rpt'), at('out/top.bin')],
  });
});

test.each([
  ['quick', 'RuntimeOptimized,,RuntimeOptimized,RuntimeOptimized'],
  ['explore', ',,Explore,Default,Explore'],
  ['area', 'AreaOptimized_high,ExploreArea,,'],
])('the preset %s gives directives that the steps accept', (preset, directives) => {
  const { open, implement } = plan({ preset });
  expect([open, ...implement].map(({ options }) => options.directive).join()).toBe(directives);
});

test('netlists are linked, and the file may be UTF-16 with comments', () => {
  const text = `\ufeff// mine\r\n${JSON.stringify({ ...BASE, sources: ['n.json'] })}`;
  expect(plan(Buffer.from(text, 'utf16le')).open.step).toBe('link_design');
});

test.each([
  [{ version: 2, later: true }, 'configs that have "version": 1', 2],
  [{ part: 'ice40hx1k-tq14' }, "Did you mean 'ice40hx1k-tq144'?", 3],
  [{ top: undefined }, "'top' is required", 1],
  [{ top: undefined, tpo: 'x' }, "no setting 'tpo'. Did you mean 'top'?", 7],
  [{ sources: ['x[1].v', 'gone/*.v'] }, "No file matches 'gone/*.v'", 7],
  [{ sources: ['x[1].v', 3] }, "'sources[1]' is wrong", 7],
  [{ sources: ['n.json'], generics: { W: 1 } }, "'generics' cannot apply", 8],
  [{ generics: { 'a=b': 1 } }, "'generics.a=b' is wrong", 9],
  [{ seed: 1.5 }, "'seed' is wrong", 8],
  [{ includeDirs: ['pins.xdc'] }, 'is no folder', 9],
  [{ steps: { plac_design: {} } }, "Did you mean 'place_design'?", 9],
  [{ steps: { opt_design: { swep: true } } }, "Did you mean 'sweep'?", 9],
  [{ steps: { synth_design: { top: 'x' } } }, 'at the top of the config', 10],
  [{ reports: [{ report: 'report_ssn' }] }, "no report 'report_ssn'", 9],
  [{ bitstream: 'rtl/b.v' }, 'would replace another file', 8],
  ['{\n"version": 1\n"top": 2}', 'not valid JSON: comma expected', 3],
  ['{\n"seed": 1,\n"seed": 2}', "'seed' is given twice", 3],
  ['', 'not valid JSON', 1],
  ['[]', 'is a JSON object', 1],
  ['['.repeat(100_000), 'limit of 32', 1],
  ['[},'.repeat(100_000), 'limit of 32', 1],
  [' '.repeat(2 ** 20 + 1), 'limit of 1 MiB', 1],
])('a fault is found before anything runs, at its line (%#)', (config, text, line) => {
  expect(() => plan(config)).toThrow(
    expect.objectContaining({
      message: expect.stringContaining(text),
      location: { file: expect.stringMatching(/weft\.json$/), line },
    }),
  );
});

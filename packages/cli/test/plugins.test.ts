// Loading passes, and holding them to what they declare.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../../tests/support/weft.ts';
import { newCommand, passesCommand } from '../src/author-commands.ts';
import {
  byConfig,
  byScript,
  configText,
  IMPLEMENT,
  OPEN,
  passModule,
  passText,
  project,
  startRun,
} from './support.ts';

const INSERT = [{ insert: 'mine', after: 'opt_design' }];
const MINE = passText('mine');
const manifest = (fields: object) => JSON.stringify({ name: 'pkg', ...fields });

describe('a pass loads from', () => {
  const utf16 = Buffer.from(`\ufeff${passModule('mine').replaceAll('\n', '\r\n')}`, 'utf16le');
  test.each([
    ['an ES module', './a.mjs', { 'a.mjs': passModule('mine') }],
    ['CommonJS', 'a.cjs', { 'a.cjs': `const { z } = require('weft'); module.exports = ${MINE};` }],
    ['UTF-16, in a folder with accents', 'é b/a.ts', { 'é b/a.ts': utf16 }],
    ['a named export', 'a.js', { 'a.js': `import { z } from 'zod'; export const n = 1, p = ${MINE};` }],
    [
      'TypeScript that imports Node, CommonJS, JSON and more TypeScript',
      'a.ts',
      {
        'a.ts': `import assert from 'node:assert/strict'; import { z, type Pass } from 'weft';
          import twice from './b.cjs'; import data from './c.json' with { type: 'json' }; import { Level } from './d.js';
          assert.equal(twice(data.n), Level.High); assert.match(import.meta.url, /a\\.ts$/);
          export default ${MINE} satisfies Pass;`,
        'b.cjs': `const path = require('path'); module.exports = (n) => n * path.basename('/2');`,
        'c.json': '{ "n": 3 }',
        'd.ts': 'export enum Level { High = 6 }',
      },
    ],
    ['a folder', './p', { 'p/package.json': manifest({ exports: './a.ts' }), 'p/a.ts': passModule('mine') }],
    [
      'an installed package with a dependency',
      '@me/pkg',
      {
        'node_modules/@me/pkg/package.json': manifest({ type: 'module', exports: { import: './a.js' } }),
        'node_modules/@me/pkg/a.js': `export { default } from 'dep';`,
        'node_modules/dep/package.json': manifest({ main: 'lib.js' }),
        'node_modules/dep/lib.js': `// No import here.\nconst { z } = require('weft'); module.exports = require('dual')(${MINE});`,
        'node_modules/dual/package.json': manifest({ exports: { import: './a.mjs', require: './a.js' } }),
        'node_modules/dual/a.mjs': 'export default (pass) => [pass];',
        'node_modules/dual/a.js': 'module.exports = (pass) => [pass];',
      },
    ],
  ])('%s', (_, specifier, files) => {
    const { status, text } = byConfig({ plugins: [specifier], pipeline: INSERT, stop: 'optimised' }, files);
    expect(text).toContain('[Mine 1-1] mine {}');
    expect(status).toBe(0);
  });
});

const run = (body: string, more = '') =>
  passModule('mine', `${more} run(design, options, context) { ${body} }`);

test.each([
  ['let x = ;', /Plugin 1-2\] Syntax error: Unexpected token\. \[a\.ts:1\]/],
  ["\nimport x from 'absent'; x;", /no file or installed package 'absent'\. \[a\.ts:2\]/],
  ['\nawait 1;', /cannot use `await`.* \[a\.ts:2\]/],
  ['export default 3', /Plugin 1-4\] A plug-in is a pass/],
  ['export default { pases: [] }', /Did you mean 'passes'\?/],
  [
    passModule('mine', 'irVersions: [2, 3], needs: 7'),
    /'mine' 1\.2\.3 accepts IR version 2 or 3, but this Weft has IR version 1\. \[a\.ts:3\]/,
  ],
  [passModule('mine', "yeilds: () => 'placed'"), /Did you mean 'yields'\? \[a\.ts:3\]/],
  [passModule('mine', "needs: 'plced'"), /must have as 'needs' one of sources/],
  [passModule('mine', 'options: {}'), /must have as 'options' a z\.object/],
  [passModule('mine', 'options: z.object({ quiet: z.boolean() })'), /has '-quiet' already/],
  [passModule('mine', 'options: z.object({ at: z.date() })'), /options that are plain data/],
  [passModule('report_timing'), /'report_timing' is one already/],
])('a faulty plug-in is refused before anything runs (%#)', (source, message) => {
  const { status, text } = byConfig({ plugins: ['a.ts'], pipeline: INSERT }, { 'a.ts': source });
  expect(text).toMatch(message);
  expect(text).toMatch(/^ERROR: .*\n$/);
  expect(status).toBe(1);
});

test.each([
  [run('null.x;'), /Plugin 1-5\] Pass 'mine' failed: TypeError.*'weft replay'.* \[a\.ts:5\]/],
  [run("throw new weft.WeftError('Mine 1-2', 'No.');"), /ERROR: \[Mine 1-2\] No\. \[a\.ts:5\]/],
  [run(''), /did not return a design/],
  [run('return design;', 'async'), /returned a promise/],
  [run('design.top = 1;'), /read only property 'top'.* \[a\.ts:5\]/],
  [
    run('weft.flatten(design.netlist, context.part(design.part).library).nets[3].loads.pop();'),
    /Pass 'mine' failed: TypeError/,
  ],
  [run('return { ...design, packs: [] };'), /'packs' is no table/],
  [
    run("return weft.editNetlist(design, (e) => e.connect('reg0', 'D', 'nowhere'));"),
    /'mine' left a malformed design/,
  ],
  [
    run("return weft.withFields(design, { stage: 'routed' });"),
    /Pass 'mine' (fails the check|left a malformed)/,
  ],
])('a pass that misbehaves is named, and leaves no bitstream (%#)', (source, message) => {
  const { config, folder } = project({
    'a.ts': source,
    'weft.json': configText({ plugins: ['a.ts'], pipeline: INSERT }),
  });
  const { status, text } = config();
  expect(text).toMatch(message);
  expect(text).not.toMatch(/^ +at /m);
  expect([status, existsSync(join(folder, 'top.bin'))]).toEqual([1, false]);
});

test.each([
  [
    'route_design',
    "needs: 'placed', yields: () => 'routed', run: (design) => weft.withFields(design, { stage: 'routed' })",
    'routing sound',
  ],
  [
    'refine',
    `needs: 'placed', run(design) {
      const [first, ...rest] = weft.rows(design.placement).filter(({ name }) => /^(sum|reg|carry)/.test(name));
      const placement = weft.rows(design.placement).map((row) => (row === first ? { ...row, slot: rest[0].slot } : row));
      return weft.withFields(design, { placement: weft.tableOf(placement) }); }`,
    'placement legal',
  ],
])(
  'an unsound layout from %s never reaches a timing verdict, even without --verify',
  (name, fields, check) => {
    const { status, text } = byConfig(
      { plugins: ['a.ts'], bitstream: undefined },
      { 'a.ts': passModule(name, fields) },
    );
    expect(text).toMatch(new RegExp(`Pass '${name}' (fails the check '${check}'|left a malformed design)`));
    expect(text).not.toMatch(/Timing +met/);
    expect(status).toBe(1);
  },
);

describe('a new pass as a Tcl command', () => {
  const options = `options: z.object({
    maxFanout: z.int().default(8).describe('The most loads'), mode: z.enum(['fast', 'slow']).optional(),
    names: z.array(z.string()).optional(), dry: z.boolean().default(false), timed: z.boolean().default(true),
    box: z.object({ x: z.number() }).optional() })`;
  const files = { 'a.ts': passModule('mine', options) };
  const session = (script: string) => byScript(`load_plugin a.ts; ${OPEN}\n${script}`, files);
  const given = (text: string) =>
    [...text.matchAll(/\[Mine 1-1\] mine (.*)/g)].map(([, json]) => JSON.parse(json));

  test('has help, and takes each kind of option', () => {
    const all = { maxFanout: 3, mode: 'slow', names: ['a', 'b c'], dry: true, timed: false, box: { x: 1 } };
    const { text } = session(`puts [help mine]; mine
      mine -max_fanout 3 -mode slow -names {a {b c}} -dry -no_timed -box {{"x": 1}}
      edit_pipeline -insert mine -after sweep -options {-max_fanout 3 mode slow names {a {b c}} dry 1 timed off box {{"x": 1}}}
      opt_design`);
    expect(text).toMatch(/Try something[^]*-max_fanout.*The most loads/);
    expect(given(text)).toEqual([{ maxFanout: 8, dry: false, timed: true }, all, all]);
  });

  test.each([
    ['mine -max_fanot 3', "Did you mean '-max_fanout'?"],
    ['mine -max_fanout 1.5', "'max_fanout' of mine cannot be 1.5"],
    ['mine -timed -no_timed', 'not both'],
    ['mine -box 3', "'box' of mine cannot be 3"],
    ['edit_pipeline -pass mine -options {dry 1 dry 0}', "gives 'dry' twice"],
    ['edit_pipeline -pass mine -options dry', "'dry' has no value"],
    ['edit_pipeline -insert mine', 'An edit has replace and with'],
    ['load_plugin absent.ts', "no file or installed package 'absent.ts'"],
  ])('refuses %s', (command, message) => {
    const { status, text } = session(command);
    expect(text.split('\n').find((line) => line.startsWith('ERROR'))).toContain(message);
    expect(text).toContain('[run.tcl:2]');
    expect(status).toBe(1);
  });

  test('takes new code when it is loaded again, and a failure leaves the design as it was', () => {
    const broken = run(
      "weft.editNetlist(design, (e) => e.cells.remove('reg0')); throw new weft.WeftError('Mine 1-2', 'No.');",
    );
    const { text } = byScript(
      `load_plugin a.ts; ${OPEN}; mine; file copy -force b.ts a.ts; load_plugin a.ts; puts "[catch mine] [get_cells reg0]"`,
      { ...files, 'b.ts': broken },
    );
    expect(text).toMatch(/mine \{[^]*^1 reg0$/m);
  });

  test('cannot take the name of a command, or be loaded by a managed XDC file', () => {
    expect(byScript('load_plugin a.ts', { 'a.ts': passModule('puts') }).text).toContain(
      "'puts' is one already",
    );
    const { status, text } = byConfig({ constraints: ['a.xdc'] }, { ...files, 'a.xdc': 'load_plugin a.ts' });
    expect([status, text]).toEqual([1, expect.stringMatching(/ERROR: .*load_plugin.*a\.xdc:1/)]);
  });
});

test("the tutorial's placer and a router from outside give one bitstream by config and by script", () => {
  const router = passModule(
    'route',
    `needs: 'placed', yields: () => 'routed', run(design, _, context) {
      const { graph } = context.part(design.part).device();
      const out = { pip: new Int32Array(graph.maxFanout), node: new Int32Array(graph.maxFanout), delay: new Int32Array(graph.maxFanout) };
      const taken = new Set();
      const routes = weft.routeRequests(design, context).map(({ net, source, sinks, pips }) => {
        const tree = new Set([source, ...pips.map((pip) => graph.pipTarget(pip))]);
        for (const goals of sinks) {
          const via = new Map([...tree].map((node) => [node, -1]));
          let found;
          for (const [node, pip] of via) {
            if (goals.includes(node)) { found = node; break; }
            const count = graph.expand(node, pip, graph.x0[goals[0]], graph.y0[goals[0]], out);
            for (let i = 0; i < count; i++) if (!via.has(out.node[i]) && !taken.has(out.node[i])) via.set(out.node[i], out.pip[i]);
          }
          const branch = [];
          for (let node = found; !tree.has(node); node = graph.pipSource(branch[0])) { branch.unshift(via.get(node)); tree.add(node); }
          pips = [...pips, ...branch];
        }
        tree.forEach((node) => taken.add(node));
        return { name: net, pips };
      });
      context.log.info('Mine 1-1', 'Routed.');
      return weft.withFields(design, { stage: 'routed', routes: weft.tableOf(routes.filter(({ pips }) => pips.length)) }); }`,
  );
  const { config, script, read } = project({
    'router.ts': router,
    'placer.ts': readFileSync(join(ROOT, 'examples/passes/swap-placer/pass.ts')),
    'weft.json': configText({
      plugins: ['placer.ts', 'router.ts'],
      pipeline: [{ replace: ['global', 'legalise', 'refine'], with: 'swap_placer', options: { rounds: 5 } }],
      bitstream: 'config.bin',
      verify: true,
    }),
    'run.tcl': `load_plugin placer.ts; load_plugin router.ts
      edit_pipeline -replace place_design -with swap_placer -options {rounds 5}; ${OPEN}; ${IMPLEMENT}`,
  });
  for (const { status, text, passes } of [config(), script()]) {
    expect(text).toMatch(/Swap 1-1[^]*Routed\./);
    expect([status, passes]).toEqual([
      0,
      'retarget propconst sweep remap_critical pack swap_placer route bitgen',
    ]);
  }
  expect(read('config.bin').equals(read('top.bin'))).toBe(true);
});

test('a board times its connections, and counts a whole macro in a wire length', () => {
  const source = passModule(
    'refine',
    `needs: 'placed', run(design, _, context) {
      const board = weft.createBoard(design, context);
      const criticalities = board.connections().map(({ criticality }) => criticality);
      const chain = board.packs.flatMap(({ macro }, pack) => (macro ? [pack] : []));
      const facts = [Math.min(...criticalities) < 1, Math.max(...criticalities), chain.length > 1, board.wirelength([chain[0]]) - board.wirelength(chain)];
      context.log.info('Mine 1-1', facts.join());
      return board.commit(); }`,
  );
  expect(byConfig({ plugins: ['a.ts'], stop: 'placed' }, { 'a.ts': source }).text).toContain('true,1,true,0');
});

test('weft passes lists versions, options and what the steps run', () => {
  const { folder } = project({
    'a.ts': passModule(
      'mine',
      "options: z.object({ maxFanout: z.int().default(8).describe('The most loads') })",
    ),
    'weft.json': configText({ plugins: ['a.ts'], pipeline: INSERT, steps: { opt_design: { sweep: true } } }),
  });
  const { run, seen } = startRun();
  expect(passesCommand(run, [join(folder, 'weft.json')])).toBe(0);
  for (const { name, version } of run.manager.passes.values())
    expect(seen.text).toContain(`${name} ${version}  [`);
  expect(seen.text).toContain('maxFanout (-max_fanout): integer = 8  The most loads');
  expect(seen.text).toContain('opt_design: sweep, mine\n');
});

test('weft new pass replaces nothing, and takes no name that is in use', () => {
  const { folder } = project({ 'full/keep.txt': 'mine' });
  const make = (name: string) => () => newCommand(startRun().run, ['pass', join(folder, name)]);
  expect(make('full')).toThrow('it exists, and is not empty');
  expect(make('sweep')).toThrow('a pass or command already');
  expect(make('puts')).toThrow('a pass or command already');
  expect(make("it's")).toThrow('no name for a pass');
  expect(readFileSync(join(folder, 'full/keep.txt'), 'utf8')).toBe('mine');

  make('my-pass')();
  writeFileSync(
    join(folder, 'weft.json'),
    configText({ plugins: ['./my-pass'], pipeline: [{ insert: 'my_pass', after: 'sweep' }] }),
  );
  const { run, seen } = startRun();
  passesCommand(run, [join(folder, 'weft.json')]);
  expect(seen.text).toContain('sweep, my_pass\n');
});

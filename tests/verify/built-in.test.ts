// Every registered pass is under the laws. A new one is too, and fails here if it needs an entry below.

import { join } from 'node:path';
import { encodeCheckpoint } from '@weft/formats';
import { createDesign, parseDesign, printDesign, tableOf, rows, withFields } from '@weft/ir';
import { createHarness, createTestKit } from '@weft/testing';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { z } from 'zod';
import { plugins } from '../../packages/cli/src/plugins.ts';
import { seeds, THOROUGH } from '../support/seeds.ts';
import { needDatabase } from '../xc7/support/database.ts';

const [ICE40, XC7] = ['ice40hx1k-tq144', 'xc7a35tcpg236-1'];
const { checkPass, designs } = createTestKit(plugins);
const folder = mkdtempSync(join(tmpdir(), 'weft-laws-'));
afterAll(() => rmSync(folder, { recursive: true }));
const { manager, run } = createHarness(plugins, folder);

const to = (name) => ({ file: join(folder, name), force: true });
const sourcesOf = (name, language) => createDesign({ sources: [{ path: join(folder, name), language }] });

/** A pass that starts from files gets those that Weft writes of the generated design. */
function through(needs, trip, except, rest = {}) {
  const pass = { name: 'trip', version: '1', summary: '', needs, options: z.object({}), run: trip };
  return { pass, except, ...rest };
}

const from = (language, file, reader) => (design) => {
  run(design, language, to(file));
  return run(sourcesOf(file, language), reader, { part: design.part, top: design.top });
};

function fromXdc(design) {
  run(design, 'xdc', to('top.xdc'));
  const ports = tableOf(rows(design.netlist.ports).map((port) => ({ ...port, properties: {} })));
  const bare = withFields(design, {
    netlist: { ...design.netlist, ports },
    constraints: createDesign().constraints,
  });
  return run(bare, 'read_constraints', { files: ['top.xdc'] });
}

function fromBits(design) {
  run(design, 'bitgen', to('top.bit'));
  return run(createDesign(), 'readback', { file: 'top.bit', part: design.part });
}

const SAIF = '(SAIFILE (TIMESCALE 1 ns) (DURATION 9) (INSTANCE tb (INSTANCE dut (NET (clk (T1 4) (TC 1))))))';
const VCD =
  '$timescale 1ns $end $scope module tb $end $scope module dut $end $var wire 1 ! clk $end $enddefinitions $end #0 0! #9 1!';

function simulated(name, text) {
  writeFileSync(join(folder, name), text);
  return { file: join(folder, name) };
}

function fromOwnLayout(design) {
  const checkpoint = { design: run(design, 'place_design', { effortLevel: 'quick' }), passes: [] };
  writeFileSync(join(folder, 'old.dcp'), encodeCheckpoint(checkpoint, manager));
  return run(design, 'reuse', { file: 'old.dcp', force: true });
}

const NOT_IN_NETLISTS = ['constraints kept', 'protection kept'];
const REAL = { parts: [ICE40, XC7] };
/** Routing on the 7 series is slow. */
const SMALL = THOROUGH ? {} : { parts: ['toy', ICE40] };
const ROUTED = { stage: 'routed', ...SMALL };

/** How each pass is run, where once with its defaults on every part is not the way. */
const VARIANTS = {
  synth: [
    through('netlist', from('verilog', 'top.v', 'synth'), NOT_IN_NETLISTS, { parts: [ICE40], runs: 1 }),
  ],
  link: [
    through('netlist', from('edif', 'top.edn', 'link'), NOT_IN_NETLISTS, REAL),
    through('netlist', from('json', 'top.json', 'link'), NOT_IN_NETLISTS, REAL),
  ],
  read_constraints: [through('netlist', fromXdc, [], { parts: [ICE40] })],
  // Bits hold no names or macros, so it is the file that is held to the design, under bitgen.
  readback: [
    through('routed', fromBits, [...NOT_IN_NETLISTS, 'function preserved', 'packing legal'], {
      parts: [XC7],
    }),
  ],
  gate_idle: [REAL],
  saif: [{ options: simulated('top.saif', SAIF), parts: [ICE40] }],
  vcd: [{ options: simulated('top.vcd', VCD), parts: [ICE40] }],
  sweep: [{}, ROUTED],
  remap: [{}, { options: { area: true, aggressive: true } }],
  merge: [{}, { options: { controlsOnly: true, lutsOnly: true } }],
  reuse: [through('netlist', fromOwnLayout, [], { parts: [ICE40], runs: 2 })],
  resume: [{}, ROUTED],
  route: [{}, ROUTED],
  route_some: [SMALL, ROUTED],
  unroute: [ROUTED],
  reroute_critical: [ROUTED],
  post_route: [{ options: { changes: ['retime', 'rewire', 'replicate', 'move_critical'] }, ...ROUTED }],
  bitgen: [{ options: to('top.bin'), ...REAL }],
  fasm: [{ options: to('top.fasm'), parts: [XC7] }],
  verilog: [{ options: to('top.v') }],
  verilog_with_models: [{ options: to('top.v'), parts: [ICE40], runs: 1 }],
  vhdl: [{ options: to('top.vhd') }],
  edif: [{ options: to('top.edn') }],
  json: [{ options: to('top.json') }],
  sdf: [{ options: to('top.sdf') }],
  xdc: [{ options: to('top.xdc') }],
  csv: [{ options: to('top.csv'), parts: [ICE40] }],
  read_pins: [{ options: simulated('pins.csv', 'Signal Name,Pin Number,Net\n,1,LED'), parts: [ICE40] }],
  assign_pins: [{ parts: [ICE40] }],
};

const cases = [...manager.passes.values()].flatMap((own) =>
  (VARIANTS[own.name] ?? [{}]).flatMap(({ pass = own, parts = ['toy', ICE40, XC7], ...choices }, variant) =>
    parts.map((part) => [own.name, variant, part, pass, choices] as const),
  ),
);

test('each variant names a registered pass', () => {
  expect(Object.keys(VARIANTS).filter((name) => !manager.passes.has(name))).toEqual([]);
});

test.for(cases)('%s (%i) keeps the laws on %s', ([, , part, pass, choices], context) => {
  if (part === XC7) needDatabase(context);
  const isQuick = part === 'toy' || (pass.needs === 'netlist' && !pass.yields && !choices.stage);
  const runs = (choices.runs ?? (isQuick ? 4 : 1)) * (THOROUGH ? 25 : 1);
  checkPass(pass, { ...choices, part, runs, seed: seeds(1)[0] + 1 });
});

/** The cache may stand in for any pass, so none may leave anything to the next but its result. */
test.each([
  [['retarget', 'propconst', 'sweep', 'remap', 'merge'], 40],
  [['io_buffers', 'place_design', 'route'], 1],
])('%j ends alike if each design is read from text between the passes', (steps, runs) => {
  const flow = (design, between) => printDesign(steps.reduce((now, name) => run(between(now), name), design));
  const law = fc.property(designs({ part: ICE40, size: 30 }), (design) => {
    expect(flow(design, (now) => parseDesign(printDesign(now)))).toBe(flow(design, (now) => now));
  });
  fc.assert(law, { seed: 1, numRuns: runs * (THOROUGH ? 25 : 1), endOnFailure: true });
});

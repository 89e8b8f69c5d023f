// Each mistake ends the run with a numbered error that names its cause, and leaves the folder as it was.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { instance } from './support/circuit.ts';
import { type Pins, toXdc } from './support/design.ts';
import { tempFolder } from './support/folders.ts';
import { type Outcome, succeeded } from './support/process.ts';
import { runConfig, runScript } from './support/weft.ts';

const PART = 'ice40hx1k-tq144';
const PINS = { clk: '21', din: '1', dout: '99' };
const OLD = 'the bitstream of an earlier run';

const READ = ['read_verilog top.v', 'read_xdc pins.xdc'];
const SYNTH = `synth_design -top top -part ${PART}`;
const IMPLEMENT = ['opt_design', 'place_design', 'route_design'];
const WRITE = 'write_bitstream -force top.bin';

interface Project {
  /** The lines of the top module, from line 2 of top.v. */
  body?: string[];
  pins?: Pins;
  script?: string[];
  part?: string;
}

/** A sound project with an old bitstream in it, but for what `changes` replaces. */
function project(changes: Project, old = true): string {
  const {
    body = ['reg q = 0;', 'always @(posedge clk) q <= din;', 'assign dout = q;'],
    pins = PINS,
    part = PART,
  } = changes;
  const { script = [...READ, SYNTH.replace(PART, part), ...IMPLEMENT, WRITE] } = changes;
  const config = {
    version: 1,
    part,
    top: 'top',
    sources: ['top.v'],
    constraints: ['pins.xdc'],
    bitstream: 'top.bin',
  };
  return tempFolder({
    'top.v': ['module top (input clk, input din, output dout);', ...body, 'endmodule', ''].join('\n'),
    'pins.xdc': toXdc(pins),
    'build.tcl': [...script, 'puts "reached [string toupper {the end}]"', ''].join('\n'),
    'weft.json': JSON.stringify(config),
    ...(old ? { 'top.bin': OLD } : {}),
  });
}

const contents = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')]));

/** Requires a clean failure whose error lines, between them, hold each of `causes`. */
async function expectFailure(folder: string, start: () => Promise<Outcome>, causes: (string | RegExp)[]) {
  const before = contents(folder);
  const { status, output } = await start();
  expect(status, output).toBeGreaterThan(0);
  const errors = output.match(/^ERROR: .*/gm) ?? [];
  expect(errors, output).not.toEqual([]);
  for (const error of errors)
    expect(error).toMatch(/^ERROR: \[[A-Za-z][\w ]* \d+-\d+\] |^ERROR: \[DRC [A-Z]+-\d+\] /);
  for (const cause of causes) expect(errors.join('\n')).toMatch(cause);
  expect(output).not.toMatch(
    /^\s+at .*:\d+:\d+|node:internal|\b(Type|Range|Reference)Error\b|internal error/im,
  );
  expect(output).not.toContain('reached THE END');
  expect(contents(folder)).toEqual(before);
  return output;
}

const byScript = (folder: string) => () => runScript('build.tcl', folder);

const ram = (i: number) =>
  instance(
    'SB_RAM40_4K',
    `ram${i}`,
    {},
    {
      RCLK: 'clk',
      RE: "1'b1",
      RADDR: 'din',
      WCLK: 'clk',
      WE: 'din',
      WDATA: `link[${i}]`,
      RDATA: `link[${i + 1}]`,
    },
  );

const MISTAKES: Record<string, Project & { causes: (string | RegExp)[] }> = {
  'a syntax error': {
    body: ['wire w = din;', 'assign dout = w +;'],
    causes: [/top\.v:3\b/, /syntax|expected/i],
  },
  'a NUL in a source file': { body: ['assign dout = din;', '// \0'], causes: [/top\.v:3\b/, 'NUL'] },
  'an unknown part': { part: 'ice40hx9k-tq144', causes: ['ice40hx9k-tq144'] },
  'a package that the die does not come in': { part: 'ice40hx1k-ct256', causes: ['ice40hx1k-ct256'] },
  'a pin that does not exist': { pins: { ...PINS, dout: 'Z99' }, causes: ['Z99', 'dout', /pins\.xdc:3\b/] },
  'two ports on one pin': { pins: { ...PINS, din: '99' }, causes: [/\b99\b/, /\bdin\b/, /\bdout\b/] },
  'more logic than the part holds': {
    body: [
      'reg [1399:0] line = 0;',
      'always @(posedge clk) line <= {line, din};',
      'assign dout = line[1399];',
    ],
    causes: [/\b14\d\d\b|\b1,4\d\d\b/, /\b1,?280\b/],
  },
  'more block RAM than the part holds': {
    body: [
      'wire [15:0] link [0:17];',
      'assign link[0] = din, dout = ^link[17];',
      ...Array.from({ length: 17 }, (_, i) => ram(i)),
    ],
    causes: [/RAM/, /\b17\b/, /\b16\b/],
  },
  'more connections than the part has wires for': {
    body: [
      'reg [1249:0] s = 0;',
      'for (genvar i = 0; i < 1250; i = i + 1)',
      '  always @(posedge clk) s[i] <= (i ? s[i - 1] : din) ^ s[(i * 317 + 5) % 1250] ^ s[(i * i + 9) % 1250] ^ s[(i * 733) % 1249];',
      'assign dout = s[1249];',
    ],
    causes: [/cannot be routed/],
  },
  'a block that the part does not have': {
    body: [instance('SB_HFOSC', 'oscillator', {}, { CLKHFPU: 'din', CLKHFEN: 'clk', CLKHF: 'dout' })],
    causes: [/HFOSC/],
  },
  // Pins 1 and 2 are the two cells of one tile, which has one bit for the edge of both.
  'opposite clock edges in one I/O tile': {
    body: [
      'wire q;',
      instance(
        'SB_IO',
        'rising',
        { PIN_TYPE: "6'b000000" },
        { PACKAGE_PIN: 'din', INPUT_CLK: 'clk', D_IN_0: 'q' },
      ),
      instance(
        'SB_IO',
        'falling',
        { PIN_TYPE: "6'b010101", NEG_TRIGGER: "1'b1" },
        { PACKAGE_PIN: 'dout', OUTPUT_CLK: 'clk', D_OUT_0: 'q' },
      ),
    ],
    pins: { ...PINS, dout: '2' },
    causes: [/\b(din|rising)\b/, /\b(dout|falling)\b/],
  },
  'placing before synthesis': {
    script: [...READ, 'place_design', WRITE],
    causes: [/synth_design|no open design/i],
  },
  'routing before placing': {
    script: [...READ, SYNTH, 'route_design', WRITE],
    causes: [/place_design|not placed/],
  },
  'a bitstream before routing': {
    script: [...READ, SYNTH, 'place_design', WRITE],
    causes: [/route_design|not routed/],
  },
  'a bitstream over an old one without -force': {
    script: [...READ, SYNTH, ...IMPLEMENT, 'write_bitstream top.bin'],
    causes: ['top.bin', '-force'],
  },
};

test('the project that the mistakes are made in is sound', async () => {
  const folder = project({});
  expect(succeeded(await runScript('build.tcl', folder)).stdout).toContain('reached THE END');
  expect(readFileSync(join(folder, 'top.bin')).toString('hex')).toContain('7eaa997e');
});

test.for(Object.keys(MISTAKES))('a script fails cleanly at %s', async (name) => {
  const folder = project(MISTAKES[name]);
  await expectFailure(folder, byScript(folder), MISTAKES[name].causes);
});

test.for(['a syntax error', 'an unknown part', 'two ports on one pin', 'more logic than the part holds'])(
  'a config fails cleanly at %s, and starts no bitstream',
  async (name) => {
    const folder = project(MISTAKES[name], false);
    await expectFailure(folder, () => runConfig('weft.json', folder), MISTAKES[name].causes);
  },
);

describe('a port with no pin', () => {
  const pins = { clk: PINS.clk, din: PINS.din };

  test('is placed and routed, and refused by write_bitstream', async () => {
    const folder = project({
      pins,
      script: [...READ, SYNTH, ...IMPLEMENT, 'puts [string toupper {was routed}]', WRITE],
    });
    expect(await expectFailure(folder, byScript(folder), ['UCIO-1', /\bdout\b/])).toContain('WAS ROUTED');
  });

  test('gets a bitstream and a warning once the check is waived', async () => {
    const waiver = 'set_property SEVERITY Warning [get_drc_checks UCIO-1]';
    const folder = project({ pins, script: [...READ, SYNTH, ...IMPLEMENT, waiver, WRITE] });
    const { output } = succeeded(await runScript('build.tcl', folder));
    expect(output).toMatch(/^WARNING: .*UCIO-1.*\bdout\b/m);
    expect(output).not.toMatch(/^ERROR/m);
    expect(readFileSync(join(folder, 'top.bin')).toString('hex')).toContain('7eaa997e');
  });
});

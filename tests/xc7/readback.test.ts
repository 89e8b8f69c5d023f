import fs from 'node:fs';
import { join } from 'node:path';
import { bitgenPlugin } from '@weft/bitgen';
import { createDesign, rows, type Design } from '@weft/ir';
import { createHarness } from '@weft/testing';
import { readbackPlugin, xc7 } from '@weft/xc7';
import { beforeEach, describe, expect, test } from 'vitest';
import { parseFasm } from '../../packages/xc7/src/bits/fasm.ts';
import { settingsOf } from '../../packages/xc7/src/bits/settings.ts';
import { assembleBitstream } from '../../packages/xc7/src/bits/write.ts';
import { createTarget } from '../../packages/xc7/src/chip/target.ts';
import { findPartInfo } from '../../packages/xc7/src/data/parts.ts';
import { tempFolder } from '../support/folders.ts';
import { succeeded } from '../support/process.ts';
import { runScript } from '../support/weft.ts';
import { HARNESS, needDatabase } from './support/database.ts';
import { buildCells } from './support/hard-cells.ts';
import { needJudge, PART } from './support/judge.ts';
import { netDifferences, NETS_SCRIPT, routedNets } from './support/nets.ts';
import { xc7check } from './support/xc7check.ts';

beforeEach(needDatabase);

const CELLS = `
  FDSE first C=c D=d Q=a INIT:1'h1
  LUT2 gate I0=a I1=d O=b INIT:4'h6
  SRL16E shift CLK=c CE=1 D=b A0=1 Q=e INIT:16'h8001
  RAMB18E1 ram @LOC:RAMB18_X0Y0 CLKARDCLK=c ENARDEN=1 ADDRARDADDR[4]=e DOADO[0]=f READ_WIDTH_A:18 INIT_00:256'h10000
  DSP48E1 dsp @LOC:DSP48_X0Y0 CLK=c A[0]=f B[0]=a OPMODE[0]=1 OPMODE[2]=1 P[0]=q`;

let built;
/** One design for all tests. Each gets a folder with its files, and with `files`. */
function setUp(files = (_: typeof built) => ({})) {
  if (!built) {
    const { fasm, write } = buildCells(CELLS);
    built = { fasm, bit: fs.readFileSync(write()) };
  }
  const folder = tempFolder({ 'design.bit': built.bit, ...files(built) });
  const harness = createHarness([{ families: [xc7] }, readbackPlugin, bitgenPlugin], folder);
  const run = (design: Design, name: string, file: string, options = {}): Design =>
    harness.run(design, name, { file, ...options });
  const read = (file: string, part?: string) => run(createDesign({}), 'read_bitstream', file, { part });
  return { folder, run, read };
}

const lossOf = ({ properties }: Design): string | undefined => properties['READBACK.LOST']?.value;
const contentOf = ({ stage, netlist, placement, routes }: Design) => [
  stage,
  ...[netlist.cells, netlist.ports, placement, routes].map(rows),
];

test('a design is read the same from each kind of file, and can be written again', () => {
  const { folder, run, read } = setUp(({ bit, fasm }) => ({
    'design.bin': bit.subarray(-2192012),
    'déjà vu/with a mark.fasm': `\uFEFF${fasm.join('\r\n')}`,
    'wide.txt': Buffer.from(`\uFEFF${fasm.join('\n')}`, 'utf16le'),
  }));
  const design = read('design.bit');
  expect([design.stage, design.part, lossOf(design)]).toEqual(['routed', PART, undefined]);
  expect(
    rows(design.netlist.ports)
      .map(({ name, direction }) => `${direction} ${name}`)
      .sort(),
  ).toEqual(['in A8', 'in E3', 'out H5']);
  expect(rows(design.netlist.cells).map(({ type }) => type)).toEqual(
    expect.arrayContaining(['BUFG', 'FDSE', 'LUT2', 'RAMB18E1', 'DSP48E1', 'IBUF', 'OBUF']),
  );
  for (const file of ['design.bin', 'déjà vu/with a mark.fasm', 'wide.txt'])
    expect(contentOf(read(file, PART)), file).toEqual(contentOf(design));

  run(design, 'write_bitstream', 'again.bit');
  expect(contentOf(read('again.bit'))).toEqual(contentOf(design));
  // One circuit has many encodings in a slice, and only there.
  const outsideSlices = (lines: string[]) => lines.filter((line) => !/^(CLBL|#)/.test(line));
  run(design, 'write_fasm', 'again.fasm');
  const again = fs.readFileSync(join(folder, 'again.fasm'), 'utf8').split('\n');
  expect(outsideSlices(again)).toEqual(outsideSlices(built.fasm));
});

test.each([
  [
    'a FIFO',
    (fasm) => [...fasm, 'BRAM_L_X6Y0.RAMB18_Y0.FIFO_MODE'],
    /^No primitive.*: RAMB18_X0Y0 \(a FIFO\)\./,
  ],
  [
    'a route with no start',
    (fasm) => [...fasm, 'INT_L_X2Y140.NN2BEG0.NN2END0'],
    /nothing drives.*lead nowhere/,
  ],
  ['a setting of no cell', (fasm) => [...fasm, 'BRAM_L_X6Y140.EN_SYN'], /would change.*BRAM_L_X6Y140.EN_SYN/],
])('%s is reported, and the design cannot be written as less than it was', (_, change, text) => {
  const { folder, run, read } = setUp(({ fasm }) => ({ 'changed.fasm': change(fasm).join('\n') }));
  const design = read('changed.fasm', PART);
  expect(lossOf(design)).toMatch(text);
  expect(() => run(design, 'write_bitstream', 'out.bit')).toThrow(/READBACK-1/);
  expect(fs.existsSync(join(folder, 'out.bit'))).toBe(false);
});

test.each([
  ['missing.bit', undefined, 'no such file'],
  ['.', undefined, 'not a file'],
  ['empty.bit', undefined, 'it is empty'],
  ['cut.bit', undefined, 'cut short'],
  ['text.bit', undefined, 'no sync word'],
  ['design.bin', undefined, 'Name the part with -part'],
  ['design.fasm', undefined, 'Name the part with -part'],
  ['design.fasm', PART, 'no tile NOWHERE_X0Y0'],
  ['design.bit', 'xc7a50tcsg324-1', 'is for an xc7a35t'],
])('%s is refused for the part %s', (file, part, text) => {
  const { read } = setUp(({ bit }) => ({
    'empty.bit': '',
    'cut.bit': bit.subarray(0, 1e5),
    'text.bit': 'module top; endmodule',
    'design.bin': bit.subarray(-2192012),
    'design.fasm': 'NOWHERE_X0Y0.A',
  }));
  const error = {
    id: expect.stringMatching(/^(Readback|Bitstream) 1-/),
    message: expect.stringContaining(text),
  };
  expect(() => read(file, part)).toThrow(expect.objectContaining(error));
});

describe.each(['arty-a7_pmod', 'arty-a7_swbut', 'arty-a7_uart', 'basys3_swbut'])("Vivado's %s", (name) => {
  test('has the ports of its pin list, and is decoded whole', () => {
    const { read } = setUp(() => ({ 'vivado.bit': fs.readFileSync(join(HARNESS, `${name}.bit`)) }));
    const design = read('vivado.bit');
    const listed = fs
      .readFileSync(join(HARNESS, `${name}.design.txt`), 'utf8')
      .trim()
      .split('\n')
      .slice(1);
    const wanted = listed.map((line) => `${line.startsWith('dout') ? 'out' : 'in'} ${line.split(' ')[2]}`);
    const ports = rows(design.netlist.ports).map(({ name, direction }) => `${direction} ${name}`);
    expect(ports.sort()).toEqual(wanted.sort());
    // One harness has more inputs than outputs, and leaves the routes of the rest hanging.
    expect(lossOf(design) ?? '').toMatch(name === 'arty-a7_swbut' ? /^Routes end at [^.]*\.$/ : /^$/);
  });
});

test('the judge sees a zero with no route, a load on another net, and a route to no load', async (context) => {
  needJudge(context);
  const { folder } = setUp(() => ({ 'nets.tcl': `read_bitstream design.bit\n${NETS_SCRIPT}` }));
  succeeded(await runScript('nets.tcl', folder));
  const routed = routedNets(folder);
  // The tile then leaves this pin to its switch box, where it reads 1. No other check objects to that.
  const lines = built.fasm.filter((line) => !line.includes('DSP_0_OPMODE6.DSP_GND'));
  const target = createTarget(findPartInfo(PART));
  const features = parseFasm(target.chip(), lines.join('\n'), 'cut.fasm');
  fs.writeFileSync(
    join(folder, 'cut.bin'),
    assembleBitstream(target, 'top', settingsOf({}), features).forms.bin(),
  );
  const pins = Object.entries(routed)
    .flat(2)
    .filter((pin) => pin.includes('/'));
  const found = await xc7check(join(folder, 'cut.bin'), PART, folder, [], pins);
  const open = 'DSP48_X0Y0/OPMODE6 needs 0, and has 1';
  expect(netDifferences(routed, found)).toEqual([open]);

  const [A, B] = ['A0', 'B0'].map((pin) => `DSP48_X0Y0/${pin}`);
  const changed = (change: (load: string) => string | []) =>
    netDifferences(
      Object.fromEntries(Object.entries(routed).map(([driver, loads]) => [driver, loads.flatMap(change)])),
      found,
    )
      .filter((line) => line !== open)
      .map((line) => line.replace(/ \S+, .*/, ''))
      .sort();
  expect(changed((load) => ({ [A]: B, [B]: A })[load] ?? load)).toEqual([
    `${A} is on no`,
    `${A} needs`,
    `${B} is on no`,
    `${B} needs`,
  ]);
  expect(changed((load) => (load === B ? [] : load))).toEqual([`${B} is on no`]);
});

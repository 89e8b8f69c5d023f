import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CONST0, CONST1, lookup } from '@weft/ir';
import { xc7 } from '@weft/xc7';
import { beforeEach, expect, test } from 'vitest';
import { cell, harness, netlist } from '../../packages/ice40/test/support.ts';
import {
  changes,
  requirementsOf,
  timed,
  withInstances,
} from '../../packages/tcl-frontend/test/timing-fixture.ts';
import { needDatabase, SHARED } from './support/database.ts';

let own;
beforeEach((context) => {
  needDatabase(context);
  own = xc7.findPart('xc7a35tcpg236-1');
});

test('set_max_time_borrow limits a latch, and set_external_delay moves a PLL', () => {
  const cells = {
    l: cell('LDCE', { G: 'clk', D: 'd', Q: 'q' }),
    pll: cell(
      'PLLE2_ADV',
      { CLKIN1: 'clk', CLKFBIN: 'back', CLKFBOUT: 'loop', CLKOUT0: 'made' },
      { CLKFBOUT_MULT: 10, CLKOUT0_DIVIDE: 10, COMPENSATION: 'EXTERNAL' },
    ),
    f: cell('FDRE', { C: 'made', D: 'd', Q: 'r' }),
  };
  const design = netlist(cells, 'clk:in d:in back:in loop:out q:out r:out', { part: own.name });
  const { tcl, slacks } = timed('create_clock -period 10 clk; set_input_delay -clock clk 4 d', {
    design,
    own,
  });
  expect(tcl('list [all_latches] [all_ffs] [all_registers -level_sensitive -data_pins -quiet]')).toMatch(
    /^l f .*l\/D/,
  );
  tcl('set_max_time_borrow 1 l');
  const before = slacks();
  tcl(
    'set_max_time_borrow 0.25 [get_clocks clk]; set_max_time_borrow 0.25 l; set_external_delay -from loop -to back 0.5',
  );
  expect(changes(before, slacks())).toEqual({
    'setup l/D clk': -750,
    'setup f/D clk': -500,
    'hold f/D clk': 500,
  });
});

const fdre = (D, Q, more = {}) => cell('FDRE', { C: 'clk', CE: CONST1, R: CONST0, D, Q, ...more });
const inPad = (body) => ({ ...body, properties: { IOB: { value: 'TRUE' } } });
const AND = (I0, I1, O) => cell('LUT2', { I0, I1, O }, { INIT: 8 });
const TWO_CARRIES = {
  both: AND('qa', 'qb', 's'),
  k: cell('CARRY4', { CI: 'qb', CYINIT: CONST0, 'S[0]': 's', 'DI[0]': CONST0, 'O[0]': 'x' }),
  l: cell('CARRY4', { CI: CONST0, CYINIT: CONST0, 'S[0]': 's', 'O[0]': 'y' }),
};
const COPIED = { o: inPad(fdre('qa', 'out', { R: 'qb' })), x: AND('out', 'out', 'x') };

test.each([
  ['-through both/I0', TWO_CARRIES, 'rx/D ry/D'],
  ['-from a -through [get_nets s]', TWO_CARRIES, 'rx/D ry/D'],
  ['-through k/CI', TWO_CARRIES, 'rx/D'],
  ['-through m/S', { m: cell('MUXF8', { I0: 'qa', I1: 'qa', S: 'qb', O: 'x' }) }, 'rx/D'],
  ['-through s/Q31', { s: cell('SRLC32E', { CLK: 'clk', CE: CONST1, D: 'qa', Q: 'y', Q31: 'x' }) }, 'rx/D'],
  ['-from o', COPIED, 'out rx/D'],
  ['-to o/R', COPIED, 'o/R'],
  ['-through [get_nets out]', COPIED, 'out rx/D'],
  [
    '-through flip/O',
    { o: inPad(fdre('qa', 'n')), flip: cell('LUT1', { I0: 'n', O: 'out' }, { INIT: 1 }) },
    'out',
  ],
])('set_max_delay %s holds the same endpoints after packing', (points, cells, ends) => {
  const registers = { a: fdre('d', 'qa'), b: fdre('d', 'qb'), rx: fdre('x', 'qx'), ry: fdre('y', 'qy') };
  const design = netlist({ ...registers, ...cells }, 'clk:in d:in out:out qx:out qy:out', { part: own.name });
  const { shell } = timed(`create_clock -period 10 clk; set_max_delay 7 ${points}`, { design, own });
  const { run, messages } = harness([{ families: [xc7] }]);
  const held = (each) =>
    Object.entries(requirementsOf(each, own)).flatMap(([end, times]) => (times.includes(7000) ? end : []));
  expect(held(shell.design).join(' ')).toBe(ends);
  expect(held(run(shell.design, 'pack')).join(' ')).toBe(ends);
  expect(messages.filter(({ severity }) => severity === 'CRITICAL WARNING')).toEqual([]);
});

test('an inverter that makes a generated clock stays', () => {
  const design = netlist(
    { flip: cell('LUT1', { I0: 'clk', O: 'n' }, { INIT: 1 }), f: fdre('d', 'q', { C: 'n' }) },
    'clk:in d:in q:out',
    { part: own.name },
  );
  const script =
    'create_clock -period 10 clk; create_generated_clock -source clk -divide_by 1 -invert flip/O';
  const { shell } = timed(script, { design, own });
  expect([design, shell.design].map((each) => lookup(own.retarget(each).netlist.cells, 'f').pins.C)).toEqual([
    'clk',
    'n',
  ]);
});

const all = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map((match) => match[1]);
const NAMES = String.raw`\s+\{?\s*((?:[\w/* ]|\[[\d*]+\])+)`;
const namesIn = (text: string, before: string): string[] =>
  all(text, new RegExp(before + NAMES, 'g')).flatMap((names) =>
    names
      .trim()
      .replace(/\[\*\]|\*/g, '[0]')
      .split(' '),
  );

/** A netlist that has each port, net and pin that a file names, and a clock wherever it asks for one. */
function designFor(xdc: string) {
  const outputs = new Set(namesIn(xdc, String.raw`(?:set_output_delay.*|-to )\[get_ports`));
  const given = all(xdc, /^set_clock_groups .*-group (\w+ -group \w+)$/gm).flatMap((pair) =>
    pair.split(' -group '),
  );
  const sources = [...namesIn(xdc, String.raw`create_clock.*\[get_(?:ports|nets)`), ...given];
  const ports = new Set([...sources, ...namesIn(xdc, 'get_ports')]);
  const [C] = sources;
  const cells = {};
  const modules = {};
  for (const port of ports)
    cells[`${port}_ff`] = cell('FDRE', outputs.has(port) ? { C, D: 'q', Q: port } : { C, D: port });
  for (const pin of namesIn(xdc, String.raw`(?:-from|-to) \[get_pins`))
    cells[pin.replace(/\/\w+$/, '')] = cell('FDRE', { C, D: 'q', Q: `${pin}_q` });
  for (const name of namesIn(xdc, String.raw`-of\w* \[get_(?:pins|nets)`).filter(
    (each) => !ports.has(each),
  )) {
    const [, holder, pin] = /^(.*)\/(.*)$/.exec(name) ?? [];
    const [isLeaf, net] = [pin?.startsWith('CLKOUT'), name.replaceAll('/', '_')];
    cells[isLeaf ? holder : `${net}_pll`] = cell('MMCME2_ADV', {
      CLKIN1: C,
      [isLeaf ? pin : 'CLKOUT0']: net,
    });
    cells[`${net}_ff`] = cell('FDRE', { C: net, D: 'q' });
    if (holder && !isLeaf) modules[holder] = ['clocks', `${modules[holder]?.[1] ?? ''} ${pin}:out:${net}`];
  }
  const marked = (name) => ({ properties: { [name]: { value: 'TRUE' } } });
  cells.first = { ...cell('FDPE', { C, PRE: C, D: 'q', Q: 'meta' }), ...marked('ARS_FF1') };
  cells.second = { ...cell('FDPE', { C, PRE: C, D: 'meta', Q: 'q' }), ...marked('ARS_FF2') };
  const list = [...ports].map((port) => `${port}:${outputs.has(port) ? 'out' : 'in'}`).join(' ');
  const clocks = Object.fromEntries(given.map((name) => [name, 8000]));
  return withInstances(netlist(cells, list, { part: own.name, clocks }), modules);
}

test('every timing constraint of the sample files is understood, and is written back as it was read', () => {
  const folder = join(SHARED, '..', 'samples', 'xdc');
  const idle = [];
  let total = 0;
  for (const name of readdirSync(folder)) {
    // Their pins and banks are those of many parts.
    const xdc = readFileSync(join(folder, name), 'utf8').replace(/^[ \t]*(#|set_property).*$/gm, '');
    const count = all(xdc, /^[ \t]*(create_\w+|set_\w+)/gm).length;
    if (count === 0) continue;
    const design = designFor(xdc);
    const { tcl, failure, log, shell, slacks, read } = timed('', { files: { [name]: xdc }, design, own });
    if (xdc.includes('-waveforem')) {
      const line = xdc.split('\n').findIndex((text) => text.includes('-waveforem')) + 1;
      expect(failure(`read_xdc ${name}`)).toContain(`Did you mean '-waveform'? [${name}:${line}]`);
      continue;
    }
    tcl(
      `read_xdc ${name}; write_xdc -quiet one.xdc; write_xdc -constraints invalid -no_tool_comments idle.xdc`,
    );
    const { clocks, timing } = shell.design.constraints;
    expect([name, log.filter((line) => !line.startsWith('INFO'))]).toEqual([name, []]);
    expect(clocks.length + timing.length - design.constraints.clocks.length).toBe(count);
    idle.push(...read('idle.xdc').split('\n').filter(Boolean));
    const before = slacks();
    tcl('reset_timing -invalid; read_xdc one.xdc; write_xdc two.xdc');
    expect([slacks(), read('two.xdc')]).toEqual([before, read('one.xdc')]);
    total += count;
  }
  // LiteX names nets as endpoints and outputs as startpoints, under -quiet.
  expect(new Set(idle)).toEqual(
    new Set([
      'set_false_path -to {}',
      'set_max_delay -from [get_pins {first/Q}] -to [get_pins {second/D}] 2.000',
    ]),
  );
  expect(total).toBeGreaterThan(70);
});

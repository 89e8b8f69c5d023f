import { library } from '@weft/ice40';
import { CONST0, CONST1, lookup, rows, withFields } from '@weft/ir';
import { checkLaws } from '@weft/testing';
import { describe, expect, it } from 'vitest';
import { carryPairs, cell, cellNames, depthOf, design, flagged, harness, lut } from './support.ts';

const [BUF, NOT, AND, OR, XOR, MUX] = [0b10, 0b01, 0b1000, 0b1110, 0b0110, 0xca];

const run = (name, before, options = {}) =>
  checkLaws(before, (input) => harness().run(input, name, options), library);
const cellOf = ({ netlist }, name) => lookup(netlist.cells, name);
const netOf = ({ netlist }, port) => lookup(netlist.ports, port).net;
const clockOn = (target) => ({
  constraints: {
    clocks: [{ name: 'c', period: 10, rise: 0, fall: 5, targets: [target] }],
    timing: [],
    settings: {},
    severities: {},
  },
});
const carry = (I0, I1, CI, CO) => cell('SB_CARRY', { I0, I1, CI, CO });

describe('retarget', () => {
  it('absorbs an inverter into a LUT and a clock, and removes a buffer', () => {
    const after = run(
      'retarget',
      design({
        not: lut(NOT, ['clk'], 'n'),
        and: lut(AND, ['n', 'a'], 'm'),
        buf: lut(BUF, ['m'], 'y'),
        ff: cell('SB_DFFE', { C: 'n', D: 'a', E: 'b', Q: 'z' }),
      }),
    );
    expect(cellNames(after)).toEqual(['and', 'ff']);
    expect(cellOf(after, 'ff')).toMatchObject({ type: 'SB_DFFNE', pins: { C: 'clk' } });
    expect(lookup(after.netlist.nets, netOf(after, 'y'))).toMatchObject({ name: 'm', aliases: ['y'] });
  });

  it('keeps an inverter that a reset still needs', () => {
    const before = design({
      not: lut(NOT, ['a'], 'n'),
      ff: cell('SB_DFFR', { C: 'clk', D: 'b', R: 'n', Q: 'y' }),
    });
    expect(run('retarget', before)).toBe(before);
  });
});

describe('propconst', () => {
  it('folds constants through LUTs to a port', () => {
    const after = run(
      'propconst',
      design({ g: lut(AND, ['a', CONST0], 'n'), h: lut(NOT, ['n'], 'y'), k: lut(OR, ['n', 'b'], 'z') }),
    );
    expect([cellNames(after), netOf(after, 'y'), netOf(after, 'z')]).toEqual([[], CONST1, 'b']);
  });

  it('sees through repeated and ignored inputs', () => {
    const after = run(
      'propconst',
      design({ g: lut(XOR, ['a', 'a'], 'y'), h: lut(0x88, ['a', 'b', 'c'], 'z') }),
    );
    expect(netOf(after, 'y')).toBe(CONST0);
    expect(cellOf(after, 'h').pins).toEqual({ I0: 'a', I1: 'b', O: 'z' });
  });

  it('frees the pins of a LUT whose carry is constant', () => {
    const before = design({
      g: lut(0x55, ['a', CONST0, 'b'], 'y'),
      k: carry(CONST0, 'b', CONST0, 'z'),
    });
    expect(cellOf(run('propconst', before), 'g').pins).toEqual({ I0: 'a', O: 'y' });
  });

  it('removes registers that only hold each other at zero', () => {
    const before = design({
      g: lut(AND, ['y', 'a'], 'n'),
      first: cell('SB_DFF', { C: 'clk', D: 'n', Q: 'm' }),
      second: cell('SB_DFFR', { C: 'clk', D: 'm', R: 'b', Q: 'y' }),
    });
    expect(cellNames(run('propconst', before))).toEqual([]);
  });

  it.each([
    ['SB_DFF', { D: CONST1 }, 'SB_DFF'],
    ['SB_DFF', { D: CONST0 }, undefined],
    ['SB_DFF', { C: CONST1 }, undefined],
    ['SB_DFFS', { D: CONST0, S: 'b' }, 'SB_DFFS'],
    ['SB_DFFS', { C: CONST0, S: 'b' }, 'SB_DFFS'],
    ['SB_DFFS', { S: CONST1 }, 'SB_DFFS'],
    ['SB_DFFR', { R: CONST1 }, undefined],
    ['SB_DFFES', { E: CONST0, S: 'b' }, 'SB_DFFES'],
    ['SB_DFFESS', { E: CONST0, S: 'b' }, undefined],
    ['SB_DFFESR', { E: CONST1, R: 'b' }, 'SB_DFFSR'],
    ['SB_DFFNER', { E: 'b', R: CONST0 }, 'SB_DFFNE'],
  ])('turns %s with %j into %s', (type, pins, expected) => {
    const before = design({ ff: cell(type, { C: 'clk', D: 'a', Q: 'y', ...pins }) });
    expect(cellOf(run('propconst', before), 'ff')?.type).toBe(expected);
  });
});

describe('sweep', () => {
  it('removes dead logic, dead loops and their nets, and keeps what acts on the chip', () => {
    const after = run(
      'sweep',
      design({
        toggle: lut(NOT, ['q'], 'n'),
        ff: cell('SB_DFF', { C: 'clk', D: 'n', Q: 'q' }),
        latch: lut(MUX, ['held', 'a', 'b'], 'held'),
        ram: cell('SB_RAM40_4K', { RCLK: 'clk', 'RDATA[0]': 'r' }),
        gate: lut(AND, ['a', 'b'], 'go'),
        boot: cell('SB_WARMBOOT', { BOOT: 'go' }),
        pll: cell('SB_PLL40_PAD', { PACKAGEPIN: 'c' }),
      }),
    );
    expect(cellNames(after)).toEqual(['boot', 'gate', 'pll']);
    expect(rows(after.netlist.nets).map(({ name }) => name)).toEqual(['a', 'b', 'c', 'clk', 'go']);
  });
});

describe('remap', () => {
  it('makes one LUT of a tree that fits', () => {
    const before = design({
      g: lut(AND, ['a', 'b'], 'n'),
      h: lut(XOR, ['c', 'd'], 'm'),
      k: lut(OR, ['n', 'm'], 'y'),
    });
    expect(cellNames(run('remap', before))).toEqual(['k']);
  });

  it('takes in two LUTs that fit only together', () => {
    const before = design({
      g: lut(0x96, ['a', 'b', 'c'], 'n'),
      h: lut(0xe8, ['b', 'c', 'd'], 'm'),
      k: lut(0x6ac3, ['n', 'm', 'a', 'd'], 'y'),
    });
    expect(cellNames(run('remap', before))).toEqual(['k']);
  });

  it('saves a shared LUT when all its loads take it in', () => {
    const before = design({
      g: lut(AND, ['a', 'b'], 'n'),
      h: lut(XOR, ['n', 'c'], 'y'),
      k: lut(OR, ['n', 'd'], 'z'),
    });
    expect(cellNames(run('remap', before, { area: true }))).toEqual(['h', 'k']);
  });

  it('copies logic to save a level, except for area', () => {
    const before = design({ g: lut(AND, ['a', 'b'], 'y'), h: lut(XOR, ['y', 'c'], 'z') });
    expect(depthOf(run('remap', before), library)).toBe(1);
    expect(run('remap', before, { area: true })).toBe(before);
  });

  it.each([
    ['a clock', { ff: cell('SB_DFF', { C: 'm', D: 'd', Q: 'y' }) }],
    ['an asynchronous reset', { ff: cell('SB_DFFR', { C: 'clk', D: 'd', R: 'm', Q: 'y' }) }],
    ['a latch', { latch: lut(MUX, ['y', 'd', 'm'], 'y') }],
    [
      'a clock buffer',
      {
        gb: cell('SB_GB', { USER_SIGNAL_TO_GLOBAL_BUFFER: 'm', GLOBAL_BUFFER_OUTPUT: 'gclk' }),
        ff: cell('SB_DFF', { C: 'gclk', D: 'd', Q: 'y' }),
      },
    ],
  ])('leaves the logic before %s', (_, cells) => {
    const before = design({ g: lut(AND, ['a', 'b'], 'n'), h: lut(OR, ['n', 'c'], 'm'), ...cells });
    expect(run('remap', before)).toBe(before);
  });
});

describe('merge', () => {
  const twins = (marks = {}) =>
    design({
      g: lut(0b0010, ['a', 'b'], 'n'),
      h: lut(0b0100, ['b', 'a'], 'm'),
      p: cell('SB_DFF', { C: 'clk', D: 'n', Q: 'y' }),
      q: { ...cell('SB_DFF', { C: 'clk', D: 'm', Q: 'z' }), ...marks },
    });

  it.each([
    [{}, {}, ['g', 'p']],
    [{ lutsOnly: true }, {}, ['g', 'h', 'p', 'q']],
    [{ controlsOnly: true }, {}, ['g', 'h', 'p', 'q']],
    [{}, flagged('IOB'), ['g', 'h', 'p', 'q']],
    [{}, flagged('ASYNC_REG'), ['g', 'h', 'p', 'q']],
  ])('with %j and %j leaves %j', (options, marks, expected) => {
    expect(cellNames(run('merge', twins(marks), options))).toEqual(expected);
  });

  it('keeps equal LUTs that each pack with a different register', () => {
    const before = twins({ type: 'SB_DFFN' });
    expect(run('merge', before)).toBe(before);
  });

  it('merges equal LUTs whatever the order of their inputs', () => {
    const before = design({ g: lut(0b0010, ['a', 'b'], 'y'), h: lut(0b0100, ['b', 'a'], 'z') });
    expect(cellNames(run('merge', before, { lutsOnly: true }))).toEqual(['g']);
  });

  it('merges equal enables', () => {
    const before = design({
      g: lut(AND, ['a', 'b'], 'n'),
      h: lut(AND, ['a', 'b'], 'm'),
      p: cell('SB_DFFE', { C: 'clk', D: 'c', E: 'n', Q: 'y' }),
      q: cell('SB_DFFE', { C: 'clk', D: 'd', E: 'm', Q: 'z' }),
    });
    expect(cellOf(run('merge', before, { controlsOnly: true }), 'q').pins.E).toBe('n');
  });
});

describe('all the passes together', () => {
  const optimise = (before) => harness().run(before, 'opt_design', { effortLevel: 'high', mode: 'area' });
  const instance = (name, fields) => ({ name, module: 'm', pins: {}, properties: {}, ...fields });

  describe.each([
    ['a buffer', lut(BUF, ['a'], 'n'), true],
    ['an inverter', lut(NOT, ['a'], 'n'), true],
    ['a constant', lut(AND, ['a', CONST0], 'n'), true],
    ['a gate that would fit its load', lut(AND, ['a', 'c'], 'n'), true],
    ['a stuck register', cell('SB_DFF', { C: 'clk', D: CONST0, Q: 'n' }), true],
    ['a dead gate', lut(AND, ['a', 'c'], 'n'), false],
  ])('on %s', (_, body, used) => {
    const build = (marks, extras) =>
      design({ g: { ...body, ...marks }, h: lut(XOR, [used ? 'n' : 'd', 'b'], 'y') }, extras);

    it('remove it when nothing protects it', () => {
      expect(cellNames(optimise(build(flagged('DONT_TOUCH', 'false'), {})))).not.toContain('g');
    });

    it('keep it and its load under each kind of protection', () => {
      const pin = { p: { direction: 'in', net: 'n' } };
      const inner = [instance('u', flagged('DONT_TOUCH')), instance('u/v', { parent: 'u' })];
      for (const [marks, extras] of [
        [flagged('DONT_TOUCH', 'YES'), {}],
        [flagged('KEEP', '1'), {}],
        [flagged('BEL', 'anywhere'), {}],
        [{}, { nets: { n: flagged('KEEP') } }],
        [{}, { nets: { n: flagged('DONT_TOUCH') } }],
        [{}, { nets: { n: flagged('MARK_DEBUG') } }],
        [{ parent: 'u/v' }, { instances: inner }],
        [{}, { instances: [instance('u', { ...flagged('DONT_TOUCH'), pins: pin })] }],
        [{}, flagged('DONT_TOUCH')],
        [{}, clockOn({ kind: 'net', name: 'n' })],
        [{}, clockOn({ kind: 'pin', cell: 'g', pin: body.pins.Q ? 'Q' : 'O' })],
      ]) {
        const before = build(marks, extras);
        expect(optimise(before), JSON.stringify([marks, extras])).toBe(before);
      }
    });
  });

  it('keep a ring oscillator, also one that runs through a buffer cell', () => {
    const ring = { g: lut(NOT, ['y'], 'n'), h: lut(NOT, ['n'], 'm') };
    const buffer = cell('SB_GB', { USER_SIGNAL_TO_GLOBAL_BUFFER: 'k', GLOBAL_BUFFER_OUTPUT: 'y' });
    for (const rest of [{ k: lut(NOT, ['m'], 'y') }, { k: lut(NOT, ['m'], 'k'), buffer }]) {
      const before = design({ ...ring, ...rest });
      expect(optimise(before)).toBe(before);
    }
  });

  it('keep the pins of an adder, and the buffer that takes its carry out', () => {
    const before = design({
      not: lut(NOT, ['b'], 'nb'),
      c0: carry('a', 'nb', CONST1, 'k0'),
      s0: lut(0xc33c, ['e', 'a', 'nb', CONST1], 's'),
      c1: carry(CONST0, 'c', 'k0', 'k1'),
      s1: lut(0xc33c, [CONST0, CONST0, 'c', 'k0'], 't'),
      out: lut(0xff00, [CONST0, CONST0, CONST0, 'k1'], 'z'),
      both: lut(AND, ['s', 't'], 'y'),
    });
    const after = optimise(before);
    expect(cellNames(after)).toEqual(cellNames(before));
    expect(carryPairs(after)).toEqual(new Set(['c0 s0', 'c1 s1', 'c1 s1 +']));
    expect(cellOf(after, 's0').pins.I0).toBe(CONST0);
  });

  it('handle chains longer than the call stack is deep', () => {
    const length = 15_000;
    const link = (k) => (k === 0 ? 'a' : k === length ? 'y' : `n${k}`);
    const chain = Array.from({ length }, (_, k) => [`c${length - k}`, carry('b', 'c', link(k), link(k + 1))]);
    const before = design(Object.fromEntries(chain));
    expect(optimise(before)).toBe(before);
  });

  it('give the same result from a design that an earlier run started from', () => {
    const before = design({ g: lut(BUF, ['a'], 'n'), h: lut(AND, ['n', 'b'], 'y') });
    const middle = harness().run(before, 'sweep');
    expect(optimise(middle)).toEqual(optimise(middle));
    expect(cellNames(harness().run(withFields(middle, flagged('DONT_TOUCH')), 'retarget'))).toEqual([
      'g',
      'h',
    ]);
  });
});

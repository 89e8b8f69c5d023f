import { CONST1, flatten, isConstant, pinName, rows } from '@weft/ir';
import { optPlugin } from '@weft/opt';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cell, harness, lut, netlist, netlists, part } from '../../ice40/test/support.ts';
import { ff, requirementsOf, timed, withInstances } from './timing-fixture.ts';

test('a delay through any net or pin holds the same endpoints after packing', () => {
  const { run } = harness();
  fc.assert(
    fc.property(netlists(), fc.array(fc.nat(), { minLength: 1, maxLength: 4 }), (given, picks) => {
      const { nets, pins } = flatten(given.netlist, part.library);
      const objects = [
        ...nets.flatMap(({ name }) => (isConstant(name) ? [] : { kind: 'net', name })),
        ...pins.flatMap((pin) =>
          isConstant(pin.net.name) ? [] : { kind: 'pin', cell: pin.cell.name, pin: pin.name },
        ),
      ];
      const timing = picks.map((pick, at) => ({
        kind: 'max_delay',
        delay: 7000 + at,
        path: { through: [{ objects: [objects[pick % objects.length]] }] },
      }));
      const clocks = given.constraints.clocks.filter(({ targets }) =>
        targets.every(({ kind }) => kind === 'port'),
      );
      const design = { ...given, constraints: { ...given.constraints, clocks, timing } };
      const outputs = new Set([...pins.map(pinName), ...rows(design.netlist.ports).map(({ name }) => name)]);
      const [before, after] = [design, run(design, 'pack')].map((each) =>
        Object.entries(requirementsOf(each)).flatMap(([end, times]) =>
          outputs.has(end) ? times.map((time) => `${end} ${time}`) : [],
        ),
      );
      // Packing drives the constants on carries and clock pins from LUTs, which opens arcs that they shut.
      const isTied = pins.some(
        ({ cell, name, net }) => (cell.type === 'SB_CARRY' || name === 'C') && isConstant(net.name),
      );
      expect(after).toEqual(isTied ? expect.arrayContaining(before) : before);
    }),
    { numRuns: 30, seed: 1 },
  );
});

/** Each LUT could be merged with the next, and `u0/r` with `twin`. */
const SPARE = withInstances(
  netlist(
    {
      a: ff('clk', 'd', 'qa'),
      'u0/pass': lut(0b10, ['qa'], 'inside'),
      'u0/r': ff('clk', 'qa', 'q1'),
      flip: lut(0b01, ['inside'], 'n'),
      twin: ff('clk', 'qa', 'q2'),
      far: ff('clk', 'n', 'q3'),
    },
    'clk:in d:in q1:out q2:out q3:out',
  ),
  { u0: ['sub', 'i:in:qa o:out:inside'] },
);

test.each([
  ['-through u0/i', 'far/D u0/r/D'],
  ['-through [get_nets u0/i]', 'far/D u0/r/D'],
  ['-through flip/I0', 'far/D'],
  ['-to u0', 'u0/r/D'],
  ['-from twin', 'q2'],
])('set_max_delay %s holds the same endpoints after opt_design', (points, ends) => {
  const { shell } = timed(`create_clock -period 10 clk; set_max_delay 7 ${points}`, { design: SPARE });
  const { run } = harness([optPlugin]);
  const options = { retarget: true, sweep: true, remap: true, mergeEquivalentDrivers: true };
  const held = (design) =>
    Object.entries(requirementsOf(design)).flatMap(([end, times]) => (times.includes(7000) ? end : []));
  expect(rows(run(SPARE, 'opt_design', options).netlist.cells)).toHaveLength(4);
  expect(
    [shell.design, run(shell.design, 'opt_design', options)].map((each) => held(each).join(' ')),
  ).toEqual([ends, ends]);
});

test('a derived clock keeps its constraints when an output buffer renames its net', () => {
  const pll = cell(
    'SB_PLL40_CORE',
    { REFERENCECLK: 'clk', RESETB: CONST1, PLLOUTCORE: 'fast' },
    { DIVF: 7, DIVQ: 1 },
  );
  const design = netlist(
    { pll, a: ff('clk', 'd', 'qa'), p: ff('fast', 'qa', 'q') },
    'clk:in d:in fast:out q:out',
  );
  const { shell } = timed('create_clock -period 10 clk; set_max_delay 7 -to [get_clocks fast]', { design });
  expect(requirementsOf(harness().run(shell.design, 'pack'))).toEqual({ 'p/D': [7000] });
});

import type { Library } from '@weft/device';
import { library } from '@weft/ice40';
import {
  bitsParam,
  CONST0,
  CONST1,
  createDesign,
  flatten,
  isConstant,
  lookup,
  paramBits,
  rows,
  tableOf,
  type Design,
} from '@weft/ir';
import { createHarness, familyOf, type Fragment } from '@weft/testing';
import fc from 'fast-check';
import { optPlugin } from '../src/index.ts';

const pins = (inputs: string, output: string) =>
  Object.fromEntries([
    ...inputs.split(' ').map((pin) => [pin, { direction: 'in', clock: pin === 'C' }]),
    [output, { direction: 'out' }],
  ]);

const WIDE_PRIMITIVES = new Map([
  ['LUT', { type: 'LUT', category: 'lut', pins: pins('A0 A1 A2 A3 A4 A5', 'Y') }],
  ['FF', { type: 'FF', category: 'register', pins: pins('C D E R', 'Q') }],
]);

/** Unlike iCE40: six-input LUTs, either initial value, resets that override the enable, and no open pins. */
export const wide: Library = {
  lutSize: 6,
  primitives: WIDE_PRIMITIVES,
  direction: (type, pin) => WIDE_PRIMITIVES.get(type)?.pins[pin]?.direction,
  logic: (cell) =>
    cell.type === 'LUT'
      ? {
          inputs: [0, 1, 2, 3, 4, 5].flatMap((k) => cell.pins[`A${k}`] ?? []),
          table: paramBits(cell, 'INIT'),
          output: cell.pins.Y,
        }
      : undefined,
  lut: ({ inputs, table, output }) => ({
    type: 'LUT',
    params: { INIT: bitsParam(table, 1 << inputs.length) },
    pins: { ...Object.fromEntries(inputs.map((net, k) => [`A${k}`, net])), Y: output },
  }),
  register({ type, params, pins }) {
    if (type !== 'FF') return undefined;
    const { init, fallingEdge, ...reset } = JSON.parse(params.MODE);
    const { C: clock, D: data, E: enable, Q: output } = pins;
    return { clock, data, enable, output, init, fallingEdge, reset: { ...reset, net: pins.R } };
  },
  flipFlop({ clock, data, enable = CONST1, output, init, fallingEdge, reset }) {
    const { net, value, async, needsEnable } = reset ?? { net: CONST0, value: 0, async: false };
    if (needsEnable) return undefined;
    const MODE = JSON.stringify({ init, fallingEdge, value, async, needsEnable: false });
    return { type: 'FF', params: { MODE }, pins: { C: clock, D: data, E: enable, R: net, Q: output } };
  },
};

export const harness = () =>
  createHarness([optPlugin, { families: [familyOf('ice', library), familyOf('wide', wide)] }]);

/** An adder as Yosys maps it, with the inputs of each sum LUT on the pins that let it share a logic cell. */
export const adders = fc
  .tuple(fc.integer({ min: 1, max: 3 }), fc.boolean())
  .map(([bits, counts]): Fragment => (b) => {
    let CI = b.pick();
    for (let bit = 0; bit < bits; bit++) {
      const [I0, I1, CO] = [counts ? CONST0 : b.pick(), b.pick(), b.net(bit < bits - 1)];
      const inputs = [bit % 2 ? b.pick() : CONST0, I0, I1, CI];
      b.add(library.lut({ inputs, table: bit % 2 ? 0x6996n : 0xc33cn, output: b.net() }));
      b.add({ type: 'SB_CARRY', params: {}, pins: { I0, I1, CI, CO } });
      CI = CO;
    }
  });

/** Cells that the passes cannot see into, one of them with side effects. */
export const blocks = fc.constantFrom<Fragment[]>(
  (b) => b.add({ type: 'SB_WARMBOOT', params: {}, pins: { BOOT: b.pick(), S0: b.pick() } }),
  (b) => {
    const pins = { RCLK: b.clock(), RCLKE: b.pick(), 'RADDR[0]': b.pick(), 'RDATA[0]': b.net() };
    b.add({ type: 'SB_RAM40_4K', params: {}, pins });
  },
);

/** The most LUTs and carries on a path between registers. Loops are cut where they close. */
export function depthOf(design: Design, cells: Library): number {
  const flat = flatten(design.netlist, cells);
  const depths = new Map<string, number>();
  const depth = (net: string): number => {
    const driver = flat.net(net).drivers[0]?.cell;
    const logic = driver && cells.logic(driver);
    if (!logic || depths.has(net)) return depths.get(net) ?? 0;
    depths.set(net, 0);
    return depths.set(net, 1 + Math.max(0, ...logic.inputs.map(depth))).get(net);
  };
  return Math.max(...flat.nets.map(({ name }) => depth(name)));
}

/** The carries and LUTs that can share an iCE40 logic cell, as `carry lut` and with `+` if `I3` is the carry in. */
export function carryPairs({ netlist }: Design): Set<string> {
  const at = (cell, pin) => cell.pins[pin] ?? CONST0;
  const luts = new Map<string, object[]>();
  for (const lut of rows(netlist.cells).filter(({ type }) => type === 'SB_LUT4')) {
    const key = `${at(lut, 'I1')} ${at(lut, 'I2')}`;
    luts.set(key, [...(luts.get(key) ?? []), lut]);
  }
  const pairs = new Set<string>();
  for (const carry of rows(netlist.cells).filter(({ type }) => type === 'SB_CARRY')) {
    if (isConstant(at(carry, 'I0')) && isConstant(at(carry, 'I1'))) continue;
    for (const lut of luts.get(`${at(carry, 'I0')} ${at(carry, 'I1')}`) ?? []) {
      pairs.add(`${carry.name} ${lut.name}`);
      if (at(lut, 'I3') === at(carry, 'CI') && !isConstant(at(lut, 'I3')))
        pairs.add(`${carry.name} ${lut.name} +`);
    }
  }
  return pairs;
}

/** The pairs whose two cells survive but no longer fit together. */
export function brokenPairs(before: Design, after: Design): string[] {
  const kept = carryPairs(after);
  return [...carryPairs(before)].filter((pair) => {
    const [carry, lut] = pair.split(' ').map((name) => lookup(after.netlist.cells, name));
    const trivial = carry && [carry.pins.I0, carry.pins.I1].every((net) => isConstant(net ?? CONST0));
    return carry && lut && !trivial && !kept.has(pair) && !(pair.endsWith('+') && isConstant(carry.pins.CI));
  });
}

export const lut = (table: number, inputs: string[], output: string) =>
  library.lut({ inputs, table: BigInt(table), output });
export const cell = (type: string, pins: Record<string, string>) => ({ type, params: {}, pins });
export const flagged = (name: string, value = 'true') => ({ properties: { [name]: { value } } });

/** A small design by hand. The nets `a` to `e` and `clk` are inputs, and `y` and `z` are outputs. */
export function design(cells: Record<string, object>, { nets = {}, instances = [], ...fields } = {}): Design {
  const all = Object.entries(cells).map(([name, body]) => ({ name, properties: {}, ...body }));
  const names = [...new Set(all.flatMap(({ pins }) => Object.values(pins)))].filter(
    (net) => !isConstant(net),
  );
  const ports = names
    .filter((name) => /^([a-e]|clk|[yz])$/.test(name))
    .map((name) => ({ name, net: name, direction: name < 'y' ? 'in' : 'out', properties: {} }));
  return createDesign({
    stage: 'netlist',
    part: 'ice',
    netlist: {
      cells: tableOf(all),
      ports: tableOf(ports),
      nets: tableOf(names.map((name) => ({ name, aliases: [], properties: {}, ...nets[name] }))),
      instances: tableOf(instances),
    },
    ...fields,
  });
}

export const cellNames = ({ netlist }: Design) => rows(netlist.cells).map(({ name }) => name);

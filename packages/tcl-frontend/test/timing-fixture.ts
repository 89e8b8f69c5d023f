import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CONST1, groupBy, rows, tableOf, withFields } from '@weft/ir';
import { analyse, isConstrained, MODES } from '@weft/sta';
import { cell, lut, netlist, part } from '../../ice40/test/support.ts';
import { openShell } from './fixture.ts';

export const ff = (C, D, Q, type = 'SB_DFF') => cell(type, { C, D, Q });

/** Makes an instance of each of `modules`, which holds the cells under its name. Its pins are `name:direction:net`. */
export function withInstances(design, modules: Record<string, [module: string, pins: string]>) {
  const parentOf = (name) => Object.keys(modules).findLast((path) => name.startsWith(`${path}/`));
  const instances = Object.entries(modules).map(([name, [module, pins]]) => {
    const ends = pins
      .split(' ')
      .filter(Boolean)
      .map((pin) => pin.split(':'));
    const byName = Object.fromEntries(ends.map(([pin, direction, net]) => [pin, { direction, net }]));
    return { name, module, parent: parentOf(name), pins: byName, properties: {} };
  });
  const aliasesOf = (net) =>
    instances.flatMap(({ name, pins }) =>
      Object.keys(pins).flatMap((pin) => (pins[pin].net === net ? `${name}/${pin}` : [])),
    );
  return withFields(design, {
    netlist: {
      ...design.netlist,
      cells: tableOf(rows(design.netlist.cells).map((each) => ({ ...each, parent: parentOf(each.name) }))),
      nets: tableOf(rows(design.netlist.nets).map((net) => ({ ...net, aliases: aliasesOf(net.name) }))),
      instances: tableOf(instances),
    },
  });
}

/**
 * `sel` picks `a`, on `clk`, or `b`, on `clk2`, for `c`, which drives `dout`. `div` halves `clk` for `e`, a PLL
 * quadruples it for `p`, and `n` is on its falling edge. `u0` and `u1` are synchronisers in a row after `b`.
 */
export const CROSSINGS = withInstances(
  netlist(
    {
      a: ff('clk', 'din', 'qa'),
      b: ff('clk2', 'qa', 'qb'),
      mux: lut(0xca, ['qa', 'qb', 'sel'], 'm'),
      c: ff('clk', 'm', 'dout'),
      flip: lut(0b01, ['half'], 'next'),
      div: ff('clk', 'next', 'half'),
      e: ff('half', 'qa', 'qe'),
      pll: cell(
        'SB_PLL40_CORE',
        { REFERENCECLK: 'clk', RESETB: CONST1, PLLOUTGLOBAL: 'fast' },
        { DIVF: 7, DIVQ: 1 },
      ),
      p: ff('fast', 'qa', 'qp'),
      n: ff('clk', 'qa', 'qn', 'SB_DFFN'),
      r: cell('SB_DFFR', { C: 'clk', D: 'qn', R: 'qa', Q: 'qr' }),
      s: ff('clk', 'qr', 'qs'),
      'u0/s[0]': ff('clk', 'qb', 'u0/mid'),
      'u0/s[1]': ff('clk', 'u0/mid', 'q0'),
      'u1/s[0]': ff('clk', 'q0', 'u1/mid'),
      'u1/s[1]': ff('clk', 'u1/mid', 'q1'),
    },
    'clk:in clk2:in din:in sel:in dout:out q1:out',
  ),
  { u0: ['sync', 'ck:in:clk i:in:qb o:out:q0'], u1: ['sync', 'ck:in:clk i:in:q0 o:out:q1'] },
);

export const CLOCKS =
  'create_clock -name clk -period 10 [get_ports clk]\ncreate_clock -name clk2 -period 4 [get_ports clk2]\n';

/** The worst slack by `mode endpoint launching-clock`, in picoseconds. */
export function slacksOf(design, own = part): Record<string, number> {
  const analysis = analyse(design, own);
  const slacks = {};
  for (const end of MODES.flatMap((mode) => analysis.all(mode)).filter(isConstrained)) {
    const key = `${end.mode} ${analysis.graph.name(end.node)} ${end.requirement.launch?.clock.name ?? '-'}`;
    slacks[key] = Math.min(Math.round(end.slack) + 0, slacks[key] ?? Infinity);
  }
  return slacks;
}

/** By endpoint, in name order: the setup requirements of its timed paths. */
export function requirementsOf(design, own = part): Record<string, number[]> {
  const analysis = analyse(design, own);
  const byEnd = groupBy(analysis.all('setup').filter(isConstrained), ({ node }) => analysis.graph.name(node));
  const timesOf = (end) => [...new Set(byEnd.get(end).map(({ requirement }) => requirement.time))].sort();
  return Object.fromEntries([...byEnd.keys()].sort().map((end) => [end, timesOf(end)]));
}

/** A shell with `design` open, after `script`. */
export function timed(script = CLOCKS, { files = {}, design = CROSSINGS, own = part } = {}) {
  const opened = openShell(files, design, own);
  opened.tcl(script);
  return {
    ...opened,
    slacks: () => slacksOf(opened.shell.design, own),
    read: (file) => readFileSync(join(opened.folder, file), 'utf8'),
  };
}

/** How slacks moved: by a number, or by being `cut` or `new`. */
export function changes(before, after) {
  const keys = Object.keys({ ...before, ...after }).filter((key) => before[key] !== after[key]);
  return Object.fromEntries(
    keys.map((key) => [key, key in before ? (key in after ? after[key] - before[key] : 'cut') : 'new']),
  );
}

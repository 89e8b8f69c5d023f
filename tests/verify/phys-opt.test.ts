// Physical optimisation acts only where timing fails, so these designs get clocks that none can meet.

import { editDesign, rows } from '@weft/ir';
import { standingOf } from '@weft/sta';
import { createHarness, createTestKit } from '@weft/testing';
import { describe, expect, test } from 'vitest';
import { plugins } from '../../packages/cli/src/plugins.ts';
import { buffered, cell, counter, lut, netlist } from '../../packages/ice40/test/support.ts';
import { realShell } from '../../packages/tcl-frontend/test/real-shell.ts';
import { THOROUGH } from '../support/seeds.ts';

const { checkPass } = createTestKit(plugins);
const { manager } = createHarness(plugins);

const withClocksOf = (design, periodOf) =>
  editDesign(design, ({ constraints }) =>
    constraints.clocks.forEach((clock, at) => Object.assign(clock, periodOf(at))),
  );

test.for([
  ['replicate', 'placed'],
  ['move_critical', 'placed'],
  ['rewire', 'placed'],
  ['retime', 'placed'],
  ['reroute_critical', 'routed'],
  ['post_route', 'routed', { changes: ['retime', 'rewire', 'replicate', 'move_critical'] }],
])('%s keeps the laws where timing fails, and never makes it worse', ([name, stage, options]) => {
  const own = manager.passes.get(name);
  let changed = 0;
  const hurried = (design, options, context) => {
    const tight = withClocksOf(design, () => ({ period: 1000, rise: 0, fall: 500 }));
    const result = own.run(tight, options, context);
    const [before, after] = [tight, result].map((each) => standingOf(each, context.part(design.part)).wns);
    expect(after).toBeGreaterThanOrEqual(before);
    if (result !== tight) changed++;
    return withClocksOf(result, (at) => {
      const { period, rise, fall } = design.constraints.clocks[at];
      return { period, rise, fall };
    });
  };
  const runs = THOROUGH ? 300 : 25;
  checkPass({ ...own, run: hurried }, { part: 'toy', stage, options, size: 60, runs, seed: 1 });
  expect(changed).toBeGreaterThan(0);
});

describe('phys_opt_design', () => {
  const loads = Object.fromEntries(
    [0, 1, 2, 3].map((i) => [
      `load${i}`,
      cell('SB_DFFE', { C: 'clk', E: 'go', D: i ? `r${i - 1}` : 'q', Q: i < 3 ? `r${i}` : 'y' }),
    ]),
  );
  const fanning = (data: string) =>
    buffered(
      netlist(
        {
          ...counter(3),
          ...loads,
          gate: lut(0b1000, ['s0', data], 'next'),
          enable: cell('SB_DFF', { C: 'clk', D: 'next', Q: 'go' }),
        },
        'clk:in:21 a:in:1 y:out:99',
        { clocks: { clk: 20_000 } },
      ),
    );
  const placed = (data = 's1') => {
    const shell = realShell({ top: fanning(data) });
    shell.tcl('open_checkpoint top.dcp; place_design');
    return shell;
  };

  test('leaves a design that meets timing as it is', () => {
    const { tcl, text } = placed();
    for (const step of ['', 'route_design']) {
      tcl(step);
      const before = text();
      tcl('phys_opt_design -directive AggressiveExplore');
      expect(text()).toBe(before);
    }
  });

  test('shares the loads between a register and its replica, and the design still builds', () => {
    const { tcl, shell } = placed();
    tcl('phys_opt_design -force_replication_on_nets [get_nets go]');
    const enables = rows(shell.design.netlist.cells).flatMap(({ name, pins }) =>
      name.startsWith('load') ? pins.E : [],
    );
    expect(new Set(enables)).toEqual(new Set(['go', 'go_repN']));
    expect(tcl('route_design; write_bitstream top.bin')).toBe('top.bin');
  });

  test('copies neither a register that samples a pin nor a protected one', () => {
    const force = 'phys_opt_design -force_replication_on_nets [get_nets go]';
    expect(() => placed('a').tcl(force)).toThrow('samples a signal from outside its clock');
    expect(() => placed().tcl(`set_property DONT_TOUCH true [get_cells enable]; ${force}`)).toThrow(
      'held by DONT_TOUCH',
    );
    expect(() => placed().tcl(`set_false_path -from [get_cells enable]; ${force}`)).toThrow(
      'a timing constraint',
    );
  });

  test('refuses what it cannot do by name', () => {
    const { tcl } = placed();
    expect(() => tcl('phys_opt_design -dsp_register_opt')).toThrow('-dsp_register_opt is not supported');
    expect(() => tcl('route_design; phys_opt_design -force_replication_on_nets [get_nets go]')).toThrow(
      '-force_replication_on_nets is not supported after route_design',
    );
  });
});

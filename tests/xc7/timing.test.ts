// Timing on the 7 series, from the netlist to the routes.

import { withFields } from '@weft/ir';
import { analyse, isConstrained, listClocks, pulseChecks, summariseTiming } from '@weft/sta';
import { beforeEach, expect, test } from 'vitest';
import { needDatabase } from './support/database.ts';
import { build } from './support/build.ts';
import { writeCircuit } from './support/judge.ts';
import { buildSketch, packSketch } from './support/sketch.ts';
import { xc7 } from '@weft/xc7';

beforeEach(needDatabase);

const ports = 'clk:E3 d:D9 q:H5';
const setupAt = (analysis, pin) =>
  analysis
    .all('setup')
    .filter((end) => isConstrained(end) && analysis.graph.name(end.node) === pin)
    .sort((a, b) => a.slack - b.slack);
const buffers = (count, from, to) =>
  Array.from(
    { length: count },
    (_, i) =>
      `LUT1 ${to}${i} I0=${i ? `${to}_${i - 1}` : from} O=${i === count - 1 ? to : `${to}_${i}`} INIT:2'h2`,
  ).join('\n');

test('a 10 ns pad clock through a PLL to 400 MHz fails a 64-bit adder at 2.5 ns', async () => {
  const design = writeCircuit({
    ports: ['input clk', 'input d', 'output q'],
    body: [
      'wire back, raw, fast;',
      'PLLE2_BASE #(.CLKIN1_PERIOD(10), .CLKFBOUT_MULT(12), .CLKOUT0_DIVIDE(3)) pll (',
      "  .CLKIN1(clk), .CLKFBIN(back), .CLKFBOUT(back), .CLKOUT0(raw), .RST(1'b0), .PWRDWN(1'b0));",
      'BUFG buffer (.I(raw), .O(fast));',
      'reg [63:0] a = 0, sum = 0;',
      'always @(posedge fast) begin a <= {a, d}; sum <= sum + a; end',
      'assign q = sum[63];',
    ],
  });
  const script = `set path [get_timing_paths]
puts "needs [get_property REQUIREMENT $path], has [get_property SLACK $path]"
report_timing_summary`;
  const { output } = await build(design, design.folder, { periods: { clk: 10 }, script });
  expect(output).toMatch(/needs 2\.500, has -\d/);
  expect(output).toContain('Timing constraints are not met.');
  expect(output).toMatch(/CRITICAL WARNING.*fails setup/);
});

test('a clock that is skewed through LUTs ends with no hold violation', () => {
  const pairs = [0, 1, 2, 3].map(
    (i) =>
      `FDRE early${i} C=g D=${i ? `y${i - 1}` : 'd'} Q=x${i}\nFDRE late${i} C=slow D=x${i} Q=${i === 3 ? 'q' : `y${i}`}`,
  );
  const cells = ['BUFG b I=clk O=g', buffers(4, 'g', 'slow'), ...pairs].join('\n');
  const { design, part, run, warnings } = buildSketch({ ports, cells, periods: { clk: 20 } });
  const { whs, wns } = summariseTiming(design, part);
  expect(Math.min(whs, wns)).toBeGreaterThanOrEqual(0);
  expect(warnings().filter(({ severity }) => severity !== 'WARNING')).toEqual([]);
  const quick = run(run(design, 'route_design', { unroute: true }), 'route_design', { noTimingDriven: true });
  expect(summariseTiming(quick, part).whs).toBeLessThan(-500);
});

test('a latch borrows time, and the next path pays for it', () => {
  const cells = `BUFG b I=clk O=g\nFDRE first C=g D=d Q=x\n${buffers(8, 'x', 'late')}
    LDCE latch G=g D=late Q=y IS_G_INVERTED:1'h1\nFDRE last C=g D=y Q=q`;
  const { design } = packSketch({ ports, cells, periods: { clk: 10 } });
  const part = xc7.findPart(design.part);
  const limited = withFields(design, {
    constraints: {
      ...design.constraints,
      timing: [{ kind: 'borrow_limit', objects: [{ kind: 'clock', name: 'clk' }], limit: 0 }],
    },
  });
  const [free, held] = [analyse(design, part), analyse(limited, part)];
  const [{ borrowed, slack }] = setupAt(free, 'latch/D');
  expect([borrowed > 1000, slack]).toEqual([true, 0]);
  expect(setupAt(held, 'latch/D')[0].slack).toBe(-borrowed);
  expect(setupAt(held, 'last/D')[0].slack - setupAt(free, 'last/D')[0].slack).toBeGreaterThan(borrowed - 400);
});

test.each([
  [0, 'clk'],
  [1, 'other'],
])('with its select at %i, a clock multiplexer passes only %s', (value, name) => {
  const cells = 'BUFGMUX mux I0=clk I1=other S=d O=g\nFDRE r C=g D=q Q=q';
  const { design } = packSketch({ ports: `${ports} other:F4`, cells, periods: { clk: 10, other: 7 } });
  const part = xc7.findPart(design.part);
  const timing = [{ kind: 'case_analysis', objects: [{ kind: 'port', name: 'd' }], value }];
  const captures = (given) =>
    new Set(setupAt(analyse(given, part), 'r/D').map(({ requirement }) => requirement.capture.clock.name));
  expect(captures(design)).toEqual(new Set(listClocks(design, part).map((clock) => clock.name)));
  expect(captures(withFields(design, { constraints: { ...design.constraints, timing } }))).toEqual(
    new Set([name]),
  );
});

test('a pulse that is too short for a shift register fails, though the period is long', () => {
  const { design } = packSketch({
    ports,
    cells: 'BUFG b I=clk O=g\nSRL16E s CLK=g CE=1 D=d Q=q',
    periods: { clk: 10 },
  });
  const clocks = design.constraints.clocks.map((clock) => ({ ...clock, fall: 900 }));
  const analysis = analyse(
    withFields(design, { constraints: { ...design.constraints, clocks } }),
    xc7.findPart(design.part),
  );
  expect(pulseChecks(analysis).filter(({ slack }) => slack < 0)).toMatchObject([
    { kind: 'high_pulse', slack: -80 },
  ]);
});

test('clocks on the pins of a LUT RAM outlast its split', () => {
  const { design } = packSketch({
    ports,
    cells: `IBUF pad I=clk O=c
      IBUF data I=d O=d0
      RAM32X1D ram WCLK=c WE=1 D=d0 A0=d0 DPRA0=d0 SPO=tick
      FDRE last C=tick D=d0 Q=o
      OBUF out I=o O=q`,
    periods: { 'ram/WCLK': 10, 'ram/SPO': 40 },
  });
  const analysis = analyse(design, xc7.findPart(design.part));
  const clocked = analysis.graph.checks.map(({ clock }) =>
    [analysis.graph.name(clock), ...analysis.network.at(clock).map((each) => each.clock.name)].join(' '),
  );
  expect(clocked).toEqual(expect.arrayContaining(['ram/SP/CLK ram/WCLK', 'last/C ram/SPO']));
});

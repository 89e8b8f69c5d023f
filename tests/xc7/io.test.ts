import { expect, test } from 'vitest';
import { instance } from '../support/circuit.ts';
import { portBits, type Port } from '../support/design.ts';
import { Random } from '../support/random.ts';
import type { Step } from '../support/stimulus.ts';
import { buildCircuit, compareBehaviour, needJudge, type Circuit } from './support/judge.ts';

/** New data comes before each edge of each clock, so that the two edges can be told apart. */
function stimulus(ports: readonly Port[], clocks: readonly string[]): Step[] {
  const random = new Random('edges');
  const data = ports.filter(({ name, direction }) => direction !== 'output' && !clocks.includes(name));
  const steps: Step[] = [];
  const change = (values: Step) => steps.push({ ...steps.at(-1), ...values });
  for (let edge = 0; edge < 600; edge++) {
    change(Object.fromEntries(data.map((port) => [port.name, random.bits(portBits(port).length)])));
    // A reset is rare, and comes late, so that initial values show.
    steps[steps.length - 1] = { ...steps.at(-1), rst: edge > 20 && random.oneIn(15) ? '1' : '0' };
    clocks.forEach((clock, n) => change({ [clock]: String((edge >> (2 * n)) & 1) }));
  }
  return steps;
}

async function check(circuit: Circuit & { clocks: string[] }) {
  const periods = Object.fromEntries(circuit.clocks.map((clock) => [clock, 100]));
  const built = await buildCircuit({ periods, ...circuit });
  const trace = await compareBehaviour(built, stimulus(built.design.ports, circuit.clocks));
  expect(JSON.stringify(trace.slice(trace.length >> 2))).not.toMatch(/"[01z]*x[01xz]*"/);
  const count = (type: string): number =>
    built.readBack.netlist.split(new RegExp(`^ +${type} `, 'm')).length - 1;
  return { ...built, count };
}

const standard = (name: string, ports: string): string =>
  `set_property IOSTANDARD ${name} [get_ports {${ports}}]`;

test('buffers, DDR registers and IOB flip-flops do what their RTL does', async (context) => {
  needJudge(context);
  const iddr = (n: number, parameters: object, pins: object) =>
    instance(
      'IDDR',
      `iddr${n}`,
      { ...parameters },
      {
        ...{
          C: 'clk',
          CE: "1'b1",
          D: `i[${n}]`,
          R: "1'b0",
          S: "1'b0",
          Q1: `qi[${2 * n}]`,
          Q2: `qi[${2 * n + 1}]`,
        },
        ...pins,
      },
    );
  const oddr = (name: string, parameters: object, pins: object) =>
    instance(
      'ODDR',
      name,
      { ...parameters },
      {
        ...{ C: 'clk', CE: "1'b1", D1: 'd[0]', D2: 'd[1]', R: "1'b0", S: "1'b0" },
        ...pins,
      },
    );
  const SAME = { DDR_CLK_EDGE: '"SAME_EDGE"' };
  const { count, output } = await check({
    clocks: ['clk'],
    ports: [
      ...['input clk', 'input rst', 'input [3:0] d', 'input [6:0] i', 'output [7:0] qi', 'output [4:0] qo'],
      ...['output [5:0] qr', 'output [2:0] qf', 'inout [3:0] io', 'output [3:0] seen', 'output [2:0] level'],
      ...['input [1:0] ip', 'input [1:0] in', 'output [1:0] op', 'output [1:0] on', 'inout bp', 'inout bn'],
      'output [3:0] qd',
    ],
    // The single pads at the two ends of a bank borrow their bits from pairs.
    pins: {
      ...{ 'i[0]': 'F5', 'qo[0]': 'J5', 'ip[0]': 'B7', 'in[0]': 'B6', 'ip[1]': 'K3', 'in[1]': 'L3' },
      ...{ 'op[0]': 'A4', 'on[0]': 'A3', 'op[1]': 'M3', 'on[1]': 'M2', bp: 'U2', bn: 'V2' },
    },
    spareBanks: [34],
    constraints: [
      standard('TMDS_33', 'ip[0] in[0] op[0] on[0]'),
      standard('DIFF_SSTL15', 'ip[1] in[1] op[1] on[1] bp bn'),
      'set_property IOB TRUE [get_ports {qr[*] i[4] i[5] io[2] io[3]}]',
    ].join('\n'),
    body: [
      iddr(0, { INIT_Q1: 1 }, { CE: 'd[2]', R: 'rst' }),
      iddr(1, { ...SAME, INIT_Q2: 1, SRTYPE: '"ASYNC"' }, { S: 'rst' }),
      iddr(2, { DDR_CLK_EDGE: '"SAME_EDGE_PIPELINED"' }, {}),
      iddr(3, SAME, { C: '~clk' }),
      oddr('o0', { INIT: 1 }, { Q: 'qo[0]', CE: 'd[2]', R: 'rst' }),
      oddr('o1', { ...SAME, SRTYPE: '"ASYNC"' }, { Q: 'qo[1]', S: 'rst' }),
      oddr('o2', SAME, { Q: 'qo[2]', D1: "1'b1", D2: "1'b0" }),
      oddr('o3', { ...SAME, IS_C_INVERTED: 1, IS_D2_INVERTED: 1 }, { Q: 'qo[3]' }),
      oddr('o4', { IS_C_INVERTED: 1 }, { Q: 'qo[4]' }),
      'wire [1:0] t; wire o, own;',
      oddr('o5', SAME, { Q: 'o', R: 'rst' }),
      oddr('t0', { ...SAME, INIT: 1 }, { Q: 't[0]', D1: 'd[2]', D2: 'd[3]', S: 'rst' }),
      oddr('t1', {}, { Q: 't[1]', D1: 'd[3]', D2: "1'b1", CE: 'd[1]' }),
      'IOBUF b0 (.IO(io[0]), .I(o), .T(t[0]), .O(seen[0]));',
      'OBUFT b1 (.O(io[1]), .I(d[0]), .T(t[1])); IBUF b1i (.I(io[1]), .O(seen[1]));',
      'reg r0 = 1, r1 = 0, r2 = 1, r3 = 0, r4 = 0, oe = 0, f0 = 1, f1 = 0, f2 = 0;',
      '(* IOB = "TRUE" *) reg f3 = 0;',
      'always @(posedge clk) begin',
      '  r0 <= d[0]; oe <= d[3]; r4 <= d[1] ^ r4; f2 <= io[2];',
      '  if (rst) r1 <= 0; else if (d[2]) r1 <= d[1];',
      '  if (rst) {r3, f0} <= 3; else begin r3 <= d[2]; if (d[0]) f0 <= i[4]; end',
      '  f3 <= i[6];',
      'end',
      'always @(posedge clk, posedge rst) if (rst) {r2, f1} <= 2; else {r2, f1} <= {d[3], i[5]};',
      'assign qr = {~r0, r4, r3, r2, r1, r0}, qf = {f3, f1, f0 ^ i[4]};',
      "assign io[3:2] = oe ? {r1, r0} : 2'bzz, seen[3:2] = {io[3], f2};",
      "assign level = d[0] ? 3'bzzz : {d[1], 2'b10};",
      'IBUFDS d0 (.I(ip[0]), .IB(in[0]), .O(qd[0]));',
      'IBUFDS_DIFF_OUT d1 (.I(ip[1]), .IB(in[1]), .O(qd[1]), .OB(qd[2]));',
      oddr('o6', SAME, { Q: 'own' }),
      'OBUFDS d2 (.I(own), .O(op[0]), .OB(on[0]));',
      'OBUFTDS d3 (.I(d[0]), .T(d[1]), .O(op[1]), .OB(on[1]));',
      'IOBUFDS d4 (.I(d[2]), .T(d[3]), .IO(bp), .IOB(bn), .O(qd[3]));',
    ],
  });
  expect(output).not.toContain('XC7 3-11');
  // Nine ODDRs are the design's own, and ten stand for flip-flops.
  expect(['IDDR', 'ODDR', 'IBUFDS_DIFF_OUT', 'IOBUFDS'].map(count)).toEqual([4, 19, 1, 1]);
});

test('SERDES, their cascades and delay lines do what their RTL does', async (context) => {
  needJudge(context);
  const CLOCKS = { CLK: 'clk', CLKDIV: 'clkdiv', RST: 'rst' };
  const numbered = (pin: string, nets: readonly (string | undefined)[]) =>
    Object.fromEntries(nets.map((net, n) => [`${pin}${n + 1}`, net]));
  const bits = (bus: string, first: number, count: number) =>
    Array.from({ length: count }, (_, n) => `${bus}[${first + n}]`);
  const LOW = new Array(8).fill("1'b0");
  const out = (name: string, parameters: object, pins: object) =>
    instance(
      'OSERDESE2',
      name,
      { DATA_RATE_TQ: '"BUF"', TRISTATE_WIDTH: 1, ...parameters },
      {
        ...{
          ...CLOCKS,
          OCE: "1'b1",
          TCE: "1'b1",
          ...numbered('D', bits('d', 0, 8)),
          ...numbered('T', LOW.slice(4)),
        },
        ...pins,
      },
    );
  const into = (name: string, parameters: object, pins: object) =>
    instance(
      'ISERDESE2',
      name,
      { INTERFACE_TYPE: '"NETWORKING"', ...parameters },
      {
        ...{ ...CLOCKS, CLKB: '~clk', CE1: "1'b1", CE2: "1'b1", BITSLIP: "1'b0" },
        ...pins,
      },
    );
  const delay = (name: string, parameters: object, pins: object) =>
    instance(
      'IDELAYE2',
      name,
      { ...parameters },
      { C: 'clkdiv', CE: 'd[0]', INC: 'd[1]', LD: 'rst', ...pins },
    );
  const CASCADE = { SHIFTIN1: 's[0]', SHIFTIN2: 's[1]' };
  const { count } = await check({
    clocks: ['clk', 'clkdiv'],
    ports: [
      ...[
        'input clk',
        'input clkdiv',
        'input rst',
        'input [7:0] d',
        'input [3:0] i',
        'inout dq',
        'output [3:0] o',
      ],
      ...[
        'output tp',
        'output tn',
        'input rp',
        'input rn',
        'output [32:0] q',
        'output [9:0] taps',
        'output ready',
      ],
    ],
    pins: {
      tp: 'A4',
      tn: 'A3',
      rp: 'B7',
      rn: 'B6',
      dq: 'K6',
      'o[0]': 'U8',
      'i[0]': 'C11',
      'i[1]': 'J4',
      'i[2]': 'H4',
    },
    constraints: [standard('TMDS_33', 'tp tn rp rn'), 'set_property IDELAY_VALUE 9 [get_cells dl0]'].join(
      '\n',
    ),
    body: [
      'wire [3:0] s; wire [3:0] late; wire tx, rx, dq_o, dq_t, dq_i, wide, wide_t, back;',
      'IDELAYCTRL control (.REFCLK(clk), .RST(rst), .RDY(ready));',
      out('txm', { DATA_WIDTH: 10, DATA_RATE_TQ: '"SDR"' }, { ...CASCADE, OQ: 'tx' }),
      out(
        'txs',
        { DATA_WIDTH: 10, SERDES_MODE: '"SLAVE"' },
        {
          ...numbered('D', [...LOW.slice(6), 'd[7]', 'd[2]', ...LOW.slice(4)]),
          ...{ SHIFTOUT1: 's[0]', SHIFTOUT2: 's[1]' },
        },
      ),
      'OBUFDS txb (.I(tx), .O(tp), .OB(tn)); IBUFDS rxb (.I(rp), .IB(rn), .O(rx));',
      delay(
        'dl0',
        { IDELAY_TYPE: '"VARIABLE"', IDELAY_VALUE: 9 },
        { IDATAIN: 'rx', DATAOUT: 'late[0]', CNTVALUEOUT: 'taps[4:0]' },
      ),
      into(
        'rxm',
        { DATA_WIDTH: 10, IOBDELAY: '"IFD"' },
        {
          ...{ DDLY: 'late[0]', SHIFTOUT1: 's[2]', SHIFTOUT2: 's[3]', BITSLIP: 'd[3]' },
          ...numbered('Q', bits('q', 0, 8)),
        },
      ),
      into(
        'rxs',
        { DATA_WIDTH: 10, SERDES_MODE: '"SLAVE"' },
        { SHIFTIN1: 's[2]', SHIFTIN2: 's[3]', Q3: 'q[8]', Q4: 'q[9]' },
      ),
      out(
        'dqo',
        { DATA_WIDTH: 8, INIT_OQ: 1, IS_CLK_INVERTED: 1 },
        { OQ: 'dq_o', TQ: 'dq_t', T1: 'd[4]', D3: "1'b1" },
      ),
      'IOBUF dqb (.IO(dq), .I(dq_o), .T(dq_t), .O(dq_i));',
      delay(
        'dl1',
        { IDELAY_TYPE: '"VAR_LOAD"' },
        { IDATAIN: 'dq_i', DATAOUT: 'late[1]', CNTVALUEIN: 'd[7:3]', CNTVALUEOUT: 'taps[9:5]' },
      ),
      into(
        'dqi',
        { DATA_WIDTH: 8, IOBDELAY: '"BOTH"', NUM_CE: 1, SRVAL_Q2: 1, INIT_Q3: 1 },
        {
          ...{ DDLY: 'late[1]', CE1: 'd[5]', O: 'q[18]' },
          ...numbered('Q', bits('q', 10, 8)),
        },
      ),
      out(
        'sdr',
        { DATA_RATE_OQ: '"SDR"', DATA_WIDTH: 7, SRVAL_OQ: 1, IS_D2_INVERTED: 1 },
        { OQ: 'o[0]', OCE: 'd[6]', T1: "1'b1" },
      ),
      out(
        'four',
        { DATA_RATE_TQ: '"DDR"', TRISTATE_WIDTH: 4, SRVAL_TQ: 1, IS_T3_INVERTED: 1, IS_CLKDIV_INVERTED: 1 },
        {
          ...{ OQ: 'wide', TQ: 'wide_t', TCE: 'd[0]' },
          ...numbered('T', bits('d', 4, 4)),
        },
      ),
      "assign o[1] = wide_t ? 1'bz : wide;",
      out('loop', { DATA_WIDTH: 6 }, { OFB: 'back' }),
      into(
        'looped',
        { DATA_WIDTH: 6, OFB_USED: '"TRUE"' },
        { OFB: 'back', ...numbered('Q', bits('q', 19, 6)) },
      ),
      into(
        'five',
        { DATA_RATE: '"SDR"', DATA_WIDTH: 5 },
        { D: 'i[0]', CE2: 'd[2]', CLKB: "1'b0", ...numbered('Q', bits('q', 25, 5)) },
      ),
      delay('dl2', { IDELAY_VALUE: 31 }, { IDATAIN: 'i[1]', DATAOUT: 'late[2]' }),
      instance(
        'IDDR',
        'ddr',
        {},
        { C: 'clk', D: 'late[2]', CE: "1'b1", R: "1'b0", S: "1'b0", Q1: 'q[30]', Q2: 'q[31]' },
      ),
      delay('dl3', { IS_IDATAIN_INVERTED: 1 }, { IDATAIN: 'i[2]', DATAOUT: 'o[2]' }),
      delay('dl4', { DELAY_SRC: '"DATAIN"' }, { DATAIN: 'i[3] ^ d[0]', DATAOUT: 'o[3]' }),
      'assign q[32] = i[0] ^ i[1];',
    ],
  });
  // The controller is copied to the second bank that has delay lines.
  expect(['OSERDESE2', 'ISERDESE2', 'IDELAYE2', 'IDELAYCTRL'].map(count)).toEqual([6, 5, 5, 2]);
});

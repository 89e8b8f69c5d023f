import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createDesign, lookup, rows } from '@weft/ir';
import { describe, expect, test } from 'vitest';
import { synthesise } from './support/netlist.ts';

describe('the netlist', () => {
  const CLOCKED = `wire feedback, fast, slow, unused;
    localparam real MULTIPLIER = 10.125;
    MMCME2_BASE #(.CLKFBOUT_MULT_F(MULTIPLIER), .CLKIN1_PERIOD(1000.0 / 120), .CLKOUT0_DIVIDE_F(8), .CLKOUT1_DIVIDE(20.0),
      .CLKOUT1_PHASE(-90), .BANDWIDTH("HIGH"))
      mmcm (.CLKIN1(clk), .CLKFBIN(feedback), .CLKFBOUT(feedback), .CLKOUT0(fast), .CLKOUT1(slow), .RST(1'b0));
    reg [3:0] count; reg half, set;
    always @(posedge fast) count <= count + d;
    always @(posedge clk) half <= !half;
    always @(posedge half, posedge d) if (d) set <= 1; else set <= count[3];
    assign q = {slow, set};`;

  test.for([
    ['verilog', ''],
    ['systemverilog', ''],
    ['systemverilog', 'with a reference across the hierarchy'],
  ] as const)("has Vivado's names, buffers and MMCM settings, from %s %s", ([language, reference]) => {
    const { design, ofType, messages } = synthesise({
      language,
      ports: 'input clk, input d, output [1:0] q, output seen',
      body: `${CLOCKED} inner u (d); assign seen = ${reference ? 'u.inverse' : '!d'};`,
      modules: 'module inner (input a); wire inverse = !a; endmodule',
    });
    const cell = (name: string) => lookup(design.netlist.cells, name);
    expect(cell('mmcm')).toMatchObject({
      type: 'MMCME2_BASE',
      params: {
        CLKFBOUT_MULT_F: '10.125000',
        CLKIN1_PERIOD: '8.333333',
        CLKOUT0_DIVIDE_F: '8.000000',
        CLKOUT1_DIVIDE: "32'h00000014",
        CLKOUT1_PHASE: '-90.000000',
        BANDWIDTH: 'HIGH',
      },
      pins: { CLKIN1: 'clk_IBUF', CLKFBIN: 'feedback', CLKFBOUT: 'feedback' },
    });
    expect(cell('mmcm')?.pins.PWRDWN ?? '<const0>').toBe('<const0>');
    expect(
      ofType('BUFG')
        .map(({ pins }) => pins.I)
        .sort(),
    ).toEqual(['clk_IBUF', 'fast', 'half', 'q_OBUF[1]']);
    expect(cell('count_reg[3]')).toMatchObject({ params: { INIT: "1'h0" }, pins: { C: 'fast_BUFG' } });
    expect(cell('set_reg')).toMatchObject({ type: 'FDPE', params: { INIT: "1'h1" } });
    expect(rows(design.netlist.instances).map(({ name }) => name)).not.toContain('mmcm');
    expect(messages.filter(({ severity }) => severity !== 'INFO')).toEqual([]);
  });

  test.for(['verilog', 'systemverilog'] as const)(
    "prefers the user's module to a primitive, in %s",
    (language) => {
      const { cells } = synthesise({
        language,
        ports: 'input clk, input a, input b, output y, output z, output reg q',
        body: 'INV u (.I(a), .O(y)); FDRE v (a, b, z); always @(posedge clk) q <= b;',
        modules: `module INV (input I, output O); assign O = I; endmodule
        module FDRE (input a, b, output y); assign y = a ^ b; endmodule`,
      });
      expect(cells.filter(({ type }) => !type.includes('BUF')).map(({ type }) => type)).toEqual([
        'FDRE',
        'LUT2',
      ]);
    },
  );

  test('takes an empty module for the primitive that it declares', () => {
    const { ofType } = synthesise({
      ports: 'input a, output y',
      body: 'PLLE2_BASE #(.CLKFBOUT_MULT(9)) u (.CLKIN1(a), .LOCKED(y));',
      modules:
        'module PLLE2_BASE (CLKIN1, LOCKED); parameter CLKFBOUT_MULT = 5; input CLKIN1; output LOCKED; endmodule',
    });
    expect(ofType('PLLE2_BASE')).toMatchObject([{ params: { CLKFBOUT_MULT: "32'h00000009" } }]);
  });

  test('finds primitives that only an included file names, and obeys the attributes for buffers', () => {
    const { design, cells, ofType } = synthesise({
      ports: `(* CLOCK_BUFFER_TYPE = "none" *) input clk, (* clock_buffer_type = "BUFH" *) input clk2,
        (* IO_BUFFER_TYPE = "none" *) input d, input p, input n, input key, inout [53:0] mio, output reg [2:0] q`,
      body: `wire pair; wire [3:0] fclk;
        \`include "pads.vh"
        always @(posedge clk) q[0] <= d;
        always @(posedge clk2) q[1] <= pair;
        always @(posedge fclk[0]) q[2] <= key;`,
      files: {
        'pads.vh':
          'IBUFGDS u (.I(p), .IB(n), .O(pair)); PULLUP up (key); PS7 ps (.MIO(mio), .FCLKCLK(fclk));\n',
      },
    });
    expect(ofType('BUF.*').map(({ name }) => name)).toEqual(['clk2_IBUF_BUFH_inst', 'fclk_BUFG[0]_inst']);
    expect(ofType('IBUF.*').map(({ pins }) => pins.I)).toEqual(['clk2', 'clk', 'key', 'p']);
    expect(ofType('IOBUF')).toEqual([]);
    expect(cells.find(({ name }) => name === 'up')?.pins.O).toBe(lookup(design.netlist.ports, 'key')?.net);
  });

  test('turns a control of few registers into logic, unless they are at a port', () => {
    const source = {
      ports: 'input clk, input [3:0] e, input [7:0] d, output y, output reg q',
      body: `reg lone; reg [7:0] bus; assign y = ^{lone, bus};
        always @(posedge clk) begin if (e[0]) lone <= ^d; if (e[1]) bus <= ~d; if (e[2]) q <= &d; end`,
    };
    const enables = (options = {}) =>
      new Set(
        synthesise(source, options)
          .ofType('FDRE')
          .map(({ pins }) => pins.CE),
      );
    expect(enables()).toEqual(new Set(['<const1>', 'e_IBUF[1]', 'e_IBUF[2]']));
    expect(enables({ controlSetOptThreshold: 0 })).toEqual(new Set([0, 1, 2].map((k) => `e_IBUF[${k}]`)));
  });

  test('links its own Verilog netlist to the same cells', () => {
    const { design, folder, run, cells } = synthesise({
      ports: 'input clk, input d, output [1:0] q',
      body: CLOCKED,
    });
    run(design, 'write_verilog', { file: 'gates.v' });
    const file = join(folder, 'gates.v');
    writeFileSync(file, readFileSync(file, 'utf8').replace(/\bIBUF /, 'IBUFG '));
    const linked = run(createDesign({ sources: [{ path: file, language: 'verilog' }] }), 'link_design', {
      part: design.part,
    });
    const outline = (all: typeof cells) => all.map(({ name, type, params }) => ({ name, type, params }));
    expect(outline(rows(linked.netlist.cells))).toEqual(outline(cells));
  });

  test.for([
    ['XC7 2-1', 'IBUF u (.I(a), .O(y)); assign z = !a;'],
    ['XC7 2-3', 'ODDR2 u (.C0(a), .C1(b), .D0(1), .D1(0), .Q(y)); assign z = 0;'],
    ['Synth 1-1', 'MMCME2_BASE #(.CLKFBOUT_MULT(5)) u (.CLKIN1(a), .LOCKED(y)); assign z = 0;'],
  ])('is refused with %s for %s', ([id, body]) => {
    const attempt = () => synthesise({ ports: 'input a, input b, output y, output z', body });
    expect(attempt).toThrow(expect.objectContaining({ id, location: expect.objectContaining({ line: 2 }) }));
  });
});

import { printDesign, rows } from '@weft/ir';
import { describe, expect, it } from 'vitest';
import { brief, failure, project, synthesise } from './support.ts';

/** The constant that a design drives on its port `y`. */
function constantOutput({ design }) {
  const bits = rows(design.netlist.ports).filter(({ bus }) => bus === 'y');
  expect(bits.every(({ net }) => net.startsWith('<const'))).toBe(true);
  return bits.reduce(
    (sum, { name, net }) => sum + (net === '<const1>' ? 2 ** Number(/\d+/.exec(name)[0]) : 0),
    0,
  );
}

describe.for(['v', 'sv'])('sources in .%s files', (suffix) => {
  const top = `top.${suffix}`;

  it('finds includes beside the file, then in -include_dirs, then in the working folder', () => {
    const made = synthesise(
      {
        [`rtl/${top}`]: `\`include "a.vh"\n\`include "b.vh"\n\`include "c.vh"\n\`include "../other dir/d.vh"
          module top (output [23:0] y); assign y = {4'd\`A, 4'd\`B, 4'd\`C, 4'd\`E, 4'd\`N, 4'd\`S}; endmodule`,
        'rtl/a.vh': '`define A 1',
        'inc/a.vh': '`define A 9',
        'a.vh': '`define A 9',
        'inc/b.vh': '`define B 2',
        'b.vh': '`define B 9',
        'c.vh': '`define C 3\n`ifdef SYNTHESIS\n`ifdef FLAG\n`define S 6\n`endif\n`endif',
        'other dir/d.vh': '`include "e.vh"\n// pragma translate_off\nnonsense\n// pragma translate_on',
        'other dir/e.vh': '`define E 4',
      },
      { includeDirs: ['inc'], verilogDefine: ['N=5 FLAG'] },
    );
    expect(constantOutput(made)).toBe(0x123456);
  });

  it('sets generics of every kind, and warns of one that does not exist', () => {
    const made = synthesise(
      {
        [top]: `module top #(parameter N = 0, H = 0, S = "", T = "", R = 0.0, B = 0) (output [5:0] y);
          assign y = {N < 0 && N == -3, H == 12'habc, S == "a b;\\"c", T == "bare", R > 2.4 && R < 2.6, B == 1}; endmodule`,
      },
      { generic: ['N=-3', "H=12'hABC R=2.5", 'S="a b;"c"', 'T=bare', 'B=true', 'WIDHT=8'] },
    );
    expect(constantOutput(made)).toBe(63);
    expect(
      made.messages.filter(({ id }) => id === 'Synth 1-5').map(({ text }) => text.split(' ')[1]),
    ).toEqual(['WIDHT']);
  });

  it('finds memory files in the working folder, beside a source, and through a generic', () => {
    const made = project({
      [`lib/rom.${suffix}`]: `module rom #(parameter F = "") (output [3:0] y);
        reg [3:0] m [0:1]; initial $readmemh(F, m); assign y = m[1]; endmodule`,
      [`rtl/${top}`]: `module top #(parameter G = "") (output [19:0] y);
        rom #("cwd.hex") a (y[19:16]); rom #("near.hex") b (y[15:12]); rom #("data/mine.hex") c (y[11:8]);
        rom #(G) d (y[7:4]); rom #("../up.hex") e (y[3:0]); endmodule`,
      'cwd.hex': '0 1',
      'lib/near.hex': '\uFEFF0\r\n2',
      'rtl/data/mine.hex': Buffer.from('\uFEFF0 3', 'utf16le'),
      'far é/x.hex': '0 4',
      'up.hex': '0 5',
    });
    const design = made.run('synth', { generic: [`G=${made.folder}/far é/x.hex`] });
    expect(constantOutput({ design })).toBe(0x12345);
  });

  it('ignores simulation tasks, unless an initial block stops the build with one', () => {
    const files = {
      [top]: `module top #(parameter W = 2) (input clk, a, output reg q);
        initial if (W < 2) $error("W is too small");
        initial $dumpvars(0, top);
        always @(posedge clk) begin if (a) $error("a; (b)"); else $finish; q <= a; end
      endmodule`,
    };
    const made = synthesise(files, { rtl: true });
    expect(
      made.messages
        .filter(({ id }) => id === 'Synth 1-20')
        .map(({ location }) => location.line)
        .sort(),
    ).toEqual([3, 4, 4]);
    expect(failure(files, { generic: ['W=1'] })).toMatch(/stops itself with \$error. @top.s?v:2$/);
  });

  it.for([
    [
      'a register with a set and a reset',
      'module top (input c, r, s, d, output reg y);\nalways @(posedge c or posedge r) if (r) y <= s; else y <= d; endmodule',
      /Synth 1-13 .*y_reg.* @top\.s?v:2$/,
    ],
    ['a syntax error', 'module top (input a);\n\nassign = a;\nendmodule', /^Synth 1-1 .* @top\.s?v:3$/m],
    [
      'an error in an include',
      'module top (input a);\n`include "inc/b ad.vh"\nendmodule',
      /@inc\/b ad\.vh:2$/m,
    ],
    ['a missing include', '\n`include "gone.vh"\nmodule top; endmodule', /gone\.vh.* @top\.s?v:2$/m],
    ['a missing module', 'module top (input a);\n\n  gone #(3) u0 (a);\nendmodule', /'gone'.* @top\.s?v:3$/],
    [
      'a missing port',
      'module s (input a, output y); assign y = a; endmodule\nmodule top (input a);\ns u (.b(a)); endmodule',
      /'b'.* @top\.s?v:3$/,
    ],
    [
      'a missing parameter of a primitive',
      'module top (input a, output y);\nSB_LUT4 #(.INIT(1)) u (.I0(a), .O(y)); endmodule',
      /'INIT'.* @top\.s?v:2$/,
    ],
    [
      'a primitive that Weft lacks',
      'module top (output y);\nSB_FILTER_50NS u (.FILTEROUT(y)); endmodule',
      /Synth 1-12 .*SB_FILTER_50NS.*:2$/,
    ],
    [
      'a missing memory file',
      'module top (input a, output y); reg m [0:1];\ninitial $readmemb("gone.bin", m);\nassign y = m[a]; endmodule',
      /Cannot find .*'gone.bin'.* @top\.s?v:2$/,
    ],
    [
      'two clocked drivers',
      'module top (input c, a, b, output reg y);\nalways @(posedge c) y <= a;\nalways @(posedge c) y <= b;\nendmodule',
      /'y' has more than one driver.* @top\.s?v:3$/,
    ],
    [
      'two constant drivers',
      'module top (\noutput y); assign y = 0; assign y = 1; endmodule',
      /'y' has more than one driver.* @top\.s?v:2$/,
    ],
    [
      'a driven input',
      'module top (\ninput a, b, output y); assign y = a; assign y = b; endmodule',
      /more than one driver: the input a, the input b.* @top\.s?v:2$/,
    ],
    [
      'a register with two clocks',
      'module top (input c, k, d, output reg y);\nalways @(posedge c or posedge k) y <= d; endmodule',
      /@top\.s?v:2$/,
    ],
    [
      'a latch with an initial value',
      'module top (input e, d, output reg y = 1);\nalways @* if (e) y = d; endmodule',
      /Synth 1-13 .*y_reg.* @top\.s?v:2$/,
    ],
    ['a file that includes itself', '`include "loop.vh"\nmodule top; endmodule', /include/],
    [
      'a module that holds itself',
      'module top (input a, output y); r u (a, y); endmodule\nmodule r (input a, output y); r u (a, y); endmodule',
      /^Synth 1-/,
    ],
  ])('refuses %s', ([, text, pattern]) => {
    const report = failure(
      { [top]: text, 'inc/b ad.vh': '\nwire wire;', 'loop.vh': '`include "loop.vh"' },
      { top: 'top' },
    );
    expect(report).toMatch(pattern);
    expect(report).not.toMatch(/@\/|weft_|\bw\/\d|\$paramod|\$abstract/);
  });
});

describe('sources', () => {
  it('gives the same design whatever the folder, file name and encoding', () => {
    const text = `// café\nmodule top (input clk, input [3:0] d, output reg [3:0] q);
      function [3:0] f (input [3:0] x); f = x * 3; endfunction
      always @(posedge clk) q <= q + f(d); endmodule\n`;
    const build = (name, contents, prefix) => {
      const made = project({ [name]: contents }, prefix);
      return printDesign(made.run('synth')).replaceAll(JSON.stringify(made.sources[0].path), 'FILE');
    };
    const clean = build('top.v', text);
    expect(
      build(`ü; "x" #$'.v`, Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'), 'a b; é'),
    ).toBe(clean);
    expect(build('deep/er/t.v', Buffer.from(text, 'latin1'))).toBe(clean);
  });

  it('finds the only root, or lists the candidates', () => {
    const leaf = 'module leaf (input a, output y); assign y = a; endmodule\n';
    const user = (name) =>
      `module ${name} (input a, output y); leaf/* other x (); */u [0:0] (a, y); endmodule\n`;
    expect(synthesise(leaf + user('one'), { rtl: true }).design.top).toBe('one');
    expect(failure(leaf + user('one') + user('other'))).toMatch(/^Synth 1-3 .*one, other/);
    expect(failure(leaf + user('one'), { top: 'two' })).toMatch(/no module 'two'.*Candidates: one/);
  });

  it('refuses a memory file that could be either of two', () => {
    const files = {
      'rom.v':
        'module top (input a, output y); reg m [0:1]; initial $readmemb("m.bin", m); assign y = m[a]; endmodule',
      'a/a.v': '',
      'a/m.bin': '0 1',
      'b/b.v': '',
      'b/m.bin': '1 0',
    };
    expect(failure(files)).toMatch(/^Synth 1-9 .*a\/m.bin, b\/m.bin/);
  });

  it('warns of an implicit wire and of a module that is defined twice', () => {
    const made = synthesise(
      {
        'a.v': 'module leaf (output y); assign y = 0; endmodule',
        'b.v':
          'module leaf (output y); assign y = 1; endmodule\nmodule top (output [1:0] y); leaf u (w);\nassign y = w; endmodule',
      },
      { rtl: true },
    );
    expect(constantOutput(made)).toBe(1);
    expect(made.messages.map((message) => brief(made, message))).toEqual([
      "Synth 1-15 Module 'leaf' replaces an earlier one of that name. @b.v",
      "Synth 1-15 Identifier 'w' is implicitly declared. @b.v:2",
    ]);
  });
});

import type { RecipeOptions, SynthesisRecipe, YosysShell } from '@weft/device';
import { fillMacs, INSTANTIATED } from './macs.ts';

type Die = 'hx' | 'lp' | 'up';

const MODELS = '+/ice40/cells_sim.v';
const DSP_BLOCKS = 8;

const FLIP_FLOPS = ['DFF_?', 'DFFE_?P', 'DFF_?P?', 'DFFE_?P?P', 'SDFF_?P?', 'SDFFCE_?P?P'];

/** A latch is one LUT that reads its own output. Spread over several, it could glitch and lose its state. */
const LATCH_MAP = Object.entries({ P: "16'hE2E2", N: "16'hB8B8" })
  .map(
    ([level, table]) => `module \\$_DLATCH_${level}_ (input E, D, output Q);
  SB_LUT4 #(.LUT_INIT(${table})) _TECHMAP_REPLACE_ (.I0(Q), .I1(E), .I2(D), .I3(1'b0), .O(Q));
endmodule`,
  )
  .join('\n');

/**
 * Turns `memory_libmap`'s blocks into primitives. Yosys's own map reorders the contents a bit at a
 * time, which takes two seconds for each block.
 */
const RAM_MAP = `module \\$__ICE40_RAM4K_ (...);
  parameter [4095:0] INIT = 0;
  parameter OPTION_HAS_BE = 1, PORT_W_WR_BE_WIDTH = 16;
  parameter PORT_R_WIDTH = 16, PORT_W_WIDTH = 16, PORT_R_CLK_POL = 1, PORT_W_CLK_POL = 1;
  input PORT_R_CLK, PORT_R_RD_EN, PORT_W_CLK, PORT_W_WR_EN;
  input [10:0] PORT_R_ADDR, PORT_W_ADDR;
  input [15:0] PORT_W_WR_BE;
  input [PORT_W_WIDTH-1:0] PORT_W_WR_DATA;
  output [PORT_R_WIDTH-1:0] PORT_R_RD_DATA;

  // Within a row of 16, the block numbers its bits with the four index bits reversed.
  localparam [4095:0] OUTER = {256{16'h00AA}}, INNER = {256{16'h0C0C}};
  localparam [4095:0] HALF = INIT & ~(OUTER | OUTER << 7) | (INIT & OUTER) << 7 | INIT >> 7 & OUTER;
  localparam [4095:0] BITS = HALF & ~(INNER | INNER << 2) | (HALF & INNER) << 2 | HALF >> 2 & INNER;
  localparam [1:0] READ_MODE = 4 - $clog2(PORT_R_WIDTH), WRITE_MODE = 4 - $clog2(PORT_W_WIDTH);
  function [3:0] lane(input [3:0] n, input [1:0] mode);
    lane = {n[0], n[1], n[2], n[3]} + (mode == 3 ? 3 : mode == 2);
  endfunction

  wire [15:0] read, written, mask;
  genvar k;
  for (k = 0; k < 16; k = k + 1) begin
    localparam R = lane(k, READ_MODE), W = lane(k, WRITE_MODE);
    if (k < PORT_R_WIDTH) assign PORT_R_RD_DATA[k] = read[R];
    if (k < PORT_W_WIDTH) assign written[W] = PORT_W_WR_DATA[k];
    if (WRITE_MODE == 0) assign mask[W] = !PORT_W_WR_BE[k];
  end
${['', 'NR', 'NW', 'NRNW'].map(ramInstance).join('\n')}
endmodule`;

function ramInstance(suffix: string): string {
  const [read, write] = [suffix.includes('NR'), suffix.includes('NW')];
  const contents = [...'0123456789ABCDEF'].map((digit, n) => `.INIT_${digit}(BITS[${256 * n} +: 256])`);
  const address = (port: string): string => `{${[0, 1, 2, '10:3'].map((k) => `PORT_${port}_ADDR[${k}]`)}}`;
  return `  if (PORT_R_CLK_POL == ${+!read} && PORT_W_CLK_POL == ${+!write})
    SB_RAM40_4K${suffix} #(.READ_MODE(READ_MODE), .WRITE_MODE(WRITE_MODE), ${contents}) _TECHMAP_REPLACE_ (
      .RCLK${read ? 'N' : ''}(PORT_R_CLK), .RCLKE(PORT_R_RD_EN), .RE(1'b1), .RADDR(${address('R')}), .RDATA(read),
      .WCLK${write ? 'N' : ''}(PORT_W_CLK), .WCLKE(PORT_W_WR_EN), .WE(1'b1), .WADDR(${address('W')}),
      .WDATA(written), .MASK(mask));`;
}

interface Model {
  readonly name: string;
  readonly header: string;
  readonly body: string;
}

/** The primitives among Yosys's simulation models. */
function models(yosys: YosysShell): Model[] {
  const text = yosys.read(MODELS).replace(/\/\/.*|`ICE40_DEFAULT_ASSIGNMENT_\w+(\([^)]*\))?/g, '');
  const modules = text.matchAll(/^(module (SB_\w+)[^;]*;)([^]*?)^endmodule/gm);
  return [...modules].map(([, header, name, body]) => ({ name, header, body }));
}

// Reading the models whole would take two seconds, and their default port values would hide open pins.
function declarations(yosys: YosysShell): string {
  const declare = ({ header, body }: Model): string =>
    `(* blackbox *) ${header}\n${body.match(/^\s*parameter\b[^;]*;/gm)?.join('') ?? ''}\nendmodule\n`;
  return models(yosys).map(declare).join('');
}

function mapMultipliers(yosys: YosysShell, limit: number): void {
  if (limit === 0 || yosys.count('t:$mul') === 0) return;
  const sizes = 'A_MAXWIDTH=16 B_MAXWIDTH=16 A_MINWIDTH=2 B_MINWIDTH=2 Y_MINWIDTH=11 NAME=$__MUL16X16';
  const defines = sizes.replace(/\S+/g, '-D DSP_$&');
  const instantiated = yosys.count('t:SB_MAC16');
  // Memories claim their read registers first, or the multipliers would.
  yosys.run('memory_dff', 'wreduce t:$mul', `setattr -set ${INSTANTIATED} 1 t:SB_MAC16`);
  yosys.mapWithin(
    Math.min(limit, DSP_BLOCKS - instantiated),
    't:$mul a:weft_soft %d',
    't:SB_MAC16',
    (selection) => yosys.run(`techmap -map +/mul2dsp.v -map +/ice40/dsp_map.v ${defines} ${selection}`),
  );
  yosys.run(
    'opt_expr -fine a:mul2dsp',
    'wreduce a:mul2dsp',
    'setattr -unset mul2dsp',
    'chtype -map $__soft_mul $mul',
  );
  if (yosys.count('t:SB_MAC16') === instantiated) return;
  yosys.run('opt_clean');
  yosys.edit(fillMacs);
  yosys.run('opt_clean');
}

function mapMemories(yosys: YosysShell, die: Die, limit: number): void {
  // The family has no LUT RAM.
  yosys.run('setattr -set ram_style "logic" a:ram_style=distributed');
  yosys.run('setattr -set rom_style "logic" a:rom_style=distributed');
  // Yosys's description has the output hold during a write, but its model of the block makes it unknown.
  const spram = yosys.provide(yosys.read('+/ice40/spram.txt').replace('no_change', 'undefined'));
  const libraries = `-lib +/ice40/brams.txt${die === 'up' ? ` -lib ${spram}` : ''}`;
  yosys.mapWithin(limit, 't:$mem_v2', 't:$__ICE40_RAM4K_', (selection) =>
    yosys.run(`memory_libmap ${libraries} ${selection}`),
  );
  yosys.run(`techmap -map ${yosys.provide(RAM_MAP)} -map +/ice40/spram_map.v t:$__ICE40_*`);
  yosys.run('ice40_braminit', 'setparam -unset INIT_FILE t:SB_RAM40_4K*');
}

/** ABC9, which knows the delay of carry chains, took longer on the designs tried and gave no better paths. */
function abcScript({ quick, area }: RecipeOptions): string {
  const map = area ? 'if -a' : 'if';
  return quick
    ? `strash; ${map}`
    : `strash; &get -n; &fraig -x; &put; dc2; dch -f; ${map}; mfs2; lutpack -S 1`;
}

function mapCells(yosys: YosysShell, options: RecipeOptions): void {
  yosys.run(
    `dfflegalize ${FLIP_FLOPS.map((kind) => `-cell $_${kind}_ 0`).join(' ')} -cell $_DLATCH_?_ x`,
    'techmap -map +/ice40/ff_map.v',
    'opt_expr -mux_undef',
    'simplemap',
    'ice40_opt -full',
    `abc -lut 4 -script ${yosys.provide(abcScript(options))}`,
    'ice40_wrapcarry -unwrap',
    'opt_clean',
    'opt_lut -tech ice40',
    `techmap -map +/ice40/cells_map.v -map ${yosys.provide(LATCH_MAP)}`,
  );
}

export function recipe(die: Die, options: RecipeOptions): SynthesisRecipe {
  return {
    models: MODELS,
    latchInit: false,
    declarations,
    mapMultipliers: (yosys) => mapMultipliers(yosys, die === 'up' ? (options.maxDsp ?? Infinity) : 0),
    mapMemories: (yosys) => mapMemories(yosys, die, options.maxBram ?? Infinity),
    mapGates: (yosys) =>
      yosys.run(
        'ice40_wrapcarry',
        'techmap -map +/techmap.v -map +/ice40/arith_map.v',
        'opt -fast',
        'ice40_opt',
      ),
    mapCells: (yosys) => mapCells(yosys, options),
  };
}

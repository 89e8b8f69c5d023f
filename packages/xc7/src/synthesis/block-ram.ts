import { bitsParam, paramBits, type Cell } from '@weft/ir';

/** Holds a block's whole contents, in bytes of nine bits, until `spreadContents`. Yosys takes seconds to slice them. */
const CONTENTS = 'WEFT_CONTENTS';

const count = (length: number): number[] => Array.from({ length }, (_, n) => n);

/** Yosys's bytes have nine bits. These give the data bits and the parity bits of some, highest first. */
const data = (word: string, first: number, bytes: number): string =>
  `{${count(bytes).map((n) => `${word}[${9 * (first + bytes - 1 - n)} +: 8]`)}}`;
const parity = (word: string, first: number, bytes: number): string =>
  `{${count(bytes).map((n) => `${word}[${9 * (first + bytes - 1 - n) + 8}]`)}}`;

/** An output's start or reset value has its parity bits above the data of the width in use. */
function latchValue(word: string, first: number, width: string): string {
  const packed = (bytes: number): string => `{${parity(word, first, bytes)}, ${data(word, first, bytes)}}`;
  return `${width} == 36 ? ${packed(4)} : ${width} == 18 ? ${packed(2)} : ${word}[${9 * first} +: 9]`;
}

interface Port {
  /** Yosys's names for the port that gives the controls, and for the ports that give the data. */
  readonly control: string;
  readonly read: string;
  readonly write: string;
  readonly firstByte: number;
  readonly width: string;
}

function instance(half: boolean, settings: string, ports: readonly [Port, Port], enables: string): string {
  const bytes = half ? 2 : 4;
  const [params, pins] = [[settings], [enables]];
  ports.forEach(({ control, read, write, firstByte, width }, index) => {
    const side = 'AB'[index];
    const [clock, enable, reset, address] = [
      ['CLKARDCLK', 'ENARDEN', 'RSTRAMARSTRAM', 'ADDRARDADDR'],
      ['CLKBWRCLK', 'ENBWREN', 'RSTRAMB', 'ADDRBWRADDR'],
    ][index];
    params.push(
      `.INIT_${side}(${latchValue(`INIT_${read}`, firstByte, width)})`,
      `.SRVAL_${side}(${latchValue(`SRVAL_${read}`, firstByte, width)})`,
    );
    pins.push(
      `.${clock}(PORT_${control}_CLK), .${enable}(PORT_${control}_CLK_EN)`,
      `.${reset}(${control === 'W' ? "1'b0" : `PORT_${control}_RD_SRST`})`,
      `.${address}(${half ? `PORT_${control}_ADDR[13:0]` : `{1'b1, PORT_${control}_ADDR[14:0]}`})`,
      `.DI${side}DI(${data(`in_${write}`, firstByte, bytes)}), .DIP${side}DIP(${parity(`in_${write}`, firstByte, bytes)})`,
      `.DO${side}DO(${data(`out_${read}`, firstByte, bytes)}), .DOP${side}DOP(${parity(`out_${read}`, firstByte, bytes)})`,
    );
  });
  return `if (OPTION_MODE == "${half ? 'HALF' : 'FULL'}")
    RAMB${half ? 18 : 36}E1 #(.${CONTENTS}(INIT), .DOA_REG(0), .DOB_REG(0), .SIM_DEVICE("7SERIES"), ${params})
      _TECHMAP_REPLACE_ (.REGCEAREGCE(1'b0), .REGCEB(1'b0), .RSTREGARSTREG(1'b0), .RSTREGB(1'b0), ${pins});`;
}

const control = (port: string): string => `parameter PORT_${port}_USED = 1, PORT_${port}_WIDTH = 1;
  input PORT_${port}_CLK, PORT_${port}_CLK_EN; input [14:0] PORT_${port}_ADDR;`;

const reader = (port: string, width: string): string => `
  parameter PORT_${port}_RD_INIT_VALUE = 0, PORT_${port}_RD_SRST_VALUE = 0;
  localparam [71:0] INIT_${port} = PORT_${port}_RD_INIT_VALUE, SRVAL_${port} = PORT_${port}_RD_SRST_VALUE;
  input PORT_${port}_RD_SRST; output [${width}-1:0] PORT_${port}_RD_DATA;
  wire [71:0] out_${port}; assign PORT_${port}_RD_DATA = out_${port};`;

const writer = (port: string, width: string): string => `
  parameter PORT_${port}_WR_EN_WIDTH = 1;
  input [PORT_${port}_WR_EN_WIDTH-1:0] PORT_${port}_WR_EN; input [${width}-1:0] PORT_${port}_WR_DATA;
  wire [71:0] in_${port} = PORT_${port}_WR_DATA; wire [7:0] we_${port} = {8{PORT_${port}_WR_EN}};`;

function trueDualPort(half: boolean): string {
  const settings = [...'AB'].map(
    (side) => `.WRITE_MODE_${side}(PORT_${side}_OPTION_WRITE_MODE),
      .READ_WIDTH_${side}(PORT_${side}_RD_USED ? PORT_${side}_RD_WIDTH : 0),
      .WRITE_WIDTH_${side}(PORT_${side}_WR_USED ? PORT_${side}_WR_WIDTH : 0)`,
  );
  const port = (side: string): Port => ({
    control: side,
    read: side,
    write: side,
    firstByte: 0,
    width: `PORT_${side}_RD_WIDTH`,
  });
  const bytes = half ? 2 : 4;
  const enables = `.WEA(we_A[0 +: ${bytes}]), .WEBWE({${bytes}'b0, we_B[0 +: ${bytes}]})`;
  return instance(half, `.RAM_MODE("TDP"), ${settings}`, [port('A'), port('B')], enables);
}

/** Both halves of the data pins make one word, which port A reads and port B writes. */
function simpleDualPort(half: boolean): string {
  const bytes = half ? 2 : 4;
  const settings = `.RAM_MODE("SDP"), .WRITE_MODE_A(OPTION_WRITE_MODE), .WRITE_MODE_B(OPTION_WRITE_MODE),
    .READ_WIDTH_A(${18 * bytes}), .READ_WIDTH_B(0), .WRITE_WIDTH_A(0), .WRITE_WIDTH_B(${18 * bytes})`;
  const shared = { read: 'R', write: 'W', width: String(9 * bytes) };
  const ports = [
    { ...shared, control: 'R', firstByte: 0 },
    { ...shared, control: 'W', firstByte: bytes },
  ] as const;
  return instance(half, settings, ports, `.WEA(${bytes}'b0), .WEBWE(we_W[0 +: ${2 * bytes}])`);
}

/** Turns `memory_libmap`'s blocks into primitives. */
export function blockRamMap(): string {
  const sides = [...'AB'].map(
    (side) => `${control(side)}
  parameter PORT_${side}_RD_WIDTH = 1, PORT_${side}_WR_WIDTH = 1, PORT_${side}_RD_USED = 1, PORT_${side}_WR_USED = 1;
  parameter PORT_${side}_OPTION_WRITE_MODE = "NO_CHANGE";
  ${reader(side, `PORT_${side}_RD_WIDTH`)} ${writer(side, `PORT_${side}_WR_WIDTH`)}`,
  );
  const common = 'parameter INIT = 0, OPTION_MODE = "FULL"; input CLK_C;';
  return `module \\$__XILINX_BLOCKRAM_TDP_ (...);
  ${common} parameter OPTION_HAS_RDFIRST = 0; ${sides.join('\n')}
  ${trueDualPort(true)} ${trueDualPort(false)}
endmodule
module \\$__XILINX_BLOCKRAM_SDP_ (...);
  ${common} parameter OPTION_WRITE_MODE = "READ_FIRST"; ${control('R')} ${control('W')}
  ${reader('R', 'PORT_R_WIDTH')} ${writer('W', 'PORT_W_WIDTH')}
  ${simpleDualPort(true)} ${simpleDualPort(false)}
endmodule`;
}

/** Gives an inferred block its INIT_xx and INITP_xx. Rows of zeros are left out. */
export function spreadContents(cell: Cell): Cell {
  if (!(CONTENTS in cell.params)) return cell;
  const params: Record<string, string> = { ...cell.params };
  delete params[CONTENTS];
  const bits = [...paramBits(cell, CONTENTS).toString(2)].reverse();
  const planes = { INIT: bits.filter((_, n) => n % 9 < 8), INITP: bits.filter((_, n) => n % 9 === 8) };
  for (const [stem, plane] of Object.entries(planes)) {
    for (let row = 0; row * 256 < plane.length; row++) {
      const value = BigInt(
        `0b${plane
          .slice(256 * row, 256 * (row + 1))
          .reverse()
          .join('')}`,
      );
      if (value) params[`${stem}_${row.toString(16).toUpperCase().padStart(2, '0')}`] = bitsParam(value, 256);
    }
  }
  return { ...cell, params };
}

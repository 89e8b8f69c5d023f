import { TRISTATE, type Primitive } from '@weft/device';
import { LEGACY } from './legacy.ts';
import { PS7 } from './ps7.ts';
import { define, type PinSpec } from './spec.ts';
import { TRANSCEIVERS } from './transceivers.ts';

export { pinList } from './spec.ts';

const lutRam = (type: string, inputs: string, out: string): Primitive[] =>
  define(type, 'memory', {
    clock: type.includes('X') || type.endsWith('M') ? 'WCLK' : 'CLK',
    high: 'WE',
    in: inputs,
    out,
  });

const SLICE = [
  ...[1, 2, 3, 4, 5, 6].flatMap((size) => define(`LUT${size}`, 'lut', { in: `I{0..${size - 1}}`, out: 'O' })),
  ...define('LUT6_2', 'lut', { in: 'I{0..5}', out: 'O5 O6' }),
  ...define('MUXF7 MUXF8', 'other', { in: 'I0 I1 S', out: 'O' }),
  ...define('CARRY4', 'carry', { in: 'CI CYINIT DI[4] S[4]', out: 'O[4] CO[4]' }),
  ...Object.entries({ FDRE: 'R', FDSE: 'S', FDCE: 'CLR', FDPE: 'PRE' }).flatMap(([type, reset]) =>
    define(type, 'register', { clock: 'C', high: 'CE', in: `D ${reset}`, out: 'Q' }),
  ),
  ...Object.entries({ LDCE: 'CLR', LDPE: 'PRE' }).flatMap(([type, reset]) =>
    define(type, 'register', { clock: 'G', high: 'GE', in: `D ${reset}`, out: 'Q' }),
  ),
  ...define('SRL16E', 'memory', { clock: 'CLK', high: 'CE', in: 'A{0..3} D', out: 'Q' }),
  ...define('SRLC32E', 'memory', { clock: 'CLK', high: 'CE', in: 'A[5] D', out: 'Q Q31' }),
  ...define('CFGLUT5', 'memory', { clock: 'CLK', high: 'CE', in: 'I{0..4} CDI', out: 'O5 O6 CDO' }),
  ...lutRam('RAM32X1S', 'D A{0..4}', 'O'),
  ...lutRam('RAM64X1S', 'D A{0..5}', 'O'),
  ...lutRam('RAM128X1S', 'D A{0..6}', 'O'),
  ...lutRam('RAM256X1S', 'D A[8]', 'O'),
  ...lutRam('RAM32X1D', 'D {A,DPRA}{0..4}', 'SPO DPO'),
  ...lutRam('RAM64X1D', 'D {A,DPRA}{0..5}', 'SPO DPO'),
  ...lutRam('RAM128X1D', 'D {A,DPRA}[7]', 'SPO DPO'),
  ...lutRam('RAM32M', 'DI{A,B,C,D}[2] ADDR{A,B,C,D}[5]', 'DO{A,B,C,D}[2]'),
  ...lutRam('RAM64M', 'DI{A,B,C,D} ADDR{A,B,C,D}[6]', 'DO{A,B,C,D}'),
  ...lutRam('RAMD32', 'I {R,W}ADR{0..4}', 'O'),
  ...lutRam('RAMS32', 'I ADR{0..4}', 'O'),
  ...lutRam('RAMD64E', 'I RADR{0..5} WADR{0..7}', 'O'),
  ...lutRam('RAMS64E', 'I ADR{0..5} WADR{6,7}', 'O'),
];

const RAM_CONTROLS = 'ENARDEN ENBWREN RST{RAM,REG}B RSTRAMARSTRAM RSTREGARSTREG';
const RAM_PINS = { clock: 'CLKARDCLK CLKBWRCLK', high: 'REGCEAREGCE REGCEB' };
const FIFO_PINS = { clock: 'RDCLK WRCLK', high: 'REGCE' };
const FIFO_FLAGS = '{,ALMOST}{EMPTY,FULL} {RD,WR}ERR';

const BLOCKS = [
  ...define('RAMB18E1', 'memory', {
    ...RAM_PINS,
    in: `${RAM_CONTROLS} ADDR{ARD,BWR}ADDR[14] DI{A,B}DI[16] DIP{A,B}DIP[2] WEA[2] WEBWE[4]`,
    out: 'DO{A,B}DO[16] DOP{A,B}DOP[2]',
  }),
  ...define('RAMB36E1', 'memory', {
    ...RAM_PINS,
    in: `${RAM_CONTROLS} ADDR{ARD,BWR}ADDR[16] DI{A,B}DI[32] DIP{A,B}DIP[4] WEA[4] WEBWE[8]
      CASCADEIN{A,B} INJECT{S,D}BITERR`,
    out: 'DO{A,B}DO[32] DOP{A,B}DOP[4] CASCADEOUT{A,B} ECCPARITY[8] RDADDRECC[9] {S,D}BITERR',
  }),
  ...define('FIFO18E1', 'memory', {
    ...FIFO_PINS,
    in: 'DI[32] DIP[4] RDEN WREN RST RSTREG',
    out: `${FIFO_FLAGS} DO[32] DOP[4] {RD,WR}COUNT[12]`,
  }),
  ...define('FIFO36E1', 'memory', {
    ...FIFO_PINS,
    in: 'DI[64] DIP[8] RDEN WREN RST RSTREG INJECT{S,D}BITERR',
    out: `${FIFO_FLAGS} DO[64] DOP[8] {RD,WR}COUNT[13] ECCPARITY[8] {S,D}BITERR`,
  }),
  ...define('DSP48E1', 'dsp', {
    clock: 'CLK',
    in: `A[30] B[18] C[48] D[25] ACIN[30] BCIN[18] PCIN[48] CARRYCASCIN MULTSIGNIN CARRYIN CARRYINSEL[3]
      ALUMODE[4] INMODE[5] OPMODE[7] CE{A1,A2,AD,ALUMODE,B1,B2,C,CARRYIN,CTRL,D,INMODE,M,P}
      RST{A,ALLCARRYIN,ALUMODE,B,C,CTRL,D,INMODE,M,P}`,
    out: `P[48] ACOUT[30] BCOUT[18] PCOUT[48] CARRYCASCOUT MULTSIGNOUT CARRYOUT[4] OVERFLOW UNDERFLOW
      PATTERN{,B}DETECT`,
  }),
];

const buffer = (types: string, spec: PinSpec): Primitive[] => define(types, 'io', spec, true);

/** A buffer, and its forms that can turn off the receiver and the termination. */
function receivers(type: string, spec: PinSpec): Primitive[] {
  const also = (inputs: string): PinSpec => ({ ...spec, in: `${spec.in ?? ''} IBUFDISABLE ${inputs}` });
  return [
    ...buffer(type, spec),
    ...buffer(`${type}_INTERMDISABLE`, also('INTERMDISABLE')),
    ...(spec.pad ? buffer(`${type}_DCIEN`, also('DCITERMDISABLE')) : buffer(`${type}_IBUFDISABLE`, also(''))),
  ];
}

const DELAY_CONTROLS = 'CE CINVCTRL CNTVALUEIN[5] INC LD LDPIPEEN REGRST';

const IO = [
  ...define(TRISTATE, 'other', { in: 'A E', out: 'Y' }),
  ...receivers('IBUF', { padIn: 'I', out: 'O' }),
  ...receivers('IBUFDS', { padIn: 'I IB', out: 'O' }),
  ...receivers('IBUFDS_DIFF_OUT', { padIn: 'I IB', out: 'O OB' }),
  ...receivers('IOBUF', { pad: 'IO', in: 'I T', out: 'O' }),
  ...receivers('IOBUFDS', { pad: 'IO IOB', in: 'I T', out: 'O' }),
  ...receivers('IOBUFDS_DIFF_OUT', { pad: 'IO IOB', in: 'I TM TS', out: 'O OB' }),
  ...buffer('OBUF', { in: 'I', padOut: 'O' }),
  ...buffer('OBUFT', { in: 'I T', padOut: 'O' }),
  ...buffer('OBUFDS', { in: 'I', padOut: 'O OB' }),
  ...buffer('OBUFTDS', { in: 'I T', padOut: 'O OB' }),
  ...buffer('IBUFDS_GTE2', { padIn: 'I IB', in: 'CEB', out: 'O ODIV2' }),
  // A weak driver shares its net with the true one, so its pin does not count as an output.
  ...buffer('PULLUP PULLDOWN KEEPER', { inout: 'O' }),
  ...define('IDDR', 'io', { clock: 'C', high: 'CE', in: 'D R S', out: 'Q1 Q2' }),
  ...define('IDDR_2CLK', 'io', { clock: 'C CB', high: 'CE', in: 'D R S', out: 'Q1 Q2' }),
  ...define('ODDR', 'io', { clock: 'C', high: 'CE', in: 'D1 D2 R S', out: 'Q' }),
  ...define('IDELAYCTRL', 'io', { clock: 'REFCLK', in: 'RST', out: 'RDY' }, true),
  ...define('IDELAYE2', 'io', {
    clock: 'C',
    in: `${DELAY_CONTROLS} DATAIN IDATAIN`,
    out: 'DATAOUT CNTVALUEOUT[5]',
  }),
  ...define('ODELAYE2', 'io', {
    clock: 'C',
    in: `${DELAY_CONTROLS} CLKIN ODATAIN`,
    out: 'DATAOUT CNTVALUEOUT[5]',
  }),
  ...define('ISERDESE2', 'io', {
    clock: 'CLK CLKB CLKDIV CLKDIVP OCLK OCLKB',
    high: 'CE1 CE2',
    in: 'BITSLIP D DDLY DYNCLKDIVSEL DYNCLKSEL OFB RST SHIFTIN{1,2}',
    out: 'O Q{1..8} SHIFTOUT{1,2}',
  }),
  ...define('OSERDESE2', 'io', {
    clock: 'CLK CLKDIV',
    high: 'OCE TCE',
    in: 'D{1..8} T{1..4} RST SHIFTIN{1,2} TBYTEIN',
    out: 'OQ TQ OFB TFB SHIFTOUT{1,2} TBYTEOUT',
  }),
];

const PLL_IN = 'CLKIN1 CLKFBIN RST PWRDWN';
const PLL_OUT = 'CLKFBOUT CLKOUT{0..5} LOCKED';
const MMCM_OUT = `${PLL_OUT} CLKOUT6 CLKFBOUTB CLKOUT{0..3}B`;
const DRP_IN = 'DADDR[7] DI[16] DEN DWE';
const DRP_OUT = 'DO[16] DRDY';

const CLOCKS = [
  ...define('BUFG BUFH BUFIO BUFMR', 'clock', { in: 'I', out: 'O' }),
  ...define('BUFGCE BUFGCE_1 BUFHCE BUFMRCE', 'clock', { in: 'I', high: 'CE', out: 'O' }),
  ...define('BUFGMUX BUFGMUX_1 BUFGMUX_CTRL', 'clock', { in: 'I0 I1 S', out: 'O' }),
  ...define('BUFGCTRL', 'clock', { in: '{I,S,CE,IGNORE}{0,1}', out: 'O' }),
  ...define('BUFR', 'clock', { in: 'I CLR', high: 'CE', out: 'O' }),
  ...define('PLLE2_BASE', 'clock', { in: PLL_IN, out: PLL_OUT }),
  ...define('MMCME2_BASE', 'clock', { in: PLL_IN, out: MMCM_OUT }),
  ...define('PLLE2_ADV', 'clock', {
    clock: 'DCLK',
    high: 'CLKINSEL',
    in: `${PLL_IN} CLKIN2 ${DRP_IN}`,
    out: `${PLL_OUT} ${DRP_OUT}`,
  }),
  ...define('MMCME2_ADV', 'clock', {
    clock: 'DCLK PSCLK',
    high: 'CLKINSEL',
    in: `${PLL_IN} CLKIN2 ${DRP_IN} PSEN PSINCDEC`,
    out: `${MMCM_OUT} ${DRP_OUT} PSDONE CLKFBSTOPPED CLKINSTOPPED`,
  }),
];

const system = (type: string, spec: PinSpec): Primitive[] => define(type, 'other', spec, true);

const SYSTEM = [
  ...system('STARTUPE2', {
    clock: 'CLK',
    high: 'KEYCLEARB USRCCLKTS USRDONEO USRDONETS',
    in: 'GSR GTS PACK USRCCLKO',
    out: 'CFGCLK CFGMCLK EOS PREQ',
  }),
  ...system('BSCANE2', { in: 'TDO', out: 'CAPTURE DRCK RESET RUNTEST SEL SHIFT TCK TDI TMS UPDATE' }),
  ...system('ICAPE2', { clock: 'CLK', high: 'CSIB RDWRB', in: 'I[32]', out: 'O[32]' }),
  ...system('CAPTUREE2', { clock: 'CLK', in: 'CAP' }),
  ...system('DCIRESET', { in: 'RST', out: 'LOCKED' }),
  ...system('FRAME_ECCE2', {
    out: 'CRCERROR ECCERROR ECCERRORSINGLE SYNDROMEVALID SYNDROME[13] FAR[26] SYNBIT[5] SYNWORD[7]',
  }),
  ...system('XADC', {
    clock: 'DCLK CONVSTCLK',
    in: `${DRP_IN} CONVST RESET V{P,N} VAUX{P,N}[16]`,
    out: `${DRP_OUT} BUSY EOC EOS JTAG{BUSY,LOCKED,MODIFIED} OT ALM[8] CHANNEL[5] MUXADDR[5]`,
  }),
  ...define('DNA_PORT', 'other', { clock: 'CLK', in: 'DIN READ SHIFT', out: 'DOUT' }),
  ...define('USR_ACCESSE2', 'other', { out: 'CFGCLK DATAVALID DATA[32]' }),
  ...define('EFUSE_USR', 'other', { out: 'EFUSEUSR[32]' }),
];

export const PRIMITIVES: ReadonlyMap<string, Primitive> = new Map(
  [SLICE, BLOCKS, IO, CLOCKS, SYSTEM, PS7, TRANSCEIVERS, LEGACY].flat().map((entry) => [entry.type, entry]),
);

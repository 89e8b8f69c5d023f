// The parameters of each primitive, with their defaults. Rules that tie several together are checked when packing.

import { parameter, type ParameterSpec, type ParameterSpecs, type PieceBits } from '@weft/device';
import { memo, paramInt, type Cell } from '@weft/ir';
import { PRIMITIVES } from './primitives.ts';
import { pinList } from './spec.ts';

const { bits, contents, double, int, oneOf, text } = parameter;

/** Each key is a list for `pinList`. */
type Group = Readonly<Record<string, ParameterSpec | false>>;

const [OFF, ON] = [oneOf('FALSE TRUE'), oneOf('TRUE FALSE')];
const SYNC = oneOf('SYNC ASYNC');
const SERDES_MODE = oneOf('MASTER SLAVE');
const inverters = (pins: string): Group => ({ [`IS_{${pins}}_INVERTED`]: bits(1) });
const HEX = '{0,1,2,3,4,5,6,7,8,9,A,B,C,D,E,F}';

function storage(kind: string, controls: string): Group {
  const pins = [...controls].map((letter) => ({ C: 'CLR', P: 'PRE' })[letter] ?? letter);
  return {
    INIT: contents(1, /^[SP]$/.test(controls) ? 1n : 0n),
    ...inverters([...(kind === 'F' ? ['C', 'D'] : ['G']), ...pins].join()),
  };
}

function blockRam(size: string): Group {
  const isWhole = size === '36';
  return {
    [`INIT_{0..${isWhole ? 7 : 3}}${HEX} INITP_0${isWhole ? HEX : '{0..7}'}`]: contents(256),
    '{INIT,SRVAL}_{A,B}': contents(Number(size)),
    'DO{A,B}_REG': oneOf('0 1'),
    '{READ,WRITE}_WIDTH_{A,B}': oneOf(`0 1 2 4 9 18 36${isWhole ? ' 72' : ''}`),
    'WRITE_MODE_{A,B}': oneOf('WRITE_FIRST READ_FIRST NO_CHANGE'),
    'RSTREG_PRIORITY_{A,B}': oneOf('RSTREG REGCE'),
    'EN_ECC_{READ,WRITE}': isWhole && OFF,
    'RAM_EXTENSION_{A,B}': isWhole && oneOf('NONE LOWER UPPER'),
    RAM_MODE: oneOf('TDP SDP'),
    RDADDR_COLLISION_HWCONFIG: oneOf('DELAYED_WRITE PERFORMANCE'),
    SIM_COLLISION_CHECK: oneOf('ALL WARNING_ONLY GENERATE_X_ONLY NONE'),
    SIM_DEVICE: text('7SERIES'),
    INIT_FILE: text('NONE'),
    ...inverters('CLKARDCLK,CLKBWRCLK,ENARDEN,ENBWREN,RSTRAMARSTRAM,RSTRAMB,RSTREGARSTREG,RSTREGB'),
  };
}

function fifo(size: string): Group {
  return {
    'ALMOST_{EMPTY,FULL}_OFFSET': bits(13, 0x80n),
    DATA_WIDTH: oneOf(`4 9 18 36${size === '36' ? ' 72' : ''}`),
    DO_REG: oneOf('1 0'),
    'EN_SYN FIRST_WORD_FALL_THROUGH': OFF,
    'EN_ECC_{READ,WRITE}': size === '36' && OFF,
    FIFO_MODE: oneOf(`FIFO${size} FIFO${size}_${2 * Number(size)}`),
    'INIT SRVAL': bits(2 * Number(size)),
    SIM_DEVICE: text('7SERIES'),
    ...inverters('RDCLK,RDEN,RST,RSTREG,WRCLK,WREN'),
  };
}

const dsp = (): Group => ({
  '{A,B,ACASC,BCASC}REG': oneOf('1 0 2'),
  '{AD,ALUMODE,C,CARRYIN,CARRYINSEL,D,INMODE,M,OPMODE,P}REG': oneOf('1 0'),
  '{A,B}_INPUT': oneOf('DIRECT CASCADE'),
  AUTORESET_PATDET: oneOf('NO_RESET RESET_MATCH RESET_NOT_MATCH'),
  SEL_MASK: oneOf('MASK C ROUNDING_MODE1 ROUNDING_MODE2'),
  SEL_PATTERN: oneOf('PATTERN C'),
  USE_DPORT: OFF,
  USE_MULT: oneOf('MULTIPLY DYNAMIC NONE'),
  USE_PATTERN_DETECT: oneOf('NO_PATDET PATDET'),
  USE_SIMD: oneOf('ONE48 TWO24 FOUR12'),
  MASK: bits(48, 0x3fffffffffffn),
  PATTERN: bits(48),
  IS_ALUMODE_INVERTED: bits(4),
  IS_INMODE_INVERTED: bits(5),
  IS_OPMODE_INVERTED: bits(7),
  ...inverters('CARRYIN,CLK'),
});

function buffer(way: string, rest: string): Group {
  const [reads, drives, isPair] = [way.includes('I'), way.includes('O'), rest.includes('DS')];
  return {
    IOSTANDARD: text('DEFAULT'),
    CAPACITANCE: oneOf('DONT_CARE LOW NORMAL'),
    DRIVE: drives && !isPair && oneOf('12 2 4 6 8 16 24'),
    SLEW: drives && oneOf('SLOW FAST'),
    IBUF_LOW_PWR: reads && ON,
    IBUF_DELAY_VALUE: !drives && text('0'),
    IFD_DELAY_VALUE: !drives && text('AUTO'),
    'DIFF_TERM DQS_BIAS': reads && isPair && OFF,
    USE_IBUFDISABLE: /DISABLE|DCIEN/.test(rest) && ON,
  };
}

const delay = (side: string): Group => ({
  [`${side}DELAY_TYPE`]: oneOf('FIXED VARIABLE VAR_LOAD VAR_LOAD_PIPE'),
  [`${side}DELAY_VALUE`]: int(0, 31),
  DELAY_SRC: oneOf(side === 'I' ? 'IDATAIN DATAIN' : 'ODATAIN CLKIN'),
  'CINVCTRL_SEL HIGH_PERFORMANCE_MODE PIPE_SEL': OFF,
  REFCLK_FREQUENCY: double(190, 410, 200),
  SIGNAL_PATTERN: oneOf('DATA CLOCK'),
  ...inverters(side === 'I' ? 'C,DATAIN,IDATAIN' : 'C,ODATAIN'),
});

const deserialiser = (): Group => ({
  DATA_RATE: oneOf('DDR SDR'),
  DATA_WIDTH: oneOf('4 2 3 5 6 7 8 10 14'),
  'DYN_CLK{,DIV}_INV_EN OFB_USED': OFF,
  '{INIT,SRVAL}_Q{1..4}': bits(1),
  INTERFACE_TYPE: oneOf('MEMORY MEMORY_DDR3 MEMORY_QDR NETWORKING OVERSAMPLE'),
  IOBDELAY: oneOf('NONE IBUF IFD BOTH'),
  NUM_CE: oneOf('2 1'),
  SERDES_MODE,
  ...inverters('CLK,CLKB,CLKDIV,CLKDIVP,D,OCLK,OCLKB'),
});

const serialiser = (): Group => ({
  DATA_RATE_OQ: oneOf('DDR SDR'),
  DATA_RATE_TQ: oneOf('DDR SDR BUF'),
  DATA_WIDTH: oneOf('4 2 3 5 6 7 8 10 14'),
  '{INIT,SRVAL}_{O,T}Q': bits(1),
  'TBYTE_{CTL,SRC}': OFF,
  TRISTATE_WIDTH: oneOf('4 1'),
  SERDES_MODE,
  'IS_{CLK,CLKDIV}_INVERTED IS_D{1..8}_INVERTED IS_T{1..4}_INVERTED': bits(1),
});

function manager(kind: string, series: string, form: string): Group {
  const [isMmcm, isFull] = [kind === 'MMCM', form === 'ADV'];
  const isOldPll = !isMmcm && !series;
  const last = isMmcm ? 6 : 5;
  return {
    BANDWIDTH: oneOf('OPTIMIZED HIGH LOW'),
    CLKFBOUT_MULT_F: isMmcm && double(2, 64, 5),
    CLKFBOUT_MULT: !isMmcm && (isOldPll ? int(1, 64) : int(2, 64, 5)),
    CLKOUT0_DIVIDE_F: isMmcm && double(1, 128),
    [`CLKOUT{${Number(isMmcm)}..${last}}_DIVIDE`]: int(1, 128),
    [`CLKOUT{0..${last}}_DUTY_CYCLE`]: double(0.001, 0.999, 0.5),
    [`CLKOUT{0..${last}}_PHASE CLKFBOUT_PHASE`]: double(-360, 360, 0),
    DIVCLK_DIVIDE: int(1, isMmcm ? 106 : 56),
    [isOldPll ? 'CLKIN_PERIOD' : `CLKIN{1..${isFull ? 2 : 1}}_PERIOD`]: double(0, 100),
    [isOldPll ? 'REF_JITTER' : `REF_JITTER{1..${isFull ? 2 : 1}}`]: double(0, 0.999, 0.01),
    STARTUP_WAIT: OFF,
    CLKOUT4_CASCADE: isMmcm && OFF,
    COMPENSATION: isOldPll ? text('SYSTEM_SYNCHRONOUS') : isFull && oneOf('ZHOLD BUF_IN EXTERNAL INTERNAL'),
    'CLKOUT{0..6}_USE_FINE_PS CLKFBOUT_USE_FINE_PS SS_EN': isMmcm && isFull && OFF,
    SS_MODE: isMmcm && isFull && oneOf('CENTER_HIGH CENTER_LOW DOWN_HIGH DOWN_LOW'),
    SS_MOD_PERIOD: isMmcm && isFull && int(4000, 40000, 10000),
    CLOCK_HOLD: isMmcm && !series && OFF,
    CLK_FEEDBACK: isOldPll && oneOf('CLKFBOUT CLKOUT0'),
    RESET_ON_LOSS_OF_LOCK: isOldPll && OFF,
    ...(isFull && inverters(`CLKINSEL,PWRDWN,RST${isMmcm ? ',PSEN,PSINCDEC' : ''}`)),
  };
}

/** The first that matches holds. Its function takes the groups of the match. */
const GROUPS: readonly (readonly [RegExp, (...parts: string[]) => Group])[] = [
  [/^LUT(\d)/, (size) => ({ INIT: bits(2 ** Number(size)) })],
  [/^ROM(\d+)X1$/, (depth) => ({ INIT: bits(Number(depth)) })],
  [/^([FL])D([RSCP]*)E?(?:_1)?$/, storage],
  [/^(?:SRLC?(\d\d)|CFGLUT5)/, (depth = '32') => ({ INIT: contents(Number(depth)), ...inverters('CLK') })],
  [/^RAM(\d+)X1/, (depth) => ({ INIT: contents(Number(depth)), ...inverters('WCLK') })],
  [
    /^RAM(\d+)X(\d)/,
    (depth, width) => ({
      [`INIT_0{0..${Number(width) - 1}}`]: contents(Number(depth)),
      ...inverters('WCLK'),
    }),
  ],
  [/^RAM\d+M$/, () => ({ 'INIT_{A,B,C,D}': contents(64), ...inverters('WCLK') })],
  [
    /^RAM[DS](\d\d)/,
    (depth) => ({
      INIT: contents(Number(depth)),
      'RAM_ADDRESS_{MASK,SPACE}': depth === '64' && bits(2),
      ...inverters('CLK'),
    }),
  ],
  [/^RAMB(\d\d)E1$/, blockRam],
  [/^FIFO(\d\d)E1$/, fifo],
  [/^DSP48E1$/, dsp],
  [/^IBUFDS_GTE2$/, () => ({ 'CLKCM_CFG CLKRCV_TRST': ON, CLKSWING_CFG: bits(2, 3n) })],
  [/^(IO|I|O)BUF(.*)$/, buffer],
  [
    /^IDDR(_2CLK)?$/,
    (twin) => ({
      DDR_CLK_EDGE: oneOf('OPPOSITE_EDGE SAME_EDGE SAME_EDGE_PIPELINED'),
      'INIT_Q{1,2}': bits(1),
      SRTYPE: SYNC,
      ...inverters(twin ? 'C,CB,D' : 'C,D'),
    }),
  ],
  [
    /^ODDR$/,
    () => ({
      DDR_CLK_EDGE: oneOf('OPPOSITE_EDGE SAME_EDGE'),
      INIT: bits(1),
      SRTYPE: SYNC,
      ...inverters('C,D1,D2'),
    }),
  ],
  [
    /^([IO])DDR2$/,
    (side) => ({
      DDR_ALIGNMENT: oneOf('NONE C0 C1'),
      [side === 'I' ? 'INIT_Q{0,1}' : 'INIT']: bits(1),
      SRTYPE: SYNC,
    }),
  ],
  [/^([IO])DELAYE2$/, delay],
  [/^IDELAYCTRL$/, () => ({ SIM_DEVICE: text('7SERIES') })],
  [/^ISERDESE2$/, deserialiser],
  [/^OSERDESE2$/, serialiser],
  [/^(MMCM|PLL)(E2|)_(BASE|ADV)$/, manager],
  [
    /^BUFGCTRL$/,
    () => ({
      INIT_OUT: oneOf('0 1'),
      'PRESELECT_I{0,1}': OFF,
      SIM_DEVICE: text('7SERIES'),
      'IS_{CE,S,IGNORE,I}{0,1}_INVERTED': bits(1),
    }),
  ],
  [/^BUFGCE$/, () => ({ CE_TYPE: SYNC, SIM_DEVICE: text('7SERIES'), ...inverters('CE,I') })],
  [/^BUF(?:H|MR)CE$/, () => ({ CE_TYPE: SYNC, INIT_OUT: oneOf('0 1'), ...inverters('CE') })],
  [/^BUFGMUX(?:_1)?$/, () => ({ CLK_SEL_TYPE: SYNC })],
  [/^BUFR$/, () => ({ BUFR_DIVIDE: oneOf('BYPASS 1 2 3 4 5 6 7 8'), SIM_DEVICE: text('7SERIES') })],
  [/^STARTUPE2$/, () => ({ PROG_USR: OFF, SIM_CCLK_FREQ: double(0, 10) })],
  [/^BSCANE2$/, () => ({ DISABLE_JTAG: OFF, JTAG_CHAIN: int(1, 4) })],
  [
    /^ICAPE2$/,
    () => ({
      DEVICE_ID: bits(32, 0x3651093n),
      ICAP_WIDTH: oneOf('X32 X8 X16'),
      SIM_CFG_FILE_NAME: text('NONE'),
    }),
  ],
  [/^CAPTUREE2$/, () => ({ ONESHOT: ON })],
  [/^FRAME_ECCE2$/, () => ({ FARSRC: oneOf('EFAR FAR'), FRAME_RBT_IN_FILENAME: text('NONE') })],
  [/^DNA_PORT$/, () => ({ SIM_DNA_VALUE: bits(57) })],
  [/^EFUSE_USR$/, () => ({ SIM_EFUSE_VALUE: bits(32) })],
  [
    /^XADC$/,
    () => ({
      [`INIT_{4,5}${HEX}`]: bits(16),
      INIT_42: bits(16, 0x800n),
      SIM_DEVICE: text('7SERIES'),
      SIM_MONITOR_FILE: text('design.txt'),
      ...inverters('CONVSTCLK,DCLK'),
    }),
  ],
];

/** The transceivers, which Weft cannot configure, are not described. */
export const parametersOf = memo((type: string): ParameterSpecs | undefined => {
  if (!PRIMITIVES.has(type) || type.startsWith('GT')) return undefined;
  const [pattern, build] = GROUPS.find(([types]) => types.test(type)) ?? [];
  const group = build?.(...(pattern?.exec(type)?.slice(1) ?? [])) ?? {};
  return Object.fromEntries(
    Object.entries(group).flatMap(([names, spec]) =>
      spec ? pinList(names).map((name) => [name, spec]) : [],
    ),
  );
});

/** A LUT RAM is split into one piece for each LUT. The four ports of a RAM32M have two each, for odd and even bits. */
export function pieceBits(type: string, name: string, piece: Cell): PieceBits | undefined {
  if (!piece.type.startsWith('RAMD')) return undefined;
  if (name === 'IS_WCLK_INVERTED') return { parameter: 'IS_CLK_INVERTED', width: 1, first: 0, step: 1 };
  const contents = { parameter: 'INIT', width: piece.type === 'RAMD32' ? 32 : 64 };
  if (name === 'INIT') return { ...contents, first: 64 * paramInt(piece, 'RAM_ADDRESS_SPACE'), step: 1 };
  const [, port, odd] = /\/RAM([A-D])(_D1)?$/.exec(piece.name) ?? [];
  if (name !== `INIT_${port}`) return undefined;
  return { ...contents, first: odd ? 1 : 0, step: type === 'RAM32M' ? 2 : 1 };
}

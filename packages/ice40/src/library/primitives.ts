import { TRISTATE, type Category, type Primitive, type PrimitivePin } from '@weft/device';

/** Expands `A[2] B` to `A[0]`, `A[1]` and `B`. */
export function pinList(spec: string): string[] {
  return spec
    .split(' ')
    .filter(Boolean)
    .flatMap((word) => {
      const bus = /^(\w+)\[(\d+)\]$/.exec(word);
      return bus ? Array.from({ length: Number(bus[2]) }, (_, bit) => `${bus[1]}[${bit}]`) : [word];
    });
}

function numbered(stem: string, count: number): string {
  return Array.from({ length: count }, (_, n) => `${stem}${n}`).join(' ');
}

const PIN_KINDS = {
  in: { direction: 'in' },
  out: { direction: 'out' },
  clock: { direction: 'in', clock: true },
  enable: { direction: 'in', open: 1 },
  pad: { direction: 'inout', pad: true },
  padIn: { direction: 'in', pad: true },
  padOut: { direction: 'out', pad: true },
} as const satisfies Record<string, PrimitivePin>;

type PinSpec = Partial<Record<keyof typeof PIN_KINDS, string>>;

function primitive(type: string, category: Category, spec: PinSpec, sideEffects = false): Primitive {
  const pins = Object.entries(spec).flatMap(([kind, names]) =>
    pinList(names).map((name) => [name, PIN_KINDS[kind as keyof PinSpec]] as const),
  );
  return { type, category, pins: Object.fromEntries(pins), sideEffects };
}

export interface FlipFlopKind {
  readonly type: string;
  readonly fallingEdge: boolean;
  readonly enable: boolean;
  readonly reset?: { readonly pin: 'R' | 'S'; readonly async: boolean };
}

const RESETS: Readonly<Record<string, FlipFlopKind['reset']>> = {
  '': undefined,
  SR: { pin: 'R', async: false },
  R: { pin: 'R', async: true },
  SS: { pin: 'S', async: false },
  S: { pin: 'S', async: true },
};

/** All twenty flip-flops, by type. */
export const FLIP_FLOPS: ReadonlyMap<string, FlipFlopKind> = new Map(
  ['', 'E', 'N', 'NE'].flatMap((prefix) =>
    Object.entries(RESETS).map(([suffix, reset]) => {
      const type = `SB_DFF${prefix}${suffix}`;
      return [
        type,
        { type, fallingEdge: prefix.includes('N'), enable: prefix.includes('E'), reset },
      ] as const;
    }),
  ),
);

const IO_PINS = {
  pad: 'PACKAGE_PIN',
  clock: 'INPUT_CLK OUTPUT_CLK',
  enable: 'CLOCK_ENABLE',
  in: 'LATCH_INPUT_VALUE OUTPUT_ENABLE D_OUT_0 D_OUT_1',
  out: 'D_IN_0 D_IN_1',
};

function ram(suffix: string): Primitive {
  return primitive(`SB_RAM40_4K${suffix}`, 'memory', {
    clock: `${suffix.includes('NR') ? 'RCLKN' : 'RCLK'} ${suffix.includes('NW') ? 'WCLKN' : 'WCLK'}`,
    enable: 'RCLKE WCLKE',
    in: 'RE WE RADDR[11] WADDR[11] MASK[16] WDATA[16]',
    out: 'RDATA[16]',
  });
}

function pll(variant: string): Primitive {
  const ports = variant.startsWith('2') ? ['A', 'B'] : [''];
  const pad = variant.endsWith('PAD');
  return primitive(`SB_PLL40_${variant}`, 'clock', {
    padIn: pad ? 'PACKAGEPIN' : '',
    in: `${pad ? '' : 'REFERENCECLK'} EXTFEEDBACK DYNAMICDELAY[8] BYPASS RESETB LATCHINPUTVALUE SDI SCLK`,
    out: `LOCK SDO ${ports.map((port) => `PLLOUTCORE${port} PLLOUTGLOBAL${port}`).join(' ')}`,
  });
}

const SYSTEM_BUS_IN = `SBRWI SBSTBI ${numbered('SBADRI', 8)} ${numbered('SBDATI', 8)}`;
const SYSTEM_BUS_OUT = `SBACKO ${numbered('SBDATO', 8)}`;

const ALL: readonly Primitive[] = [
  primitive('SB_LUT4', 'lut', { in: 'I0 I1 I2 I3', out: 'O' }),
  primitive('SB_CARRY', 'carry', { in: 'I0 I1 CI', out: 'CO' }),
  ...[...FLIP_FLOPS.values()].map(({ type, enable, reset }) =>
    primitive(type, 'register', {
      clock: 'C',
      enable: enable ? 'E' : '',
      in: `D ${reset?.pin ?? ''}`,
      out: 'Q',
    }),
  ),
  primitive('GND', 'other', { out: 'G' }),
  primitive('VCC', 'other', { out: 'P' }),
  primitive(TRISTATE, 'other', { in: 'A E', out: 'Y' }),
  primitive('SB_IO', 'io', IO_PINS, true),
  primitive('SB_GB_IO', 'io', { ...IO_PINS, out: `${IO_PINS.out} GLOBAL_BUFFER_OUTPUT` }, true),
  primitive('SB_GB', 'clock', { in: 'USER_SIGNAL_TO_GLOBAL_BUFFER', out: 'GLOBAL_BUFFER_OUTPUT' }),
  ...['', 'NR', 'NW', 'NRNW'].map(ram),
  ...['CORE', 'PAD', '2_PAD', '2F_CORE', '2F_PAD'].map(pll),
  primitive('SB_WARMBOOT', 'other', { in: 'BOOT S0 S1' }, true),
  primitive('SB_MAC16', 'dsp', {
    clock: 'CLK',
    enable: 'CE',
    in:
      'A[16] B[16] C[16] D[16] AHOLD BHOLD CHOLD DHOLD IRSTTOP IRSTBOT ORSTTOP ORSTBOT OLOADTOP OLOADBOT ' +
      'ADDSUBTOP ADDSUBBOT OHOLDTOP OHOLDBOT CI ACCUMCI SIGNEXTIN',
    out: 'O[32] CO ACCUMCO SIGNEXTOUT',
  }),
  primitive('SB_SPRAM256KA', 'memory', {
    clock: 'CLOCK',
    in: 'ADDRESS[14] DATAIN[16] MASKWREN[4] WREN CHIPSELECT STANDBY SLEEP POWEROFF',
    out: 'DATAOUT[16]',
  }),
  primitive('SB_HFOSC', 'clock', { in: `CLKHFPU CLKHFEN ${numbered('TRIM', 10)}`, out: 'CLKHF' }),
  primitive('SB_LFOSC', 'clock', { in: 'CLKLFPU CLKLFEN', out: 'CLKLF' }),
  primitive(
    'SB_RGBA_DRV',
    'io',
    { in: 'CURREN RGBLEDEN RGB0PWM RGB1PWM RGB2PWM', padOut: numbered('RGB', 3) },
    true,
  ),
  primitive('SB_LEDDA_IP', 'other', {
    clock: 'LEDDCLK',
    in: `LEDDCS LEDDDEN LEDDEXE LEDDRST ${numbered('LEDDDAT', 8)} ${numbered('LEDDADDR', 4)}`,
    out: `LEDDON ${numbered('PWMOUT', 3)}`,
  }),
  primitive('SB_I2C', 'other', {
    clock: 'SBCLKI',
    in: `${SYSTEM_BUS_IN} SCLI SDAI`,
    out: `${SYSTEM_BUS_OUT} I2CIRQ I2CWKUP SCLO SCLOE SDAO SDAOE`,
  }),
  primitive('SB_SPI', 'other', {
    clock: 'SBCLKI',
    in: `${SYSTEM_BUS_IN} MI SI SCKI SCSNI`,
    out: `${SYSTEM_BUS_OUT} SPIIRQ SPIWKUP SO SOE MO MOE SCKO SCKOE ${numbered('MCSNO', 4)} ${numbered('MCSNOE', 4)}`,
  }),
];

export const PRIMITIVES: ReadonlyMap<string, Primitive> = new Map(ALL.map((entry) => [entry.type, entry]));

import { define, pinList } from './spec.ts';

/** The pins of an older flip-flop or latch follow from the letters of its name. */
function storage(types: string, clock: string, enable: string): ReturnType<typeof define> {
  return pinList(types).flatMap((type) => {
    const letters = type.slice(2);
    const controls = Object.entries({ C: 'CLR', P: 'PRE', R: 'R', S: 'S' });
    const inputs = controls.filter(([letter]) => letters.includes(letter)).map(([, pin]) => pin);
    const high = letters.includes('E') ? enable : '';
    return define(type, 'register', { clock, high, in: `D ${inputs.join(' ')}`, out: 'Q' });
  });
}

/** `X_L` has a local output in place of `O`, and `X_D` has both. */
function withLocal(type: string, category: 'lut' | 'carry', inputs: string): ReturnType<typeof define> {
  return [
    ...define(`${type}_L`, category, { in: inputs, out: 'LO' }),
    ...define(`${type}_D`, category, { in: inputs, out: 'O LO' }),
  ];
}

function ram(types: string, depth: number, data: string, out: string): ReturnType<typeof define> {
  const last = Math.log2(depth) - 1;
  const second = out.includes('DPO') ? `DPRA{0..${last}}` : '';
  return define(types, 'memory', { clock: 'WCLK', high: 'WE', in: `A{0..${last}} ${second} ${data}`, out });
}

const MMCM_OUT = 'CLKFBOUT{,B} CLKOUT{0..3}{,B} CLKOUT{4..6} LOCKED';

/** Primitives of earlier families, and macros, which `retarget` turns into native ones. */
export const LEGACY = [
  ...define('VCC', 'other', { out: 'P' }),
  ...define('GND', 'other', { out: 'G' }),
  ...define('INV BUF', 'lut', { in: 'I', out: 'O' }),
  ...[1, 2, 3, 4, 5, 6].flatMap((size) => withLocal(`LUT${size}`, 'lut', `I{0..${size - 1}}`)),
  ...define('MUXF5 MUXF6', 'lut', { in: 'I0 I1 S', out: 'O' }),
  ...[5, 6, 7, 8].flatMap((level) => withLocal(`MUXF${level}`, 'lut', 'I0 I1 S')),
  ...define('MUXCY', 'carry', { in: 'CI DI S', out: 'O' }),
  ...withLocal('MUXCY', 'carry', 'CI DI S'),
  ...define('XORCY', 'carry', { in: 'CI LI', out: 'O' }),
  ...withLocal('XORCY', 'carry', 'CI LI'),
  ...define('MULT_AND', 'lut', { in: 'I0 I1', out: 'LO' }),
  ...define('AND2B1L OR2L', 'lut', { in: 'DI SRI', out: 'O' }),
  ...[4, 5, 6, 7, 8].flatMap((bits) =>
    define(`ROM${1 << bits}X1`, 'lut', { in: `A{0..${bits - 1}}`, out: 'O' }),
  ),

  ...storage('FD{,E,C,P,R,S,RS,RSE,CP,CPE}{,_1} FD{C,P,R,S}E_1', 'C', 'CE'),
  ...storage('LD{,E,C,P,CP,CPE}{,_1} LD{C,P}E_1', 'G', 'GE'),

  ...define('SRL16{,_1}', 'memory', { clock: 'CLK', in: 'A{0..3} D', out: 'Q' }),
  ...define('SRL16E_1', 'memory', { clock: 'CLK', high: 'CE', in: 'A{0..3} D', out: 'Q' }),
  ...define('SRLC16{,_1}', 'memory', { clock: 'CLK', in: 'A{0..3} D', out: 'Q Q15' }),
  ...define('SRLC16E{,_1}', 'memory', { clock: 'CLK', high: 'CE', in: 'A{0..3} D', out: 'Q Q15' }),

  ...ram('RAM16X1S', 16, 'D', 'O'),
  ...ram('RAM16X1D', 16, 'D', 'SPO DPO'),
  ...[16, 32, 64, 128].flatMap((depth) => ram(`RAM${depth}X1S_1`, depth, 'D', 'O')),
  ...[16, 32, 64].flatMap((depth) => ram(`RAM${depth}X1D_1`, depth, 'D', 'SPO DPO')),
  ...[16, 32, 64].flatMap((depth) => ram(`RAM${depth}X2S`, depth, 'D0 D1', 'O0 O1')),
  ...[16, 32].flatMap((depth) => ram(`RAM${depth}X4S`, depth, 'D{0..3}', 'O{0..3}')),
  ...[16, 32].flatMap((depth) => ram(`RAM${depth}X8S`, depth, 'D[8]', 'O[8]')),

  ...define('IBUFG BUFGP', 'io', { padIn: 'I', out: 'O' }, true),
  ...define('IBUFGDS', 'io', { padIn: 'I IB', out: 'O' }, true),
  ...define('IBUFGDS_DIFF_OUT', 'io', { padIn: 'I IB', out: 'O OB' }, true),
  ...define('BIBUF', 'io', { pad: 'PAD', inout: 'IO' }, true),
  ...define('BUFGMUX_VIRTEX4', 'clock', { in: 'I0 I1 S', out: 'O' }),
  ...define('IDDR2', 'io', { clock: 'C0 C1', high: 'CE', in: 'D R S', out: 'Q0 Q1' }),
  ...define('ODDR2', 'io', { clock: 'C0 C1', high: 'CE', in: 'D0 D1 R S', out: 'Q' }),
  ...define('MMCM_BASE', 'clock', { in: 'CLKIN1 CLKFBIN RST PWRDWN', out: MMCM_OUT }),
  ...define('MMCM_ADV', 'clock', {
    clock: 'DCLK PSCLK',
    high: 'CLKINSEL',
    in: 'CLKIN1 CLKIN2 CLKFBIN RST PWRDWN DADDR[7] DI[16] DEN DWE PSEN PSINCDEC',
    out: `${MMCM_OUT} DO[16] DRDY PSDONE CLKFBSTOPPED CLKINSTOPPED`,
  }),
  ...define('PLL_BASE', 'clock', { in: 'CLKIN CLKFBIN RST', out: 'CLKFBOUT CLKOUT{0..5} LOCKED' }),
];

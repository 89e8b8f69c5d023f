// The parameters of each primitive, with their defaults.

import { parameter, type ParameterSpec, type ParameterSpecs } from '@weft/device';
import { memo } from '@weft/ir';
import { PRIMITIVES } from './primitives.ts';

const { bits, contents, int, oneOf, text } = parameter;

const each = (names: string, spec: ParameterSpec): ParameterSpecs =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, spec]));

function pll(type: string): ParameterSpecs {
  const output = oneOf('GENCLK GENCLK_HALF SHIFTREG_90deg SHIFTREG_0deg');
  const isDual = type.startsWith('SB_PLL40_2');
  const selects = !isDual
    ? 'PLLOUT_SELECT'
    : `${type.includes('2F') ? 'PLLOUT_SELECT_PORTA ' : ''}PLLOUT_SELECT_PORTB`;
  return {
    FEEDBACK_PATH: oneOf('SIMPLE DELAY PHASE_AND_DELAY EXTERNAL'),
    ...each('DELAY_ADJUSTMENT_MODE_FEEDBACK DELAY_ADJUSTMENT_MODE_RELATIVE', oneOf('FIXED DYNAMIC')),
    ...each('FDA_FEEDBACK FDA_RELATIVE DIVR', bits(4)),
    ...each('DIVQ FILTER_RANGE', bits(3)),
    ...each(selects, output),
    ...each(isDual ? 'ENABLE_ICEGATE_PORTA ENABLE_ICEGATE_PORTB' : 'ENABLE_ICEGATE', bits(1)),
    DIVF: bits(7),
    SHIFTREG_DIV_MODE: bits(2),
    TEST_MODE: bits(1),
    EXTERNAL_DIVIDE_FACTOR: int(1, 2 ** 31 - 1),
  };
}

const GROUPS: readonly (readonly [RegExp, (type: string) => ParameterSpecs])[] = [
  [/^SB_LUT4$/, () => ({ LUT_INIT: bits(16) })],
  [
    /^SB_(GB_)?IO$/,
    () => ({
      PIN_TYPE: bits(6),
      ...each('PULLUP NEG_TRIGGER', bits(1)),
      IO_STANDARD: oneOf('SB_LVCMOS SB_LVDS_INPUT'),
    }),
  ],
  [
    /^SB_RAM40/,
    () => ({
      ...each([...'0123456789ABCDEF'].map((line) => `INIT_${line}`).join(' '), contents(256)),
      ...each('READ_MODE WRITE_MODE', int(0, 3)),
      INIT_FILE: text(''),
    }),
  ],
  [/^SB_PLL40/, pll],
  [
    /^SB_MAC16$/,
    () => ({
      ...each(
        `NEG_TRIGGER A_REG B_REG C_REG D_REG TOP_8x8_MULT_REG BOT_8x8_MULT_REG PIPELINE_16x16_MULT_REG1
        PIPELINE_16x16_MULT_REG2 TOPADDSUB_UPPERINPUT BOTADDSUB_UPPERINPUT MODE_8x8 A_SIGNED B_SIGNED`,
        bits(1),
      ),
      ...each(
        `TOPOUTPUT_SELECT TOPADDSUB_LOWERINPUT TOPADDSUB_CARRYSELECT BOTOUTPUT_SELECT BOTADDSUB_LOWERINPUT
        BOTADDSUB_CARRYSELECT`,
        bits(2),
      ),
    }),
  ],
  [/^SB_HFOSC$/, () => ({ CLKHF_DIV: oneOf('0b00 0b01 0b10 0b11'), TRIM_EN: oneOf('0b0 0b1') })],
  [
    /^SB_RGBA_DRV$/,
    () => ({
      CURRENT_MODE: oneOf('0b0 0b1'),
      ...each(
        'RGB0_CURRENT RGB1_CURRENT RGB2_CURRENT',
        oneOf('0b000000 0b000001 0b000011 0b000111 0b001111 0b011111 0b111111'),
      ),
    }),
  ],
  [/^SB_I2C$/, () => ({ BUS_ADDR74: oneOf('0b0001 0b0011'), I2C_SLAVE_INIT_ADDR: text('0b1111100001') })],
  [/^SB_SPI$/, () => ({ BUS_ADDR74: oneOf('0b0000 0b0010') })],
];

export const parametersOf = memo((type: string): ParameterSpecs | undefined =>
  PRIMITIVES.has(type) ? (GROUPS.find(([types]) => types.test(type))?.[1](type) ?? {}) : undefined,
);

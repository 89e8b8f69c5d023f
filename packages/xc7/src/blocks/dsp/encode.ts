import { CONST0, paramBits, type Cell } from '@weft/ir';
import type { Features } from '../../bits/features.ts';
import type { Site } from '../../chip/tiles.ts';
import { inputNet } from '../../library/library.ts';
import { INVERTIBLE, modeOf, OPERANDS, REGISTERS } from './mode.ts';
import { checkPattern, indexInTile } from './pack.ts';
import { bitsOf, isSelfTied } from './pins.ts';

/** The features of each word that is not the default. Some words have the bits of another, and more. */
export const WORD_FEATURES: Readonly<Record<string, Readonly<Record<string, readonly string[]>>>> = {
  A_INPUT: { CASCADE: ['A_INPUT'] },
  B_INPUT: { CASCADE: ['B_INPUT'] },
  USE_DPORT: { TRUE: ['USE_DPORT'] },
  USE_SIMD: { TWO24: ['USE_SIMD_FOUR12_TWO24'], FOUR12: ['USE_SIMD_FOUR12_TWO24', 'USE_SIMD_FOUR12'] },
  SEL_MASK: {
    C: ['SEL_MASK_C'],
    ROUNDING_MODE1: ['SEL_MASK_ROUNDING_MODE1'],
    ROUNDING_MODE2: ['SEL_MASK_ROUNDING_MODE1', 'SEL_MASK_ROUNDING_MODE2'],
  },
  AUTORESET_PATDET: {
    RESET_MATCH: ['AUTORESET_PATDET_RESET'],
    RESET_NOT_MATCH: ['AUTORESET_PATDET_RESET', 'AUTORESET_PATDET_RESET_NOT_MATCH'],
  },
};

const DEFAULT_MASK = (1n << 46n) - 1n;

export const prefixOf = (site: Site): string => `DSP48.DSP_${indexInTile(site)}`;

export function encodeDsp(cell: Cell, site: Site, features: Features): void {
  checkPattern(cell);
  const mode = modeOf(cell);
  const set = features.under(site.tile, prefixOf(site));
  for (const name in WORD_FEATURES) for (const feature of WORD_FEATURES[name][mode[name]] ?? []) set(feature);
  for (const register of REGISTERS) set(`Z${register}REG`, mode[`${register}REG`] === 0);
  for (const operand of OPERANDS) {
    const stages = mode[`${operand}REG`];
    if (stages !== 1) set(`${operand}REG_${stages}`);
    set(`Z${operand}REG_2_${operand}CASCREG_1`, mode[`${operand}CASCREG`] === stages);
  }
  set('MASK', BigInt.asUintN(48, paramBits(cell, 'MASK', DEFAULT_MASK)));
  set('PATTERN', BigInt.asUintN(48, paramBits(cell, 'PATTERN')));
  for (const bus in INVERTIBLE) {
    const pins = bitsOf(bus);
    let inverted = paramBits(cell, `IS_${bus}_INVERTED`);
    pins.forEach((pin, bit) => {
      if (isSelfTied(pin) && inputNet(cell, pin) === CONST0) inverted ^= 1n << BigInt(bit);
    });
    set(`ZIS_${bus}_INVERTED`, BigInt.asUintN(pins.length, ~inverted));
  }
}

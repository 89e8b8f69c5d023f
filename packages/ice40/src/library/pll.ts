import { paramInt, paramText, WeftError, type Cell } from '@weft/ir';

const TYPES: Readonly<Record<string, number>> = { PAD: 2, CORE: 3, '2_PAD': 4, '2F_PAD': 6, '2F_CORE': 7 };
const FEEDBACK_PATHS = { DELAY: 0, SIMPLE: 1, PHASE_AND_DELAY: 2, EXTERNAL: 6 };
const OUTPUTS = { GENCLK: 0, GENCLK_HALF: 1, SHIFTREG_90deg: 2, SHIFTREG_0deg: 3 };
const DELAY_MODES = { FIXED: 0, DYNAMIC: 1 };
/** What the shift register divides by, for each SHIFTREG_DIV_MODE. */
const SHIFT_DIVISORS = [4, 7, undefined, 5];

export interface PllOutput {
  /** `A` or `B`: the block's port. */
  readonly port: string;
  /** What follows PLLOUTCORE and PLLOUTGLOBAL in the cell's pin names. */
  readonly suffix: string;
  /** Output period over reference period. */
  readonly periodRatio: number;
  readonly phase: number;
}

export interface Pll {
  readonly reference: 'PACKAGEPIN' | 'REFERENCECLK';
  readonly outputs: readonly PllOutput[];
  /** By IceStorm's name for each field. */
  readonly settings: Readonly<Record<string, number>>;
}

export function describePll(cell: Cell): Pll {
  const refuse = (name: string, allowed: string): never => {
    const text = `${name} of '${cell.name}' must be ${allowed}, not ${cell.params[name]}.`;
    throw new WeftError('iCE40 1-2', text, cell.source);
  };
  const choice = (name: string, values: Record<string, number>, fallback: string): number => {
    const text = paramText(cell, name, fallback);
    return Object.hasOwn(values, text)
      ? values[text]
      : refuse(name, `one of ${Object.keys(values).join(', ')}`);
  };
  const variant = cell.type.replace('SB_PLL40_', '');
  const dual = variant.startsWith('2');
  const dynamicFeedback = choice('DELAY_ADJUSTMENT_MODE_FEEDBACK', DELAY_MODES, 'FIXED');
  const dynamicRelative = choice('DELAY_ADJUSTMENT_MODE_RELATIVE', DELAY_MODES, 'FIXED');
  const settings = {
    PLLTYPE: TYPES[variant],
    FEEDBACK_PATH: choice('FEEDBACK_PATH', FEEDBACK_PATHS, 'SIMPLE'),
    PLLOUT_SELECT_A: choice(dual ? 'PLLOUT_SELECT_PORTA' : 'PLLOUT_SELECT', OUTPUTS, 'GENCLK'),
    PLLOUT_SELECT_B: choice('PLLOUT_SELECT_PORTB', OUTPUTS, 'GENCLK'),
    DELAY_ADJMODE_FB: dynamicFeedback,
    DELAY_ADJMODE_REL: dynamicRelative,
    FDA_FEEDBACK: dynamicFeedback ? 15 : paramInt(cell, 'FDA_FEEDBACK'),
    FDA_RELATIVE: dynamicRelative ? 15 : paramInt(cell, 'FDA_RELATIVE'),
    ENABLE_ICEGATE_PORTA: paramInt(cell, dual ? 'ENABLE_ICEGATE_PORTA' : 'ENABLE_ICEGATE'),
    ENABLE_ICEGATE_PORTB: paramInt(cell, 'ENABLE_ICEGATE_PORTB'),
    DIVR: paramInt(cell, 'DIVR'),
    DIVF: paramInt(cell, 'DIVF'),
    DIVQ: paramInt(cell, 'DIVQ'),
    FILTER_RANGE: paramInt(cell, 'FILTER_RANGE'),
    SHIFTREG_DIV_MODE: paramInt(cell, 'SHIFTREG_DIV_MODE'),
    TEST_MODE: paramInt(cell, 'TEST_MODE'),
  };

  const shift = SHIFT_DIVISORS[settings.SHIFTREG_DIV_MODE] ?? refuse('SHIFTREG_DIV_MODE', '0, 1 or 3');
  const divisorOf = (select: number): number => [1, 2, shift, shift][select];
  // The loop makes the point that it feeds back from run at the reference times (DIVF + 1) / (DIVR + 1).
  const fedBack = {
    [FEEDBACK_PATHS.SIMPLE]: 2 ** -settings.DIVQ,
    [FEEDBACK_PATHS.DELAY]: 1,
    [FEEDBACK_PATHS.PHASE_AND_DELAY]: shift,
    [FEEDBACK_PATHS.EXTERNAL]: paramInt(cell, 'EXTERNAL_DIVIDE_FACTOR', 1),
  }[settings.FEEDBACK_PATH];
  const generated = (settings.DIVR + 1) / (settings.DIVF + 1) / fedBack;
  const outputs = (dual ? ['A', 'B'] : ['A']).map((port) => {
    const select = port === 'A' ? settings.PLLOUT_SELECT_A : settings.PLLOUT_SELECT_B;
    const passesReference = variant === '2_PAD' && port === 'A';
    return {
      port,
      suffix: dual ? port : '',
      periodRatio: passesReference ? 1 : generated * divisorOf(select),
      phase: !passesReference && select === OUTPUTS.SHIFTREG_90deg ? 1 / shift : 0,
    };
  });
  return { reference: variant.endsWith('PAD') ? 'PACKAGEPIN' : 'REFERENCECLK', outputs, settings };
}

import { paramText, type Cell } from '@weft/ir';
import { inputNet } from '../library.ts';
import type { Rewrite, Rules } from './rewrite.ts';

type Names = Readonly<Record<string, string>>;

/** A new name of `''` drops the entry. */
function renamed(record: Names, names: Names): Names {
  const entries = Object.entries(record).map(([name, value]) => [names[name] ?? name, value] as const);
  return Object.fromEntries(entries.filter(([name]) => name !== ''));
}

function rename(rewrite: Rewrite, type: string, pins: Names = {}, params: Names = {}): void {
  rewrite.become(type, renamed(rewrite.cell.params, params), renamed(rewrite.cell.pins, pins));
}

const setting = (cell: Cell, name: string, fallback: string): string =>
  paramText(cell, name, fallback).toUpperCase();

function demand(rewrite: Rewrite, name: string, ...values: string[]): void {
  const value = setting(rewrite.cell, name, values[0]);
  if (!values.includes(value)) rewrite.refuse(`its ${name} is ${value}`);
}

function padAndGlobal(rewrite: Rewrite): void {
  const { I, O } = rewrite.cell.pins;
  const inner = rewrite.net('IBUF');
  rewrite.add('IBUF', 'IBUF', {}, { I, O: inner });
  rewrite.become('BUFG', {}, { I: inner, O });
}

function mmcm(rewrite: Rewrite, form: string): void {
  demand(rewrite, 'CLOCK_HOLD', 'FALSE');
  rename(rewrite, `MMCME2_${form}`, {}, { CLOCK_HOLD: '' });
}

function pll(rewrite: Rewrite): void {
  demand(rewrite, 'CLK_FEEDBACK', 'CLKFBOUT');
  demand(rewrite, 'RESET_ON_LOSS_OF_LOCK', 'FALSE');
  demand(rewrite, 'COMPENSATION', 'SYSTEM_SYNCHRONOUS', 'INTERNAL');
  const dropped = { CLK_FEEDBACK: '', RESET_ON_LOSS_OF_LOCK: '', COMPENSATION: '' };
  const params = { ...dropped, CLKIN_PERIOD: 'CLKIN1_PERIOD', REF_JITTER: 'REF_JITTER1' };
  rename(rewrite, 'PLLE2_BASE', { CLKIN: 'CLKIN1' }, params);
}

/** The 7-series registers have one clock, and use both of its edges. */
function doubleRate(rewrite: Rewrite, side: string): void {
  const { cell } = rewrite;
  const [first, second] = [inputNet(cell, 'C0'), inputNet(cell, 'C1')];
  if (rewrite.inverseOf(second) !== first && rewrite.inverseOf(first) !== second)
    rewrite.refuse('its C1 is not the inverse of its C0');
  demand(rewrite, 'DDR_ALIGNMENT', 'NONE', ...(side === 'O' ? ['C0'] : []));
  const DDR_CLK_EDGE = setting(cell, 'DDR_ALIGNMENT', 'NONE') === 'C0' ? 'SAME_EDGE' : 'OPPOSITE_EDGE';
  const params = renamed(cell.params, { DDR_ALIGNMENT: '', INIT_Q0: 'INIT_Q1', INIT_Q1: 'INIT_Q2' });
  const pins = renamed(cell.pins, { C0: 'C', C1: '', D0: 'D1', D1: 'D2', Q0: 'Q1', Q1: 'Q2' });
  rewrite.become(`${side}DDR`, { ...params, DDR_CLK_EDGE }, pins);
}

export const HARD_RULES: Rules = [
  [/^IBUFG(.*)$/, (rewrite, rest) => rename(rewrite, `IBUF${rest}`)],
  [/^BUFGP$/, padAndGlobal],
  // It only marks a pad of the processor.
  [/^BIBUF$/, (rewrite) => rewrite.bypass(rewrite.cell.pins.IO, rewrite.cell.pins.PAD)],
  [/^BUFGMUX_VIRTEX4$/, (rewrite) => rename(rewrite, 'BUFGMUX_CTRL')],
  [/^MMCM_(BASE|ADV)$/, mmcm],
  [/^PLL_BASE$/, pll],
  [/^([IO])DDR2$/, doubleRate],
];

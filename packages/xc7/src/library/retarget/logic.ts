import { CONST0, CONST1, hasFlag, paramBits } from '@weft/ir';
import { pinList } from '../spec.ts';
import type { Rewrite, Rules } from './rewrite.ts';

export const MUX = 0xcan;

const inputs = (rewrite: Rewrite, pins: string): string[] => pinList(pins).map((pin) => rewrite.input(pin));

/** LUTs under the wide multiplexers. */
function rom(rewrite: Rewrite, depth: string): void {
  const address = inputs(rewrite, `A{0..${Math.log2(Number(depth)) - 1}}`);
  const table = paramBits(rewrite.cell, 'INIT');
  if (address.length <= 6) return rewrite.becomeLut(address, table);
  const quarter = (n: number): string =>
    rewrite.gate('ABCD'[n], address.slice(0, 6), table >> BigInt(64 * n));
  const pair = (n: number): Record<string, string> => ({
    I0: quarter(2 * n),
    I1: quarter(2 * n + 1),
    S: address[6],
  });
  if (address.length === 7) return rewrite.become('MUXF7', {}, { ...pair(0), O: rewrite.output() });
  const [I0, I1] = [0, 1].map((n) => {
    const O = rewrite.net(`F7_${n}`);
    rewrite.add(`F7_${n}`, 'MUXF7', {}, { ...pair(n), O });
    return O;
  });
  rewrite.become('MUXF8', {}, { I0, I1, S: address[7], O: rewrite.output() });
}

function buffer(rewrite: Rewrite): void {
  const { properties, pins } = rewrite.cell;
  const kept = hasFlag(properties, 'DONT_TOUCH') || hasFlag(properties, 'KEEP');
  if (kept) rewrite.becomeLut(inputs(rewrite, 'I'), 2n);
  else rewrite.bypass(pins.O, rewrite.input('I'));
}

function wideMux(rewrite: Rewrite, type: string): void {
  const [I0, I1, S] = inputs(rewrite, 'I0 I1 S');
  rewrite.become(type, {}, { I0, I1, S, O: rewrite.output() });
}

const gate = (pins: string, table: bigint) => (rewrite: Rewrite) =>
  rewrite.becomeLut(inputs(rewrite, pins), table);

export const LOGIC_RULES: Rules = [
  [/^VCC$/, (rewrite) => rewrite.bypass(rewrite.cell.pins.P, CONST1)],
  [/^GND$/, (rewrite) => rewrite.bypass(rewrite.cell.pins.G, CONST0)],
  [/^BUF$/, buffer],
  [/^INV$/, gate('I', 1n)],
  [/^MULT_AND$/, gate('I0 I1', 8n)],
  [/^AND2B1L$/, gate('DI SRI', 2n)],
  [/^OR2L$/, gate('DI SRI', 0xen)],
  [/^MUXF[56](?:_[LD])?$/, gate('I0 I1 S', MUX)],
  [/^(MUXF[78])_[LD]$/, wideMux],
  [
    /^LUT(\d)_[LD]$/,
    (rewrite, size) => gate(`I{0..${Number(size) - 1}}`, paramBits(rewrite.cell, 'INIT'))(rewrite),
  ],
  [/^ROM(\d+)X1$/, rom],
];

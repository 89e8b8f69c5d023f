import { bitsParam, CONST0, CONST1, paramBits, type Cell } from '@weft/ir';
import { inputNet, isInverted } from '../library.ts';
import { pinList } from '../spec.ts';
import type { Pins, Rewrite, Rules } from './rewrite.ts';

const each = (pins: string, net: (pin: string, index: number) => string | undefined): Pins =>
  Object.fromEntries(pinList(pins).map((pin, index) => [pin, net(pin, index)]));

function edge(cell: Cell, clock: string, negative: string | undefined): Cell['params'] {
  return isInverted(cell, clock) === !!negative ? {} : { [`IS_${clock}_INVERTED`]: bitsParam(1, 1) };
}

/** An SRL16E has no output for its last stage, so a second one, with a fixed address, gives that. */
function shiftRegister(rewrite: Rewrite, negative?: string): void {
  const { cell } = rewrite;
  const params = { INIT: bitsParam(paramBits(cell, 'INIT'), 16), ...edge(cell, 'CLK', negative) };
  const { Q15, Q, ...inputs }: Pins = { CE: CONST1, ...cell.pins };
  const last = { ...inputs, ...each('A{0..3}', () => CONST1), Q: Q15 };
  if (Q === undefined) return rewrite.become('SRL16E', params, last);
  rewrite.become('SRL16E', params, { ...inputs, Q });
  if (Q15 !== undefined) rewrite.add('Q15', 'SRL16E', params, last);
}

function reconfigurableLut(rewrite: Rewrite): void {
  const { cell } = rewrite;
  const { O5, O6, CDO }: Pins = cell.pins;
  const params = (width: number): Cell['params'] => ({
    INIT: bitsParam(paramBits(cell, 'INIT'), width),
    ...edge(cell, 'CLK', undefined),
  });
  const pins = (address: string): Pins => ({
    ...each('CLK CE', (pin) => inputNet(cell, pin)),
    ...each(address, (_, bit) => inputNet(cell, `I${bit}`)),
    D: inputNet(cell, 'CDI'),
  });
  rewrite.become('SRLC32E', params(32), { ...pins('A[5]'), Q: O6, Q31: CDO });
  if (O5 !== undefined) rewrite.add('O5', 'SRL16E', params(16), { ...pins('A{0..3}'), Q: O5 });
}

/** One native RAM for each bit of the word. */
function lutRam(rewrite: Rewrite, words: string, width: string, ports: string, negative?: string): void {
  const { cell } = rewrite;
  const depth = Math.max(Number(words), 32);
  const type = `RAM${depth}X1${ports}`;
  const params = (name: string): Cell['params'] => ({
    INIT: bitsParam(BigInt.asUintN(Number(words), paramBits(cell, name)), depth),
    ...edge(cell, 'WCLK', negative),
  });
  const spare = words === '16' ? each(ports === 'D' ? 'A4 DPRA4' : 'A4', () => CONST0) : {};
  if (width === '1') return rewrite.become(type, params('INIT'), { ...cell.pins, ...spare });
  const shared = Object.fromEntries(Object.entries(cell.pins).filter(([pin]) => /^[AW]/.test(pin)));
  for (let bit = 0; bit < Number(width); bit++) {
    const own = each('D O', (pin) => cell.pins[width === '8' ? `${pin}[${bit}]` : `${pin}${bit}`]);
    const pins = { ...shared, ...spare, ...own };
    if (bit === 0) rewrite.become(type, params('INIT_00'), pins);
    else rewrite.add(`${bit}`, type, params(`INIT_0${bit}`), pins);
  }
}

/** The dual-port element, with both ports on one address. */
function singlePort(rewrite: Rewrite, size: string): void {
  const { pins, params } = rewrite.cell;
  const renamed = Object.entries(pins).flatMap(([pin, net]) =>
    (pin.startsWith('ADR') ? [`R${pin}`, `W${pin}`] : [pin]).map((name) => [name, net] as const),
  );
  rewrite.become(`RAMD${size}`, params, Object.fromEntries(renamed));
}

export const MEMORY_RULES: Rules = [
  [/^(?!SRL16E$)SRLC?16E?(_1)?$/, shiftRegister],
  [/^CFGLUT5$/, reconfigurableLut],
  [/^(?=RAM16|.*X[248]|.*_1$)RAM(\d+)X(\d)([SD])(_1)?$/, lutRam],
  [/^RAMS(32|64E)$/, singlePort],
];

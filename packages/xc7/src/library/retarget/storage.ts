import { bitsParam, CONST0, CONST1, paramBits, type Cell } from '@weft/ir';
import { inputNet, isInverted, STORAGE } from '../library.ts';
import { MUX } from './logic.ts';
import type { Pins, Rewrite, Rules } from './rewrite.ts';

const OR = 0xen;

/** Whether a native flip-flop or latch states its INIT, and inverts nothing but its clock. */
export function isPlainStorage(cell: Cell): boolean {
  const reset = STORAGE.get(cell.type)?.reset ?? '';
  return 'INIT' in cell.params && !isInverted(cell, 'D') && !isInverted(cell, reset);
}

/** A slice has one asynchronous control, so two take an element each, and a latch recalls which came last. */
function setAndReset(rewrite: Rewrite, kind: string, params: Cell['params'], pins: Pins): void {
  const { CLR, PRE, Q, ...shared } = pins;
  const [cleared, preset, last] = ['C', 'P', 'LDC'].map((suffix) => rewrite.net(suffix));
  rewrite.add('C', `${kind}CE`, params, { ...shared, CLR, Q: cleared });
  rewrite.add('P', `${kind}PE`, params, { ...shared, PRE, Q: preset });
  rewrite.add('LDC', 'LDCE', { INIT: bitsParam(0, 1) }, { D: CONST1, G: PRE, GE: CONST1, CLR, Q: last });
  rewrite.becomeLut([cleared, preset, last], MUX, Q);
}

function storage(rewrite: Rewrite, kind: string, controls: string, negative = ''): void {
  const { cell } = rewrite;
  const [clock, enable] = kind === 'FD' ? ['C', 'CE'] : ['G', 'GE'];
  const init = paramBits(cell, 'INIT', /^[SP]$/.test(controls) ? 1n : 0n);
  const params: Record<string, string> = { INIT: bitsParam(init, 1) };
  if (isInverted(cell, clock) !== (negative !== '')) params[`IS_${clock}_INVERTED`] = bitsParam(1, 1);
  const pins = {
    [clock]: inputNet(cell, clock),
    [enable]: cell.pins[enable] ?? CONST1,
    D: rewrite.input('D'),
    Q: cell.pins.Q,
  };
  const control = (letter: string, pin: string): string =>
    controls.includes(letter) ? rewrite.input(pin) : CONST0;
  const [R, S, CLR, PRE] = [control('R', 'R'), control('S', 'S'), control('C', 'CLR'), control('P', 'PRE')];

  if (CLR !== CONST0 && PRE !== CONST0) setAndReset(rewrite, kind, params, { ...pins, CLR, PRE });
  else if (PRE !== CONST0 || controls === 'P') rewrite.become(`${kind}PE`, params, { ...pins, PRE });
  else if (kind === 'LD' || controls.includes('C')) rewrite.become(`${kind}CE`, params, { ...pins, CLR });
  else if (controls === 'S' || (R === CONST0 && S !== CONST0)) rewrite.become('FDSE', params, { ...pins, S });
  else if (S === CONST0) rewrite.become('FDRE', params, { ...pins, R });
  else {
    const CE = pins.CE === CONST1 ? CONST1 : rewrite.gate('CE', [pins.CE, S], OR);
    rewrite.become('FDRE', params, { ...pins, R, CE, D: rewrite.gate('D', [pins.D, S], OR) });
  }
}

export const STORAGE_RULES: Rules = [[/^([FL]D)([RSCP]*)E?(_1)?$/, storage]];

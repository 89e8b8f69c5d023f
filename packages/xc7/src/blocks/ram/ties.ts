import { bitsParam, CONST0, CONST1, type Cell } from '@weft/ir';
import { inputNet, isInverted } from '../../library/library.ts';
import { PRIMITIVES } from '../../library/primitives.ts';
import { isSignal, refuseParameter, word } from '../hard-cells.ts';
import { modeOf, SIDES } from './mode.ts';
import { CASCADES, INVERTIBLE, PORT_PINS } from './pins.ts';

/**
 * The same memory, with each input connected as the block needs it. A primitive ignores the pins that its mode
 * does not use, and the block does not.
 */
export function tied(cell: Cell): Cell {
  const mode = modeOf(cell);
  const [pins, params] = [{ ...cell.pins }, { ...cell.params }];
  for (const [pin, { direction }] of Object.entries(PRIMITIVES.get(cell.type)?.pins ?? {}))
    if (direction === 'in' && !CASCADES.has(pin)) pins[pin] = inputNet(cell, pin);
  const holdLow = (pin: string): void => void (pins[pin] = isInverted(cell, pin) ? CONST1 : CONST0);

  for (const side of SIDES) {
    const { read, write, writeMode, clocksRegister, extension } = mode[side];
    const { reset, registerEnable, registerReset, address, writeEnable } = PORT_PINS[side];
    // The output would have to hold still for a write that does not happen.
    const isIdle = pins[`${writeEnable}[0]`] === CONST0 || word(cell, 'RAM_MODE', ['TDP', 'SDP']) === 'SDP';
    if (read > 0 && write === 0 && writeMode === 'NO_CHANGE' && !isIdle)
      refuseParameter(cell, `WRITE_WIDTH_${side}`, 0, `with "NO_CHANGE" that needs ${writeEnable} tied low`);
    // A narrow port repeats its enables along the widest word.
    const bytes = Math.ceil(write / 9);
    const span = bytes && Math.max(bytes, 2 * mode.halves);
    for (let n = 0; `${writeEnable}[${n}]` in pins; n++)
      pins[`${writeEnable}[${n}]`] = n < span ? pins[`${writeEnable}[${n % bytes}]`] : CONST0;
    if (!clocksRegister) [registerEnable, registerReset].forEach(holdLow);
    if (side === 'B' && (mode.wideRead || mode.wideWrite)) holdLow(reset);
    if (mode.halves === 1) continue;

    // An odd bit goes to one half or the other, by its address.
    if (write === 1) pins[`DI${side}DI[1]`] = pins[`DI${side}DI[0]`];
    if (write === 9) pins[`DIP${side}DIP[1]`] = pins[`DIP${side}DIP[0]`];
    // A block on its own is set up as the upper one of a cascade, and always selected.
    if (extension === 'NONE') pins[`${address}[15]`] = CONST1;
    if (extension !== 'UPPER' || !isSignal(pins[`CASCADEIN${side}`])) delete pins[`CASCADEIN${side}`];
  }
  // As in Vivado, a zero on a pin with an inverter is an inverted one.
  for (const pin of INVERTIBLE.filter((name) => pins[name] === CONST0)) {
    pins[pin] = CONST1;
    params[`IS_${pin}_INVERTED`] = bitsParam(Number(!isInverted(cell, pin)), 1);
  }
  return { ...cell, pins, params };
}

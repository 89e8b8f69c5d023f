import type { Pins } from '../../../tests/support/design.ts';
import { packagePins } from '../../../tests/xc7/support/pins.ts';

/** Puts the clock on a pin that can drive a clock buffer, and the other bits side by side, bank after bank. */
export function generatePins(
  database: string,
  part: string,
  portBits: readonly string[],
  clock: string,
): Pins {
  const row = (site: string): number => Number(/Y(\d+)/.exec(site)?.[1]);
  const free = packagePins(part, database).sort((a, b) => a.bank - b.bank || row(a.site) - row(b.site));
  if (portBits.length > free.length)
    throw new Error(`${part} has ${free.length} pins, not ${portBits.length}`);
  const [clockPin] = free.splice(
    free.findIndex((pin) => /P_T\d_MRCC/.test(pin.function)),
    1,
  );
  const rest = portBits.filter((bit) => bit !== clock);
  return Object.fromEntries([[clock, clockPin.name], ...rest.map((bit, i) => [bit, free[i].name])]) as Pins;
}

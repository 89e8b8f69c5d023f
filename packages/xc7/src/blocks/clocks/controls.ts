// Inputs that have an inverter. One that is constant needs no route: it reads 1, which the inverter can turn to 0.

import { CONST0, CONST1, isConstant, type Cell } from '@weft/ir';
import { inputNet, isInverted } from '../../library/library.ts';

export interface Control {
  readonly net: string;
  readonly inverted: boolean;
}

export const HIGH: Control = { net: CONST1, inverted: false };
export const LOW: Control = { net: CONST0, inverted: false };

export const controlOf = (cell: Cell, pin: string): Control => ({
  net: inputNet(cell, pin),
  inverted: isInverted(cell, pin),
});

export const not = ({ net, inverted }: Control): Control => ({ net, inverted: !inverted });

/** Whether the site's inverter must be on. */
export const needsInverter = ({ net, inverted }: Control): boolean => inverted !== (net === CONST0);

/** What a site reads from `net` through its inverter, with constants folded. */
export function readControl(net: string | undefined = CONST1, inverted: boolean): Control {
  return isConstant(net) ? ((net === CONST1) !== inverted ? HIGH : LOW) : { net, inverted };
}

/** The pins and `IS_pin_INVERTED` parameters of a decoded cell. */
export function controlFields(controls: Readonly<Record<string, Control>>): Pick<Cell, 'pins' | 'params'> {
  const entries = Object.entries(controls);
  return {
    pins: Object.fromEntries(entries.map(([pin, { net }]) => [pin, net])),
    params: Object.fromEntries(
      entries.filter(([, { inverted }]) => inverted).map(([pin]) => [`IS_${pin}_INVERTED`, "1'h1"]),
    ),
  };
}

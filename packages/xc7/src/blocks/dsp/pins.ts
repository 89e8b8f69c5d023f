import { bitsParam, CONST0, CONST1, isConstant, paramBits, type Cell } from '@weft/ir';
import type { Layout } from '../../fabric/layout.ts';
import { inputNet } from '../../library/library.ts';
import { PRIMITIVES } from '../../library/primitives.ts';
import type { BlockWiring } from '../block.ts';
import { splitPin } from '../hard-cells.ts';
import { CASCADES, DSP_TYPE, INVERTIBLE } from './mode.ts';

export const dspPins = (direction: 'in' | 'out'): string[] =>
  Object.entries(PRIMITIVES.get(DSP_TYPE)?.pins ?? {}).flatMap(([pin, kind]) =>
    kind.direction === direction ? pin : [],
  );

export const sitePin = (pin: string): string => pin.replace(/[[\]]/g, '');

/** The pins of an invertible input, from bit 0. */
export const bitsOf = (bus: string): string[] =>
  INVERTIBLE[bus] ? Array.from({ length: INVERTIBLE[bus] }, (_, bit) => `${bus}[${bit}]`) : [bus];

/**
 * A constant on these needs no route: an idle input reads 1, and the inverter makes a zero of it. The other
 * invertible pins share their wires with routes that pass by, and take the tile's tie-offs instead.
 */
export const isSelfTied = (pin: string): boolean =>
  /^(CLK|CARRYIN|ALUMODE\[[01]\]|OPMODE\[[0-5]\])$/.test(pin);

/** The same slice, with its open inputs tied and no inverter behind a constant. */
export function tied(cell: Cell): Cell {
  const [pins, params] = [{ ...cell.pins }, { ...cell.params }];
  for (const pin of dspPins('in')) if (!CASCADES.has(splitPin(pin)[0])) pins[pin] = inputNet(cell, pin);
  for (const bus in INVERTIBLE) {
    const name = `IS_${bus}_INVERTED`;
    let inverted = Number(paramBits(cell, name));
    bitsOf(bus).forEach((pin, bit) => {
      if (!isConstant(pins[pin]) || !((inverted >> bit) & 1)) return;
      pins[pin] = pins[pin] === CONST0 ? CONST1 : CONST0;
      inverted ^= 1 << bit;
      params[name] = bitsParam(inverted, INVERTIBLE[bus] || 1);
    });
    if (inverted === 0) delete params[name];
  }
  return { ...cell, pins, params };
}

export function dspWiring(layout: Layout): BlockWiring {
  return {
    source: ({ cell, name }) => layout.chip.pinNode(layout.placeOf(cell).site, sitePin(name)),
    access({ cell, name, net }) {
      if (isConstant(net.name) && (isSelfTied(name) || CASCADES.has(splitPin(name)[0]))) return [];
      return [layout.access(layout.placeOf(cell).site, sitePin(name))];
    },
  };
}

// The logic tiles of a bitstream as cells.

import { bitsParam, CONST0, CONST1, type Cell } from '@weft/ir';
import { ASYNC, CARRY, REGISTER, ROW_BITS, SET } from '../bits/logic.ts';
import { CELLS_PER_TILE, logicSlot } from '../fabric/sites.ts';
import type { Configuration } from './configuration.ts';

export const netOfNode = (node: number): string => `node ${node}`;

/** The net that reaches an input, if a route does. */
export function netInto(configuration: Configuration, node: number): string | undefined {
  const root = configuration.root(node);
  return root === node ? undefined : netOfNode(root);
}

/** `registers` gives by slot a name for its register, which speeds the proof and serves in messages. */
export function decodeLogicTile(
  configuration: Configuration,
  x: number,
  y: number,
  registers: ReadonlyMap<string, string | undefined>,
): Cell[] {
  const { graph, image } = configuration;
  const input = (wire: string): string | undefined => netInto(configuration, graph.findNode(x, y, wire));
  const output = (wire: string): string => netOfNode(graph.findNode(x, y, wire));
  const cells: Cell[] = [];
  const add = (name: string, type: string, pins: Cell['pins'], params = {}): void =>
    void cells.push({ name, type, pins, params, properties: {} });

  for (let z = 0; z < CELLS_PER_TILE; z++) {
    const name = logicSlot(x, y, z);
    const bits = image.bitsOf(x, y, `LC_${z}`).map((bit) => configuration.bit(x, y, bit));
    const [I0, I1, I2, I3] = [0, 1, 2, 3].map((k) => input(`lutff_${z}/in_${k}`) ?? CONST0);
    if (!bits.includes(true)) continue;
    const table = ROW_BITS.reduce((sum, place, row) => sum | (Number(bits[place]) << row), 0);
    const [D, Q] = [`${name} D`, output(`lutff_${z}/out`)];
    add(
      `${name} LUT`,
      'SB_LUT4',
      { I0, I1, I2, I3, O: bits[REGISTER] ? D : Q },
      { LUT_INIT: bitsParam(table, 16) },
    );
    if (bits[CARRY]) {
      const fromBelow = (): string =>
        input('carry_in_mux') ?? (configuration.isOn(x, y, 'CarryInSet') ? CONST1 : CONST0);
      const CI = z > 0 ? output(`lutff_${z - 1}/cout`) : fromBelow();
      add(`${name} carry`, 'SB_CARRY', { I0: I1, I1: I2, CI, CO: output(`lutff_${z}/cout`) });
    }
    if (!bits[REGISTER]) continue;
    const [C = CONST0, E = CONST1, reset = CONST0] = ['clk', 'cen', 's_r'].map((wire) =>
      input(`lutff_global/${wire}`),
    );
    const pin = bits[SET] ? 'S' : 'R';
    const type = `SB_DFF${configuration.isOn(x, y, 'NegClk') ? 'N' : ''}E${bits[ASYNC] ? '' : 'S'}${pin}`;
    add(registers.get(name) ?? `${name} register`, type, { C, E, D, Q, [pin]: reset });
  }
  return cells;
}

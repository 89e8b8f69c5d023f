import { NO_DELAY, NONE, type PinAccess, type Wiring } from '@weft/device';
import { CONST0, isConstant, type Cell, type FlatPin } from '@weft/ir';
import type { Block } from '../chip/format.ts';
import { padKey, type Target } from '../chip/target.ts';
import { ioMode } from '../library/io.ts';
import { drivesGlobal, isPadPin } from '../library/kinds.ts';
import { lutNets } from '../library/library.ts';
import { sum } from '../timing/figures.ts';
import { logicCellDelays } from '../timing/logic-cell.ts';
import type { Graph } from './graph.ts';
import type { Layout } from './layout.ts';
import { isCarryNet, type Members } from './packs.ts';
import { CELLS_PER_TILE, type Slot } from './sites.ts';

const cellWires = (wire: string): string[] =>
  Array.from({ length: CELLS_PER_TILE }, (_, z) => `lutff_${z}/${wire}`);
const [OUT, CARRY_OUT] = [cellWires('out'), cellWires('cout')];
/** By physical input, then by logic cell. */
export const INPUT_WIRES = [0, 1, 2, 3].map((input) => cellWires(`in_${input}`));

const CONTROL_WIRES: Readonly<Record<string, string>> = {
  C: 'lutff_global/clk',
  E: 'lutff_global/cen',
  R: 'lutff_global/s_r',
  S: 'lutff_global/s_r',
  INPUT_CLK: 'io_global/inclk',
  OUTPUT_CLK: 'io_global/outclk',
  CLOCK_ENABLE: 'io_global/cen',
  LATCH_INPUT_VALUE: 'io_global/latch',
};

/** Where the chip data puts a pin of a hard block, if the pin has a wire. */
export function blockEntry(block: Block, pin: string): Block['entries'][string] | undefined {
  const output = /^PLLOUT(?:CORE|GLOBAL)(.?)$/.exec(pin);
  return block.entries[output ? `PLLOUT_${output[1] || 'A'}` : pin.replace(/\[(\d+)\]$/, '_$1')];
}

/** The global network that a pad can drive, or `NONE`. */
export function networkAt(target: Target, pad: readonly (number | string)[]): number {
  return target.chip.networks.findIndex((network) => padKey(network.pad) === padKey(pad));
}

/** The network that an output of a hard block drives. A PLL's takes the place of a pad's. */
export function blockNetwork(target: Target, block: Block, pin: string): number {
  const entry = blockEntry(block, pin) ?? [];
  return block.type === 'PLL' ? networkAt(target, entry) : Number(String(entry[2]).slice(-1));
}

export function networkOf(target: Target, pin: FlatPin, { kind, block, x, y, z }: Slot): number {
  if (block) return blockNetwork(target, block, pin.name);
  return kind === 'GB' ? z : networkAt(target, [x, y, z]);
}

/**
 * The physical inputs that may carry an operand. Two nets may change places. A lone one may not, since a route that
 * took both inputs would pass for sound, and the carry would read it twice.
 */
function operandInputs({ pins }: Cell, pin: string): number[] {
  const [a = CONST0, b = CONST0] = [pins.I0, pins.I1];
  return a !== b && !isConstant(a) && !isConstant(b) ? [2, 1] : [pin === 'I0' ? 1 : 2];
}

/** The physical inputs of a logic cell that may carry a net to its LUT, the fastest first. */
function inputsFor(net: string, { carry }: Members, fromCarry: boolean, takesCarry: boolean): number[] {
  if (fromCarry) return [3];
  if (carry?.pins.I0 === net) return operandInputs(carry, 'I0');
  if (carry?.pins.I1 === net) return operandInputs(carry, 'I1');
  // The carry reads inputs 1 and 2 whether or not they are routed.
  return (carry ? [3, 0] : [3, 2, 1, 0]).slice(takesCarry ? 1 : 0);
}

export function wiring(target: Target, graph: Graph, layout: Layout): Wiring {
  const { flat } = layout;
  const delays = logicCellDelays(target.figures);
  const throughLut = delays.toRegister.map((delay) => sum(delay, delays.lut));
  const at = (x: number, y: number, wire: string, { slow, fast } = NO_DELAY): PinAccess => ({
    node: graph.findNode(x, y, wire),
    slow,
    fast,
  });

  /** The wire of a pin that belongs to no logic cell. */
  const blockWire = ({ name }: FlatPin, { kind, x, y, z, block }: Slot): PinAccess | undefined => {
    if (kind === 'GB') return at(x, y, 'fabout');
    if (kind === 'IO')
      return at(x, y, CONTROL_WIRES[name] ?? `io_${z}/${name.replace('OUTPUT_ENABLE', 'OUT_ENB')}`);
    if (kind === 'RAM') {
      const wire = `ram/${name.replace(/\[(\d+)\]$/, '_$1').replace('CLKN', 'CLK')}`;
      return [at(x, y, wire), at(x, y + 1, wire)].find(({ node }) => node !== NONE);
    }
    const entry = block && blockEntry(block, name);
    return entry && at(entry[0], entry[1], name.startsWith('PLLOUT') ? `io_${entry[2]}/D_IN_0` : entry[2]);
  };

  const logicAccess = (pin: FlatPin, members: Members, { x, y, z }: Slot): PinAccess[] => {
    const { lut, carry, ff } = members;
    const net = pin.net.name;
    if (pin.cell === carry) {
      if (pin.name === 'CI') return z === 0 ? [at(x, y, 'carry_in_mux')] : [];
      return operandInputs(carry, pin.name).map((input) =>
        at(x, y, INPUT_WIRES[input][z], delays.toCarry[input]),
      );
    }
    if (pin.cell === ff && pin.name !== 'D') return [at(x, y, CONTROL_WIRES[pin.name])];
    const nets = lut ? lutNets(lut) : [net];
    if (pin.cell === ff ? lut : !nets.includes(net)) return [];
    const extra = lut ? (ff ? delays.toRegister : delays.toOutput) : throughLut;
    const takesCarry = nets.some((input) => isCarryNet(flat, input));
    return inputsFor(net, members, isCarryNet(flat, net), takesCarry).map((input) =>
      at(x, y, INPUT_WIRES[input][z], extra[input]),
    );
  };

  return {
    source(pin) {
      const { members, slot } = layout.find(pin.cell);
      const { x, y, z } = slot;
      if (slot.kind === 'LC') {
        if (pin.cell === members.lut && members.ff) return NONE;
        return graph.findNode(x, y, (pin.cell === members.carry ? CARRY_OUT : OUT)[z]);
      }
      if (isPadPin(pin)) return NONE;
      if (!drivesGlobal(pin)) return blockWire(pin, slot)?.node ?? NONE;
      return graph.findNode(1, 1, `glb_netwk_${networkOf(target, pin, slot)}`);
    },
    access(pin) {
      // The packer has given a driver to each constant that an open pin would not read.
      if (isConstant(pin.net.name)) return [];
      const { members, slot } = layout.find(pin.cell);
      if (slot.kind === 'LC') return logicAccess(pin, members, slot);
      if (isPadPin(pin) || (slot.kind === 'IO' && !ioMode(pin.cell, flat).inputs.has(pin.name))) return [];
      const wire = blockWire(pin, slot);
      return wire ? [wire] : [];
    },
  };
}

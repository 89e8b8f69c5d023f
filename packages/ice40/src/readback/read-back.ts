import { NONE, type BlockPin, type Device, type ReadBack } from '@weft/device';
import { CONST0, isConstant, pinName, tableOf, updateTable, type Cell, type Design } from '@weft/ir';
import type { Target } from '../chip/target.ts';
import type { Graph } from '../fabric/graph.ts';
import { Layout } from '../fabric/layout.ts';
import type { Sites } from '../fabric/sites.ts';
import { library } from '../library/library.ts';
import { Configuration } from './configuration.ts';
import { decodeLogicTile, netInto, netOfNode } from './logic.ts';
import { checkSettings } from './settings.ts';

/** Bits do not say which primitive stands on a pad or a hard block, so the design does. Its nets come from the bits. */
function pinsOfBlocks(
  blocks: readonly Cell[],
  layout: Layout,
  device: Device,
  bits: Configuration,
): BlockPin[] {
  const wiring = device.wiring(layout.design);
  return blocks
    .flatMap(({ name }) => layout.flat.pinsOf(name))
    .flatMap((pin) => {
      const isOutput = pin.direction === 'out';
      const node = isOutput ? wiring.source(pin) : (wiring.access(pin)[0]?.node ?? NONE);
      if (node === NONE) return [];
      const net = isOutput ? netOfNode(node) : netInto(bits, node);
      if (net === undefined) bits.faults.push(`No route reaches '${pinName(pin)}'.`);
      return { name: pinName(pin), isOutput, nets: [pin.net.name, net] as const };
    });
}

export function readBack(target: Target, device: Device, design: Design, bytes: Uint8Array): ReadBack {
  const bits = new Configuration(target.chip, device.graph as Graph, bytes);
  const layout = new Layout(device.geometry as Sites, design);
  const blocks = [...layout.slots.keys()].flatMap(({ cell }) => cell ?? []);
  const registers = new Map([...layout.slots].map(([{ ff }, { name }]) => [name, ff?.name]));
  const cells = target.tilesOf('logic').flatMap(([x, y]) => decodeLogicTile(bits, x, y, registers));
  const pins = pinsOfBlocks(blocks, layout, device, bits);
  checkSettings(bits, target, layout);
  bits.findStrays();

  const driven = new Set(pins.flatMap(({ isOutput, nets: [, net] }) => (isOutput && net) || []));
  for (const { type, pins: nets } of cells)
    for (const pin in nets) if (library.direction(type, pin) === 'out') driven.add(nets[pin]);
  // A logic cell with no bit set has no cell here, and drives a zero.
  const settle = (net = CONST0): string => (driven.has(net) || isConstant(net) ? net : CONST0);
  const settled = cells.map((cell) => ({
    ...cell,
    pins: Object.fromEntries(Object.entries(cell.pins).map(([pin, net]) => [pin, settle(net)])),
  }));
  const nets = [...driven].map((name) => ({ name, aliases: [], properties: {} }));
  const { netlist } = design;
  return {
    logic: [
      {
        ...netlist,
        cells: updateTable(
          netlist.cells,
          [],
          blocks.map(({ name }) => name),
        ),
      },
      { cells: tableOf(settled), nets: tableOf(nets), ports: tableOf([]), instances: tableOf([]) },
    ],
    pins: pins.map((pin) => ({ ...pin, nets: [pin.nets[0], settle(pin.nets[1])] })),
    faults: bits.faults,
  };
}

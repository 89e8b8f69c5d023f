import { NONE, type Bitstream } from '@weft/device';
import { rows } from '@weft/ir';
import { globalDrivers } from '../buffers/clocks.ts';
import type { Target } from '../chip/target.ts';
import type { Graph } from '../fabric/graph.ts';
import type { Layout } from '../fabric/layout.ts';
import { networkOf } from '../fabric/wiring.ts';
import { encodeBlock, encodeRam, encodeSideTiles } from './blocks.ts';
import { serialise } from './file.ts';
import { Image } from './image.ts';
import { encodeLogic, type Reached } from './logic.ts';
import { Pads } from './pads.ts';

function encodeRoutes(image: Image, graph: Graph, { design }: Layout, width: number): void {
  for (const { pips } of rows(design.routes)) {
    for (const pip of pips) {
      const tile = graph.pipTile(pip);
      const bits = graph.pipBits(pip);
      for (let i = 0; i < bits.length; i++) image.setBit(tile % width, Math.floor(tile / width), bits[i]);
    }
  }
}

function encodeNetworks(image: Image, target: Target, layout: Layout): void {
  const { networks, columnBuffers, width } = target.chip;
  for (const pin of globalDrivers(layout.flat.nets)) {
    const { slot } = layout.find(pin.cell);
    const network = networkOf(target, pin, slot);
    if (slot.kind !== 'GB') image.setSpareBit(networks[network].padBit);
    for (const tile of columnBuffers)
      image.set(tile % width, Math.floor(tile / width), `ColBufCtrl.glb_netwk_${network}`);
  }
}

export function encode(target: Target, graph: Graph, layout: Layout, nodes: Int32Array): Bitstream {
  const { chip } = target;
  const { flat } = layout;
  const image = new Image(chip);
  const pads = new Pads(chip, image, flat);
  const reached: Reached = (cell, pin) => nodes[flat.pin(cell.name, pin)?.index ?? NONE] ?? NONE;
  const placed = [...layout.slots];

  for (const [{ cell }, { kind, block }] of placed)
    if (cell && block && kind === 'PLL') pads.addPll(cell, block);
  for (const [members, slot] of placed) {
    if (!members.cell) encodeLogic(image, graph, members, slot, reached);
    else if (slot.kind === 'IO') pads.addCell(members.cell, slot);
    else if (slot.kind === 'RAM') encodeRam(image, graph, members.cell, slot);
    else if (slot.block) encodeBlock(image, members.cell, slot.block);
  }
  pads.finish();

  // The 1K's power bit is active low.
  const rams = placed.map(([, slot]) => slot).filter(({ kind }) => kind === 'RAM');
  for (const [x, y] of target.tilesOf('ramb'))
    image.set(
      x,
      y,
      'RamConfig.PowerUp',
      rams.some((ram) => ram.x === x && ram.y === y) !== (chip.die === '1k'),
    );
  encodeSideTiles(
    image,
    chip,
    placed.flatMap(([, slot]) => slot.block ?? []),
  );
  encodeNetworks(image, target, layout);
  encodeRoutes(image, graph, layout, chip.width);
  return { extension: '.bin', bytes: serialise(image) };
}

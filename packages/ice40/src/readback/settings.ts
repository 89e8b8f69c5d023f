// Holds the bits outside the logic tiles and the routes against what the design's cells ask for.

import { paramBits, paramInt, type Cell } from '@weft/ir';
import { encodeSideTiles, settingsOf } from '../bits/blocks.ts';
import { Image } from '../bits/image.ts';
import { Pads } from '../bits/pads.ts';
import { globalDrivers } from '../buffers/clocks.ts';
import type { Block } from '../chip/format.ts';
import type { Target } from '../chip/target.ts';
import type { Layout } from '../fabric/layout.ts';
import type { Slot } from '../fabric/sites.ts';
import { networkOf } from '../fabric/wiring.ts';
import type { Configuration } from './configuration.ts';

type Value = number | bigint | boolean;

function expect({ faults }: Configuration, what: string, found: Value, wanted: Value): void {
  const shown = (value: Value): string => `0x${BigInt(value).toString(16)}`;
  if (BigInt(found) !== BigInt(wanted))
    faults.push(`${what} is ${shown(found)} in the bits, not ${shown(wanted)}.`);
}

function checkRam(bits: Configuration, cell: Cell, { x, y }: Slot): void {
  const [writeLow, writeHigh, readLow, readHigh] = [0, 1, 2, 3].map((k) =>
    Number(bits.isOn(x, y + 1, `RamConfig.CBIT_${k}`)),
  );
  expect(bits, `WRITE_MODE of '${cell.name}'`, writeLow + 2 * writeHigh, paramInt(cell, 'WRITE_MODE'));
  expect(bits, `READ_MODE of '${cell.name}'`, readLow + 2 * readHigh, paramInt(cell, 'READ_MODE'));
  for (const clock of ['RCLK', 'WCLK']) {
    const row = bits.graph.findNode(x, y, `ram/${clock}`) < 0 ? y + 1 : y;
    const isFalling = cell.type.includes(`N${clock[0]}`);
    expect(bits, `The inversion of ${clock} of '${cell.name}'`, bits.isOn(x, row, 'NegClk'), isFalling);
  }
  for (let line = 0; line < 16; line++) {
    const name = `INIT_${line.toString(16).toUpperCase()}`;
    const words = Array.from({ length: 16 }, (_, word) => bits.image.ramWord(x, y, 16 * line + 15 - word));
    const found = BigInt(`0x${Buffer.concat(words).toString('hex')}`);
    expect(bits, `${name} of '${cell.name}'`, found, BigInt.asUintN(256, paramBits(cell, name)));
  }
}

function checkBlock(bits: Configuration, cell: Cell, block: Block): void {
  const { type, entries } = block;
  for (const [name, wanted] of Object.entries(settingsOf(cell, block))) {
    let found = 0;
    for (let bit = 0; ; bit++) {
      const entry = entries[`${name}_${bit}`] ?? (bit === 0 ? entries[name] : undefined);
      if (!entry) break;
      found +=
        Number(bits.isOn(entry[0], entry[1], `${type === 'PLL' ? 'PLL' : 'IpConfig'}.${entry[2]}`)) << bit;
    }
    expect(bits, `${name} of '${cell.name}'`, found, wanted);
  }
}

function checkNetworks(bits: Configuration, target: Target, layout: Layout): void {
  const { networks, columnBuffers, width } = target.chip;
  for (const pin of globalDrivers(layout.flat.nets)) {
    const { slot } = layout.find(pin.cell);
    const network = networkOf(target, pin, slot);
    const fromPad = bits.bitAt(bits.image.placeInBank(...networks[network].padBit));
    expect(bits, `The choice of the pad for global network ${network}`, fromPad, slot.kind !== 'GB');
    const isOn = (tile: number): boolean =>
      bits.isOn(tile % width, Math.floor(tile / width), `ColBufCtrl.glb_netwk_${network}`);
    expect(
      bits,
      `The count of column buffers of network ${network}`,
      columnBuffers.filter(isOn).length,
      columnBuffers.length,
    );
  }
}

/** The rules for pads and side tiles have no second source, so their bits are set again and compared. */
function checkEdges(bits: Configuration, { chip }: Target, { flat, slots }: Layout): void {
  const wanted = new Image(chip);
  const pads = new Pads(chip, wanted, flat);
  for (const [{ cell }, { kind, block }] of slots)
    if (cell && block && kind === 'PLL') pads.addPll(cell, block);
  for (const [{ cell }, slot] of slots) if (cell && slot.kind === 'IO') pads.addCell(cell, slot);
  pads.finish();
  encodeSideTiles(
    wanted,
    chip,
    [...slots.values()].flatMap(({ block }) => block ?? []),
  );
  chip.tiles.forEach((kind, tile) => {
    if (kind === '' || kind === 'logic' || kind.startsWith('ram')) return;
    const [x, y] = [tile % chip.width, Math.floor(tile / chip.width)];
    for (const [name, places] of Object.entries(chip.settings[kind])) {
      if (!/^(IOB_|IoCtrl|NegClk|LC_|Cascade)/.test(name)) continue;
      const differs = places.some((bit) => bits.bit(x, y, bit) !== wanted.isSetAt(wanted.placeOf(x, y, bit)));
      if (differs) bits.faults.push(`${name} of tile X${x}Y${y} is not as its cells ask.`);
    }
  });
}

export function checkSettings(bits: Configuration, target: Target, layout: Layout): void {
  const rams = new Set<string>();
  for (const [{ cell }, slot] of layout.slots) {
    if (cell && slot.block) checkBlock(bits, cell, slot.block);
    if (!cell || slot.kind !== 'RAM') continue;
    checkRam(bits, cell, slot);
    rams.add(`${slot.x},${slot.y}`);
  }
  for (const [x, y] of target.tilesOf('ramb')) {
    const isPowered = bits.isOn(x, y, 'RamConfig.PowerUp') !== (target.chip.die === '1k');
    expect(bits, `The power of the RAM at X${x}Y${y}`, isPowered, rams.has(`${x},${y}`));
  }
  checkNetworks(bits, target, layout);
  checkEdges(bits, target, layout);
}

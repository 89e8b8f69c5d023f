import type { Tile } from '../chip/tiles.ts';
import type { Features } from './features.ts';
import type { Frames } from './frames.ts';

/** Bits of the configuration memory that the running design can write. */
export interface Memory {
  readonly tile: Tile;
  /** Such as `SLICEM_X0.ALUT` or `RAMB18_Y1`. */
  readonly unit: string;
  /** The features that hold its data, then its parity, each in order. */
  readonly data: readonly string[];
  readonly parity: readonly string[];
}

const rowNames = (prefix: string, count: number): string[] =>
  Array.from({ length: count }, (_, row) => prefix + row.toString(16).toUpperCase().padStart(2, '0'));

/** The LUT RAMs, shift registers and block RAMs that are in use. */
export function memoriesOf({ byTile }: Features): Memory[] {
  const memories: Memory[] = [];
  for (const [tile, values] of byTile) {
    if (!/^(CLBLM|BRAM)_[LR]$/.test(tile.type.name)) continue;
    const units = [...values.keys()].flatMap(
      (name) =>
        /^(SLICEM_X0\.[A-D]LUT(?=\.(RAM|SRL)$)|RAMB18_Y[01](?=\.(IN_USE|INITP?_[\dA-F]{2})$))/.exec(
          name,
        )?.[1] ?? [],
    );
    for (const unit of [...new Set(units)].sort()) {
      if (unit.endsWith('LUT')) memories.push({ tile, unit, data: [`${unit}.INIT`], parity: [] });
      else
        memories.push({
          tile,
          unit,
          data: rowNames(`${unit}.INIT_`, 64),
          parity: rowNames(`${unit}.INITP_`, 8),
        });
    }
  }
  return memories;
}

/** Where each bit of the features lies, in their order. */
export function placesOf(frames: Frames, tile: Tile, names: readonly string[]): number[] {
  const [table, locate] = [tile.type.features(), frames.locator(tile)];
  const places: number[] = [];
  for (const name of names) {
    const { row = 0, width = 0 } = table.byName.get(name) ?? {};
    for (let at = table.start[row]; at < table.start[row + width]; at++) places.push(locate(table.bits[at]));
  }
  return places;
}

/** Ones where the memories lie, laid out as the frames are. */
export function maskOf(frames: Frames, memories: readonly Memory[]): Uint32Array {
  const mask = new Uint32Array(frames.words.length);
  for (const { tile, data, parity } of memories)
    for (const place of placesOf(frames, tile, [...data, ...parity])) mask[place >>> 5] |= 1 << (place & 31);
  return mask;
}

// The logic location file: where a readback finds the state of each register and memory.

import type { Site, Tile } from '../chip/tiles.ts';
import type { Layout } from '../fabric/layout.ts';
import { LETTERS } from '../slice/slice.ts';
import { placedSlices } from '../slice/slices.ts';
import { FRAME_WORDS, type Frames } from './frames.ts';
import { placesOf, type Memory } from './memories.ts';

const FRAME_BITS = 32 * FRAME_WORDS;

const HEADER = `Revision 3
; Created by Weft
; Each line gives a bit's place in the readback data, its frame's address, and its place in that frame.
; Block= names its site. Latch= names a register, whose output is Net=. Ram= names a memory and its bit.
`;

type Located = readonly [place: number, text: string];

const unitOf = ({ type, local }: Site): string => `${type}_${local.slice(0, 2)}`;

/** A capture copies each register's state over the bit that holds its initial value. */
function registers(layout: Layout, frames: Frames): Located[] {
  return [...placedSlices(layout).bySite].flatMap(([site, { quarters }]) =>
    quarters.flatMap(({ ff, ff5 }, quarter) =>
      [ff, ff5].flatMap((cell, isSecond): Located[] => {
        if (!cell) return [];
        const letter = LETTERS[quarter];
        const [bel, latch] = isSecond ? [`${letter}5FF`, `${letter}5FF.Q`] : [`${letter}FF`, `${letter}Q`];
        const [place] = placesOf(frames, site.tile, [`${unitOf(site)}.${bel}.ZINI`]);
        return [[place, `Block=${site.name} Latch=${latch} Net=${cell.pins.Q ?? cell.name}`]];
      }),
    ),
  );
}

function memory(
  frames: Frames,
  { tile, unit, data, parity }: Memory,
  wholeRams: ReadonlySet<Tile>,
): Located[] {
  const [slice, lut] = unit.split('.');
  if (lut) {
    const name = tile.sites.find((site) => unitOf(site) === slice)?.name;
    return placesOf(frames, tile, data).map((place, bit) => [place, `Block=${name} Ram=${lut[0]}:${bit}`]);
  }
  // The bits are numbered as in the whole RAMB36, where those of the two halves alternate.
  const half = Number(unit.at(-1));
  const named = (prefix: string): Site[] => tile.sites.filter(({ name }) => name.startsWith(prefix));
  const { name } = wholeRams.has(tile) ? named('RAMB36')[0] : named('RAMB18')[half];
  return Object.entries({ BIT: data, PARBIT: parity }).flatMap(([kind, names]) =>
    placesOf(frames, tile, names).map((place, i): Located => [
      place,
      `Block=${name} Ram=B:${kind}${2 * i + half}`,
    ]),
  );
}

export function logicLocations(layout: Layout, frames: Frames, memories: readonly Memory[]): Buffer {
  const wholeRams = new Set(
    layout.packs.flatMap(({ site, cells }) =>
      Object.values(cells).some((cell) => /^(RAMB|FIFO)36/.test(cell?.type ?? '')) ? site.tile : [],
    ),
  );
  const located = [
    registers(layout, frames),
    ...memories.map((one) => memory(frames, one, wholeRams)),
  ].flat();
  located.sort(([a], [b]) => a - b);
  // The block RAMs of a large part have more lines than one string can hold.
  const chunks = [Buffer.from(HEADER)];
  for (let at = 0; at < located.length; at += FRAME_BITS) {
    const lines = located.slice(at, at + FRAME_BITS).map(([place, text]) => {
      const address = (frames.addresses[Math.floor(place / FRAME_BITS)] ?? 0).toString(16).padStart(8, '0');
      return `Bit ${String(place).padStart(8)} 0x${address} ${String(place % FRAME_BITS).padStart(6)} ${text}\n`;
    });
    chunks.push(Buffer.from(lines.join('')));
  }
  return Buffer.concat(chunks);
}

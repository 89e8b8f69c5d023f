import { bitOf, busOf, frameOf, isClear, type Feature } from '../chip/feature-table.ts';
import { windowOf, type Tile, type TileType } from '../chip/tiles.ts';
import { Features } from './features.ts';
import { FRAME_WORDS, type Frames } from './frames.ts';

export interface FrameBit {
  readonly address: number;
  readonly word: number;
  readonly bit: number;
}

export interface Decoding {
  /** Those with a set bit. `Frames.has` answers for one that consists only of cleared bits. */
  readonly features: Features;
  /** The set bits that belong to no feature that is on. */
  readonly unexplained: readonly FrameBit[];
}

/** The rows of a type's features, chained by the first bit that each sets. */
interface RowIndex {
  /** By `keyOf`: one more than the first row, or 0. */
  readonly first: Int32Array;
  readonly next: Int32Array;
  readonly owner: readonly Feature[];
}

/** No window has more than 128 frames, and a block RAM's has 10 words. */
const FRAME_BITS = 32 * FRAME_WORDS;
const keyOf = (bus: number, frame: number, bit: number): number => (128 * bus + frame) * FRAME_BITS + bit;

const indexes = new WeakMap<TileType, RowIndex>();

function indexRows(type: TileType): RowIndex {
  const { byName, start, bits } = type.features();
  const owner = [...byName.values()].flatMap((feature) => new Array<Feature>(feature.width).fill(feature));
  const keys = owner.map((_, row) => {
    let at = start[row];
    while (at < start[row + 1] && isClear(bits[at])) at++;
    return at < start[row + 1] ? keyOf(busOf(bits[at]), frameOf(bits[at]), bitOf(bits[at])) : -1;
  });
  const first = new Int32Array(keys.reduce((a, b) => Math.max(a, b), -1) + 1);
  const next = new Int32Array(owner.length);
  keys.forEach((key, row) => {
    if (key >= 0) [next[row], first[key]] = [first[key], row + 1];
  });
  const index = { first, next, owner };
  indexes.set(type, index);
  return index;
}

/** Visits only the set bits, so an empty tile costs a glance at its words. */
function decodeTile(frames: Frames, tile: Tile, features: Features, explained: Uint32Array): void {
  const { words } = frames;
  let locate: ((packed: number) => number) | undefined;
  const values = new Map<Feature, bigint>();
  const tryRows = (key: number): void => {
    const { first, next, owner } = indexes.get(tile.type) ?? indexRows(tile.type);
    const { start, bits } = tile.type.features();
    locate ??= frames.locator(tile);
    for (let row = (first[key] ?? 0) - 1; row >= 0; row = next[row] - 1) {
      const end = start[row + 1];
      let at = start[row];
      while (at < end && frames.bit(locate(bits[at])) !== isClear(bits[at])) at++;
      if (at < end) continue;
      for (at = start[row]; at < end; at++) {
        const place = locate(bits[at]);
        if (!isClear(bits[at])) explained[place >>> 5] |= 1 << (place & 31);
      }
      const feature = owner[row];
      values.set(feature, (values.get(feature) ?? 0n) | (1n << BigInt(row - feature.row)));
    }
  };
  for (let bus = 0; bus < 2; bus++) {
    const window = windowOf(frames.chip.arrays, tile.index, bus);
    const firstFrame = window.frames > 0 ? frames.frameAt.get(window.address) : undefined;
    if (firstFrame === undefined) continue;
    for (let frame = 0; frame < window.frames; frame++) {
      const origin = (firstFrame + frame) * FRAME_WORDS + window.offset;
      for (let word = 0; word < window.words; word++)
        for (let set = words[origin + word] | 0; set !== 0; set &= set - 1)
          tryRows(keyOf(bus, frame, 32 * word + 31 - Math.clz32(set & -set)));
    }
  }
  for (const [{ name }, value] of values) features.set(tile, name, value);
}

/** The frames must have their ECC bits cleared. */
export function decodeFrames(frames: Frames): Decoding {
  const features = new Features();
  const { words, addresses } = frames;
  const explained = new Uint32Array(words.length);
  for (const tile of frames.chip.tiles) decodeTile(frames, tile, features, explained);
  const unexplained: FrameBit[] = [];
  for (let at = 0; at < words.length; at++) {
    for (let left = words[at] & ~explained[at]; left !== 0; left &= left - 1) {
      const address = addresses[Math.floor(at / FRAME_WORDS)] ?? -1;
      unexplained.push({ address, word: at % FRAME_WORDS, bit: 31 - Math.clz32(left & -left) });
    }
  }
  return { features, unexplained };
}

import { FRAME_WORDS, type Frames } from './frames.ts';
import type { PacketWriter } from './packets.ts';

/** The top bits of an address are its bus, half and row. */
const rowOf = (address: number): number => address >>> 17;
const isBlockRam = (address: number): boolean => address >>> 23 === 1;

/** By frame: all the frames of its row that equal it. Each row has its own buffer, so no copy can leave one. */
function findEquals({ words, addresses }: Pick<Frames, 'words' | 'addresses'>): (number[] | undefined)[] {
  const bytes = Buffer.from(words.buffer, words.byteOffset, words.byteLength);
  const groups = new Map<string, number[]>();
  return addresses.map((address, frame) => {
    if (address === undefined) return undefined;
    const [start, end] = [frame, frame + 1].map((index) => 4 * FRAME_WORDS * index);
    const key = `${rowOf(address)} ${bytes.toString('latin1', start, end)}`;
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(frame);
    return group;
  });
}

/** Sends each distinct frame of a row once, and copies it to the others with multi-frame writes. */
export function writeCompressed(out: PacketWriter, frames: Pick<Frames, 'words' | 'addresses'>): void {
  const { words, addresses } = frames;
  const equals = findEquals(frames);
  const copied = new Set<number>();
  const copy = (frame: number, length: number): void => {
    out.write('MFWR', new Uint32Array(length)).wait(isBlockRam(addresses[frame] ?? 0) ? 8 : 0);
    copied.add(frame);
  };
  for (let first = 0; first < addresses.length; first++) {
    const address = addresses[first];
    if (address === undefined || copied.has(first)) continue;
    let last = first;
    while (last < addresses.length - 1 && (equals[last]?.length ?? 1) === 1) last++;
    const data = words.slice(first * FRAME_WORDS, (last + 1) * FRAME_WORDS);
    // The last frame of a write stays in the buffer. It is either copied from there, or only pushes the others on.
    const [, ...others] = copied.has(last) ? [] : (equals[last] ?? []);
    if (others.length === 0) data.fill(0, -FRAME_WORDS);
    if (first === 0) out.write('FAR', address).command('WCFG').wait(1);
    else out.command('WCFG').wait(1).write('FAR', address).wait(1);
    out.write('FDRI', data);
    if (others.length > 0) {
      out.command('MFW').wait(12);
      copy(last, 8);
    }
    for (const frame of others) {
      out.write('FAR', addresses[frame] ?? 0);
      copy(frame, 4);
    }
    first = last;
  }
}

import { FRAME_WORDS } from './frames.ts';

/** Each frame keeps a Hamming code of itself in the low bits of its middle word. */
export const ECC_WORD = 50;
export const ECC_MASK = 0x1fff;

/** The code of the frame that starts at `start`. Bits that `changing` marks are left out. */
export function frameEcc(words: Uint32Array, start: number, changing?: Uint32Array): number {
  let code = 0;
  for (let word = 0; word < FRAME_WORDS; word++) {
    let bits = words[start + word] | 0;
    if (bits === 0) continue;
    if (changing) bits &= ~changing[start + word];
    if (word === ECC_WORD) bits &= ~ECC_MASK;
    // The numbering skips the powers of two, which belong to the code's own bits.
    const base = 32 * word + (word > 37 ? 0x1360 : word > 6 ? 0x1340 : 0x1320);
    for (; bits !== 0; bits &= bits - 1) code ^= base + 31 - Math.clz32(bits & -bits);
  }
  let parity = code & 0xfff;
  for (const shift of [8, 4, 2, 1]) parity ^= parity >> shift;
  return code ^ ((parity & 1) << 12);
}

export function addEcc(words: Uint32Array, changing?: Uint32Array): void {
  for (let start = 0; start < words.length; start += FRAME_WORDS)
    words[start + ECC_WORD] = (words[start + ECC_WORD] & ~ECC_MASK) | frameEcc(words, start, changing);
}

export function clearEcc(words: Uint32Array): void {
  for (let at = ECC_WORD; at < words.length; at += FRAME_WORDS) words[at] &= ~ECC_MASK;
}

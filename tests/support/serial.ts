/** The level of an 8N1 line in each clock cycle while it sends the bytes back to back. */
export function serialLevels(bytes: Iterable<number>, cyclesPerBit: number): number[] {
  return [...bytes]
    .flatMap((byte) => [0, ...Array.from({ length: 8 }, (_, i) => (byte >> i) & 1), 1])
    .flatMap((level) => Array<number>(cyclesPerBit).fill(level));
}

/** The whole bytes on an 8N1 line, given its level in each clock cycle. */
export function serialBytes(levels: readonly string[], cyclesPerBit: number): Buffer {
  const bytes: number[] = [];
  for (let start = 0; start + 10 * cyclesPerBit <= levels.length; start++) {
    if (levels[start] === '1') continue;
    const middle = start + (cyclesPerBit >> 1);
    const frame = Array.from({ length: 10 }, (_, i) => levels[middle + i * cyclesPerBit]);
    if (!/^0[01]{8}1$/.test(frame.join(''))) throw new Error(`Bad frame ${frame.join('')} at cycle ${start}`);
    bytes.push(parseInt(frame.slice(1, 9).reverse().join(''), 2));
    start = middle + 9 * cyclesPerBit;
  }
  return Buffer.from(bytes);
}

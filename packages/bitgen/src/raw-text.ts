import type { Design } from '@weft/ir';

const LINE_BYTES = 4;

/** For a family with no layout of its own: a header of names and values, then the bits, 32 to a line. */
export function rawText({ top, part }: Design, bytes: Uint8Array): string {
  const lines = [
    'Weft ASCII Bitstream',
    `Design name:\t${top}`,
    `Part:\t${part}`,
    `Bits:\t${8 * bytes.length}`,
  ];
  for (let at = 0; at < bytes.length; at += LINE_BYTES)
    lines.push(
      Array.from(bytes.subarray(at, at + LINE_BYTES), (byte) => byte.toString(2).padStart(8, '0')).join(''),
    );
  return `${lines.join('\n')}\n`;
}

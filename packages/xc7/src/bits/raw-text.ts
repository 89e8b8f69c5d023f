import type { BitHeader } from './header.ts';

const WORD_BITS = 32;

/** As C's `asctime` has it: `Thu Jan  1 00:00:00 1970`. */
export function longDate(date: Date): string {
  const [weekday, day, month, year, time] = date.toUTCString().split(/,? /);
  return `${weekday} ${month} ${day.replace(/^0/, ' ')} ${time} ${year}`;
}

/** An `.rbt` file. Programs that read one look for its first line, and count the others. */
export function rawText({ design, part }: BitHeader, series: string, date: Date, data: Uint8Array): Buffer {
  const fields = {
    'Design name': design,
    Architecture: series,
    Part: part,
    Date: longDate(date),
    Bits: 8 * data.length,
  };
  const lines = Object.entries(fields).map(([name, value]) => `${`${name}:`.padEnd(13)}\t${value}\n`);
  const bits = Buffer.alloc((data.length / 4) * (WORD_BITS + 1), '\n');
  for (let bit = 0; bit < 8 * data.length; bit++)
    bits[bit + Math.floor(bit / WORD_BITS)] = 0x30 + ((data[bit >>> 3] >> (7 - (bit & 7))) & 1);
  return Buffer.concat([Buffer.from(`Xilinx ASCII Bitstream\nCreated by Weft\n${lines.join('')}`), bits]);
}

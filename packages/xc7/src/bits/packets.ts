// The language of the configuration logic, from chapter 5 of UG470.

export const SYNC = 0xaa995566;
export const NOOP = 0x20000000;

export const REGISTER = {
  CRC: 0,
  FAR: 1,
  FDRI: 2,
  CMD: 4,
  CTL0: 5,
  MASK: 6,
  COR0: 9,
  MFWR: 10,
  CBC: 11,
  IDCODE: 12,
  AXSS: 13,
  COR1: 14,
  WBSTAR: 16,
  TIMER: 17,
  RBCRC: 19,
  CTL1: 24,
  BSPI: 31,
} as const;
export type RegisterName = keyof typeof REGISTER;

export const COMMAND = {
  NULL: 0,
  WCFG: 1,
  MFW: 2,
  LFRM: 3,
  START: 5,
  RCRC: 7,
  SWITCH: 9,
  GRESTORE: 10,
  DESYNC: 13,
  IPROG: 15,
  BSPI_READ: 18,
  FALL_EDGE: 19,
} as const;

/** The longest packet of type 1. */
const SHORT_PACKET = 0x7ff;
const OUTSIDE_CRC = [15, 18, 20, 21, 22];

function shifted(value: number, bits: number): number {
  for (let bit = 0; bit < bits; bit++) value = (value >>> 1) ^ (value & 1 ? 0x82f63b78 : 0);
  return value;
}

let crcTable: Int32Array | undefined;

/** The CRC-32C of words, each followed by the five bits of its register's address. */
export function crcAfter(crc: number, register: number, words: ArrayLike<number>): number {
  if (OUTSIDE_CRC.includes(register)) return crc;
  const table = (crcTable ??= new Int32Array(1024).map((_, i) => shifted((i & 255) << (8 * (i >> 8)), 37)));
  const address = shifted(register, 5);
  let sum = crc | 0;
  for (let i = 0; i < words.length; i++) {
    const mixed = sum ^ words[i];
    sum =
      table[mixed & 255] ^
      table[256 | ((mixed >>> 8) & 255)] ^
      table[512 | ((mixed >>> 16) & 255)] ^
      table[768 | (mixed >>> 24)] ^
      address;
  }
  return sum >>> 0;
}

/** Gathers packets, and keeps the CRC as the device will. */
export class PacketWriter {
  private readonly chunks: ArrayLike<number>[] = [];
  private crc = 0;
  /** In words. */
  length = 0;

  raw(words: ArrayLike<number>): this {
    this.chunks.push(words);
    this.length += words.length;
    return this;
  }

  wait(count: number): this {
    return this.raw(new Array<number>(count).fill(NOOP));
  }

  write(name: RegisterName, data: number | ArrayLike<number>): this {
    const words = typeof data === 'number' ? [data] : data;
    const header = 0x30000000 | (REGISTER[name] << 13);
    this.crc = crcAfter(this.crc, REGISTER[name], words);
    const { length } = words;
    return this.raw(length > SHORT_PACKET ? [header, 0x50000000 | length] : [header | length]).raw(words);
  }

  /** A control register changes only where the mask has ones. */
  writeMasked(name: 'CTL0' | 'CTL1', mask: number, value: number): this {
    return this.write('MASK', mask).write(name, value);
  }

  command(name: keyof typeof COMMAND): this {
    this.write('CMD', COMMAND[name]);
    if (name === 'RCRC') this.crc = 0;
    return this;
  }

  checkCrc(): this {
    this.write('CRC', this.crc);
    this.crc = 0;
    return this;
  }

  bytes(): Buffer {
    const words = new Uint32Array(this.length);
    let at = 0;
    for (const chunk of this.chunks) {
      words.set(chunk, at);
      at += chunk.length;
    }
    return Buffer.from(words.buffer).swap32();
  }
}

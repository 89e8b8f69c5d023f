import { fail } from '../errors.ts';
import { checkStringLength } from '../limits.ts';
import { decode, encode } from './encodings.ts';

/** Where a channel's bytes come from and go to. A device has only the methods that it supports. */
export interface Device {
  /** Returns no bytes at the end. */
  read?(): Buffer;
  write?(bytes: Buffer): void;
  /** For the host's streams, which take text as it is. */
  writeText?(text: string): void;
  /** Moves to an offset and returns the new position. */
  seek?(offset: number, origin: 'start' | 'current' | 'end'): number;
  close?(): void;
  isPipeline?: boolean;
}

export type Translation = 'auto' | 'lf' | 'cr' | 'crlf';

const LF = 10;
const CR = 13;
const EMPTY = Buffer.alloc(0);

/** Buffering, encoding and line ends on top of a device. */
export class Channel {
  encoding = 'utf-8';
  inputTranslation: Translation = 'auto';
  outputTranslation: Translation = 'lf';
  buffering: 'full' | 'line' | 'none' = 'full';
  bufferSize = 4096;
  atEnd = false;
  private input: Buffer = EMPTY;
  private output: Buffer[] = [];
  private outputSize = 0;

  constructor(
    readonly name: string,
    readonly device: Device,
  ) {}

  get readable(): boolean {
    return this.device.read !== undefined;
  }

  get writable(): boolean {
    return this.device.write !== undefined || this.device.writeText !== undefined;
  }

  write(text: string): void {
    if (!this.writable) fail(`channel "${this.name}" wasn't opened for writing`);
    const style = this.outputTranslation;
    const translated =
      style === 'cr' ? text.replaceAll('\n', '\r') : style === 'crlf' ? text.replaceAll('\n', '\r\n') : text;
    if (this.device.writeText) return this.device.writeText(translated);
    this.writeBytes(encode(translated, this.encoding));
    if (this.buffering === 'none' || (this.buffering === 'line' && text.includes('\n'))) this.flush();
  }

  writeBytes(bytes: Buffer): void {
    if (!this.writable) fail(`channel "${this.name}" wasn't opened for writing`);
    if (this.device.writeText) return this.device.writeText(bytes.toString());
    if (this.input.length > 0 && this.device.seek) this.seek(0, 'current');
    this.output.push(bytes);
    if ((this.outputSize += bytes.length) >= this.bufferSize) this.flush();
  }

  flush(): void {
    if (this.outputSize === 0) return;
    const bytes = Buffer.concat(this.output);
    this.output = [];
    this.outputSize = 0;
    this.device.write!(bytes);
  }

  /** The next line without its end, or nothing at the end of the input. */
  readLine(): string | undefined {
    this.startReading();
    let length = 0;
    for (; this.has(length + 1); length++) {
      const end = this.lineEndAt(length);
      if (end > 0) return decode(this.take(length + end).subarray(0, length), this.encoding);
    }
    this.atEnd = true;
    return length === 0 ? undefined : decode(this.take(length), this.encoding);
  }

  /** Up to `count` characters, or all that are left. */
  read(count = Infinity): string {
    this.startReading();
    let length = 0;
    let characters = 0;
    if (count === Infinity) while (this.has(length + 1)) length = this.input.length;
    for (; characters < count && this.has(length + 1); characters++) {
      const lead = this.encoding === 'utf-8' ? this.input[length] : 0;
      length += this.lineEndAt(length) || (lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1);
    }
    this.has(length);
    this.atEnd = characters < count;
    const text = decode(this.take(length), this.encoding);
    const ends = { auto: /\r\n?/g, crlf: /\r\n/g, cr: /\r/g, lf: undefined }[this.inputTranslation];
    return ends ? text.replace(ends, '\n') : text;
  }

  /** All the bytes that are left, as they are. */
  readBytes(): Buffer {
    this.startReading();
    while (this.has(this.input.length + 1));
    this.atEnd = true;
    return this.take(this.input.length);
  }

  seek(offset: number, origin: 'start' | 'current' | 'end'): void {
    if (!this.device.seek) fail(`error during seek on "${this.name}": invalid argument`);
    this.flush();
    this.device.seek(origin === 'current' ? offset - this.input.length : offset, origin);
    this.input = EMPTY;
    this.atEnd = false;
  }

  tell(): number {
    return this.device.seek ? this.device.seek(0, 'current') - this.input.length + this.outputSize : -1;
  }

  close(): void {
    try {
      this.flush();
    } finally {
      this.device.close?.();
    }
  }

  private startReading(): void {
    if (!this.readable) fail(`channel "${this.name}" wasn't opened for reading`);
    this.flush();
    this.atEnd = false;
  }

  /** The size of the line end at an offset of the input, or 0. */
  private lineEndAt(at: number): number {
    const byte = this.input[at];
    const style = this.inputTranslation;
    if (byte === LF) return +(style === 'auto' || style === 'lf');
    if (byte !== CR || style === 'lf') return 0;
    if (style === 'cr') return 1;
    return this.has(at + 2) && this.input[at + 1] === LF ? 2 : +(style === 'auto');
  }

  /** Reads until `size` bytes wait, and says whether they do. */
  private has(size: number): boolean {
    if (this.input.length >= size) return true;
    const chunks = [this.input];
    let total = this.input.length;
    // Doubling a file's buffer keeps long reads linear. A terminal must not be asked for more than is needed.
    const goal = this.device.seek ? 2 * size : size;
    for (let chunk; total < goal && (chunk = this.device.read!()).length > 0;) {
      chunks.push(chunk);
      checkStringLength((total += chunk.length));
    }
    if (chunks.length > 1) this.input = Buffer.concat(chunks);
    return total >= size;
  }

  private take(size: number): Buffer {
    const bytes = this.input.subarray(0, size);
    this.input = this.input.subarray(size);
    return bytes;
  }
}

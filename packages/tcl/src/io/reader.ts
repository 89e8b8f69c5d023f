import { checkStringLength } from '../limits.ts';
import type { Channel, Translation } from './channel.ts';
import { BINARY } from './encodings.ts';

const LF = 10;
const CR = 13;
export const NO_BYTES = Buffer.alloc(0);
const LINE_ENDS = { auto: /\r\n?/g, crlf: /\r\n/g, cr: /\r/g, lf: undefined };

/** The input side of a channel. Bytes are decoded only as they are taken, so the encoding may change. */
export class Reader {
  translation: Translation = 'auto';
  atEnd = false;
  /** Whether the latest read stopped short because it could not wait. */
  blocked = false;
  private bytes: Buffer = NO_BYTES;
  /** The room behind `bytes`, which doubles so that a long read takes linear time. */
  private room: Buffer = NO_BYTES;
  private at = 0;
  /** Where the input stops: at the end of `bytes`, or at the end-of-file character. */
  private end = 0;
  private endCode = -1;
  /** A line ended in a carriage return at the end of what had come, so a line feed that follows is part of it. */
  private sawReturn = false;

  constructor(private readonly channel: Channel) {}

  get eofChar(): string {
    return this.endCode < 0 ? '' : String.fromCharCode(this.endCode);
  }

  set eofChar(char: string) {
    this.endCode = char === '' ? -1 : char.charCodeAt(0);
    this.atEnd = this.blocked = false;
    this.findEnd();
  }

  get pending(): number {
    return this.bytes.length - this.at;
  }

  /** Empties the buffer, and returns what it held. */
  discard(): Buffer {
    const rest = this.bytes.subarray(this.at);
    this.restore(NO_BYTES);
    return rest;
  }

  restore(bytes: Buffer): void {
    this.bytes = bytes;
    this.at = 0;
    this.atEnd = this.blocked = this.sawReturn = false;
    this.findEnd();
  }

  /** Whether a read would find something new, or the end, without waiting. */
  isReady(): boolean {
    if (this.pending > 0 && !this.blocked) return true;
    return this.channel.device.watch === undefined && this.fill(false) !== undefined;
  }

  /** The next line without its end, or nothing if there is no whole one. */
  readLine(): string | undefined {
    this.start();
    const { encoding } = this.channel;
    const { unit } = encoding;
    for (let length = 0; ;) {
      const { bytes, at, end } = this;
      let i = at + length;
      while (i + unit <= end && (bytes[i] > CR || this.codeAt(i) < 0)) i += unit;
      length = i - at;
      if (i + unit <= end) {
        const size = this.lineEndAt(length);
        if (size < 0) return undefined;
        if (size > 0) return this.take(length, size);
        length += unit;
      } else if (!this.more())
        return this.blocked || this.at === this.end ? undefined : this.take(this.end - this.at);
      else if (length === 0) this.skipLineFeed();
    }
  }

  /** Up to `count` characters, or all that are left. */
  read(count = Infinity): string {
    this.start();
    const { encoding, blocking } = this.channel;
    const ends = LINE_ENDS[this.translation];
    let length = 0;
    if ((count === Infinity && blocking) || (encoding === BINARY && !ends)) {
      this.has(count);
      this.skipLineFeed();
      length = Math.min(count, this.end - this.at);
    } else {
      if (count > 0 && this.has(1)) this.skipLineFeed();
      for (let characters = 0; characters < count && this.has(length + 1); characters++) {
        const size = (this.has(length + encoding.unit) && this.lineEndAt(length)) || this.characterAt(length);
        if (size < 0) break;
        length += size;
      }
    }
    const text = this.take(length);
    return ends ? text.replace(ends, '\n') : text;
  }

  /** Like `read`, but content with what has come once there is anything. */
  readSome(count: number): string {
    const { channel } = this;
    const { blocking } = channel;
    const first = this.read(1);
    if (first === '' || count === 1) return first;
    channel.blocking = false;
    try {
      return first + this.read(count - 1);
    } finally {
      channel.blocking = blocking;
      this.blocked &&= !blocking;
    }
  }

  /** Up to `count` bytes, as they are. Unless it wants `all`, it is content with the first that come. */
  readBytes(count = Infinity, all = true): Buffer {
    this.start();
    this.has(all ? count : 1);
    const from = this.at;
    this.at = Math.min(this.end, from + count);
    return this.bytes.subarray(from, this.at);
  }

  private start(): void {
    if (this.channel.device.seek) this.channel.flush();
    this.atEnd = this.blocked = false;
    this.skipLineFeed();
  }

  private skipLineFeed(): void {
    if (!this.sawReturn || this.at === this.end) return;
    this.sawReturn = false;
    if (this.codeAt(this.at) === LF) this.at += this.channel.encoding.unit;
  }

  /** The code at an index of `bytes` if it is a line feed or a carriage return, and otherwise -1. */
  private codeAt(index: number): number {
    const byte = this.bytes[index];
    return (byte === LF || byte === CR) && (this.channel.encoding.unit === 1 || this.bytes[index + 1] === 0)
      ? byte
      : -1;
  }

  /** The size of the line end at an offset, 0 if there is none, or -1 if that cannot be known yet. */
  private lineEndAt(offset: number): number {
    const { translation } = this;
    const { encoding, device } = this.channel;
    const code = this.codeAt(this.at + offset);
    if (code === LF) return translation === 'auto' || translation === 'lf' ? encoding.unit : 0;
    if (code < 0 || translation === 'lf') return 0;
    if (translation === 'cr') return encoding.unit;
    const pair = 2 * encoding.unit;
    // A terminal or a pipe must not be asked for more than is needed.
    if (translation === 'auto' && !device.seek && this.at + offset + pair > this.end) {
      this.sawReturn = true;
      return encoding.unit;
    }
    if (this.has(offset + pair) && this.codeAt(this.at + offset + encoding.unit) === LF) return pair;
    if (translation !== 'auto') return this.blocked ? -1 : 0;
    this.atEnd = false;
    return encoding.unit;
  }

  /** The size of the character at an offset, or -1 if it has not all come yet. */
  private characterAt(offset: number): number {
    const { encoding } = this.channel;
    const size = encoding.size(this.bytes[this.at + offset]);
    if (size === 1) return 1;
    if (!this.has(offset + size)) return this.blocked ? -1 : 1;
    // A broken sequence is read a byte at a time.
    const from = this.at + offset;
    return encoding.decode(this.bytes, from, from + size).length < size || encoding.unit === 2 ? size : 1;
  }

  /** Reads until `size` bytes wait, and says whether they do. */
  private has(size: number): boolean {
    while (this.end - this.at < size) if (!this.more()) return false;
    return true;
  }

  private more(): boolean {
    if (this.atEnd || this.blocked) return false;
    const got = this.fill(this.channel.blocking);
    this.blocked = got === undefined;
    this.atEnd = got === false;
    return got === true;
  }

  /** Says whether the device had more, or nothing if it would have had to wait. */
  private fill(wait: boolean): boolean | undefined {
    if (this.end < this.bytes.length) return false;
    const chunk = this.channel.device.read!(wait, this.channel.bufferSize);
    if (!chunk?.length) return chunk && false;
    this.append(chunk);
    this.blocked = false;
    return true;
  }

  private append(chunk: Buffer): void {
    const size = this.pending + chunk.length;
    checkStringLength(size);
    const searched = this.pending;
    if (searched === 0) this.bytes = chunk;
    else {
      if (this.at > 0 || this.bytes.buffer !== this.room.buffer || size > this.room.length) {
        this.room = Buffer.allocUnsafeSlow(2 * size);
        this.bytes.copy(this.room, 0, this.at);
      }
      chunk.copy(this.room, searched);
      this.bytes = this.room.subarray(0, size);
    }
    this.at = 0;
    this.findEnd(searched);
  }

  private findEnd(from = this.at): void {
    const found = this.endCode < 0 ? -1 : this.bytes.indexOf(this.endCode, from);
    this.end = found < 0 ? this.bytes.length : found;
  }

  private take(length: number, skipped = 0): string {
    const from = this.at;
    this.at += length + skipped;
    return this.channel.encoding.decode(this.bytes, from, from + length);
  }
}

import { isUtf8 } from 'node:buffer';
import { fail } from '../errors.ts';
import type { Machine } from '../machine.ts';
import type { Value } from '../value.ts';
import { type Encoding, UTF8 } from './encodings.ts';
import { Reader } from './reader.ts';
import { posixFailure } from './system-errors.ts';

export type Origin = 'start' | 'current' | 'end';
export type Side = 'read' | 'write';
export type Translation = 'auto' | 'lf' | 'cr' | 'crlf';

/** Where a channel's bytes come from and go to. A device has only the methods that it supports. */
export interface Device {
  /** Returns no bytes at the end, and nothing if it may not `wait` and has none yet. */
  read?(wait: boolean, size: number): Buffer | undefined;
  /** Returns how many bytes it took, which is all of them if it may `wait`. */
  write?(bytes: Buffer, wait: boolean): number;
  /** For the host's streams, which take text as it is, and have `write` only for bytes that are no text. */
  writeText?(text: string): void;
  /** Moves to an offset and returns the new position. */
  seek?(offset: number, origin: Origin): number;
  truncate?(length: number): void;
  close?(wait: boolean): void;
  closeSide?(side: Side): void;
  setBlocking?(blocking: boolean): void;
  /** Present if the device posts its own events. It is told which are wanted. */
  watch?(sides: readonly Side[]): void;
  /** Options beyond the standard ones. `get` without a name gives all, as pairs. */
  options?: { get(name?: string): Value | undefined; set(name: string, value: Value): boolean };
  /** A new descriptor that another program can use in this device's place. */
  lend?(side: Side): number;
  pids?: readonly number[];
  /** For a transformation: the device under it, and a call that ends it and gives the bytes that it did not use. */
  pop?(): [lower: Device, finish: () => Buffer];
}

export interface Handler {
  m: Machine;
  side: Side;
  run(): void;
  script?: Value;
}

/** Buffering, encoding and line ends on top of a device. */
export class Channel {
  readable: boolean;
  writable: boolean;
  blocking = true;
  buffering: 'full' | 'line' | 'none' = 'full';
  bufferSize = 4096;
  outputTranslation: Translation = 'lf';
  outputEofChar = '';
  readonly input = new Reader(this);
  handlers: readonly Handler[] = [];
  /** The interpreters that know its name. */
  readonly owners = new Set<Machine>();
  /** The sides that a background copy is using. */
  readonly busy = new Set<Side>();
  closed = false;
  /** Whether a flush could not finish without waiting, so that the event loop must go on with it. */
  flushing = false;
  private currentEncoding = UTF8;
  /** Output that is not yet encoded, and then that which is. */
  private text = '';
  private output: Buffer[] = [];
  private encodedSize = 0;

  constructor(
    readonly name: string,
    public device: Device,
  ) {
    this.readable = device.read !== undefined;
    this.writable = device.write !== undefined;
  }

  get encoding(): Encoding {
    return this.currentEncoding;
  }

  set encoding(encoding: Encoding) {
    this.encodeText();
    this.currentEncoding = encoding;
    // Bytes that were half a character may now be a whole one.
    this.input.blocked = false;
  }

  get pendingOutput(): number {
    this.encodeText();
    return this.encodedSize;
  }

  require(side: Side): this {
    if (side === 'read' ? this.readable : this.writable) return this;
    fail(`channel "${this.name}" wasn't opened for ${side === 'read' ? 'reading' : 'writing'}`);
  }

  setHandlers(handlers: readonly Handler[]): void {
    const sides = (all: readonly Handler[]): Side[] =>
      (['read', 'write'] as const).filter((side) => all.some((h) => h.side === side));
    const changed = sides(this.handlers).join() !== sides(handlers).join();
    this.handlers = handlers;
    if (changed) this.device.watch?.(sides(handlers));
  }

  write(given: string): void {
    const style = this.outputTranslation;
    const text =
      style === 'cr'
        ? given.replaceAll('\n', '\r')
        : style === 'crlf'
          ? given.replaceAll('\n', '\r\n')
          : given;
    if (this.device.writeText) {
      if (this.encoding === UTF8) return this.device.writeText(text);
      const bytes = this.encoding.encode(text);
      return isUtf8(bytes) ? this.device.writeText(bytes.toString()) : void this.device.write!(bytes, true);
    }
    this.startWriting();
    this.text += text;
    if (this.buffering === 'none' || (this.buffering === 'line' && given.includes('\n'))) this.flush();
    else if (this.text.length + this.encodedSize >= this.bufferSize) this.flush(this.bufferSize);
  }

  writeBytes(bytes: Buffer): void {
    if (this.device.writeText) return this.device.writeText(UTF8.decode(bytes));
    this.startWriting();
    this.encodeText();
    this.queue(bytes);
    this.flush(this.buffering === 'full' ? this.bufferSize : 1);
  }

  /** Hands the device what waits, in whole `block`s. */
  flush(block = 1, wait = this.blocking): void {
    if (this.text === '' && this.output.length === 0) return;
    this.encodeText();
    const bytes = this.output.length === 1 ? this.output[0] : Buffer.concat(this.output);
    const due = bytes.length - (bytes.length % block);
    this.output = [];
    this.encodedSize = 0;
    this.flushing = false;
    const done = due > 0 ? this.device.write!(bytes.subarray(0, due), wait) : 0;
    if (done < bytes.length) this.queue(bytes.subarray(done));
    this.flushing = done < due;
  }

  seek(offset: number, origin: Origin): void {
    if (!this.device.seek) posixFailure(`error during seek on "${this.name}"`, 'EINVAL');
    this.flush(1, true);
    const ahead = this.input.pending;
    this.input.discard();
    this.device.seek(origin === 'current' ? offset - ahead : offset, origin);
  }

  tell(): number {
    return this.device.seek ? this.device.seek(0, 'current') - this.input.pending + this.pendingOutput : -1;
  }

  closeSide(side: Side): void {
    if (!this.device.closeSide)
      fail(`half-close of channels not supported by ${this.device.seek ? 'files' : 'this kind of channel'}`);
    this.setHandlers(this.handlers.filter((handler) => handler.side !== side));
    if (side === 'read') this.readable = false;
    else this.writable = false;
    try {
      if (side === 'write') this.flush(1, true);
    } finally {
      this.device.closeSide(side);
    }
  }

  /** Closes the channel, unless output that cannot go yet must keep it. Says whether it is done. */
  close(): boolean {
    const first = !this.closed;
    this.closed = true;
    this.setHandlers([]);
    try {
      if (first && this.writable && this.outputEofChar !== '' && !this.device.writeText)
        this.text += this.outputEofChar;
      this.flush();
    } finally {
      if (!this.flushing) this.device.close?.(this.blocking);
    }
    return !this.flushing;
  }

  /** Closes a channel that a script left open, without waiting for its programs. */
  abandon(): void {
    try {
      this.flush(1, this.blocking || this.device.pids !== undefined);
    } finally {
      this.blocking = this.flushing = false;
      this.output = [];
      this.close();
    }
  }

  private startWriting(): void {
    if (this.input.pending > 0 && this.device.seek) this.seek(0, 'current');
  }

  private encodeText(): void {
    if (this.text !== '') this.queue(this.encoding.encode(this.text));
    this.text = '';
  }

  private queue(bytes: Buffer): void {
    this.output.push(bytes);
    this.encodedSize += bytes.length;
  }
}

// Deflate streams on Node's one-shot calls, since its streaming ones need its event loop.
import { fail } from '../errors.ts';
import { MAX_STRING_LENGTH, checkStringLength } from '../limits.ts';
import { NO_BYTES } from './reader.ts';

export type Format = 'raw' | 'zlib' | 'gzip';

export interface GzipHeader {
  filename?: string;
  comment?: string;
  time?: number;
  os?: number;
  crc?: boolean;
  text?: boolean;
}

/** Loaded on first use, since it adds to every start. */
export function zlib(): typeof import('node:zlib') {
  return process.getBuiltinModule('node:zlib');
}

export function adler32(bytes: Buffer, start = 1): number {
  let [low, high] = [start & 0xffff, start >>> 16];
  for (const byte of bytes) high = (high + (low = (low + byte) % 65521)) % 65521;
  return high * 65536 + low;
}

function word(value: number, order: 'BE' | 'LE'): Buffer {
  const bytes = Buffer.alloc(4);
  bytes[`writeUInt32${order}`](value >>> 0);
  return bytes;
}

abstract class Stream {
  dictionary: Buffer | undefined;
  finished = false;
  checksum: number;

  constructor(readonly format: Format) {
    this.checksum = format === 'gzip' ? 0 : 1;
  }

  protected count(bytes: Buffer): void {
    if (bytes.length > 0 && this.format !== 'raw')
      this.checksum = (this.format === 'gzip' ? zlib().crc32 : adler32)(bytes, this.checksum);
  }
}

export class Compressor extends Stream {
  private waiting: Buffer[] = [];
  private size = 0;
  private started = false;

  constructor(
    format: Format,
    private readonly level = -1,
    private readonly header: GzipHeader = {},
  ) {
    super(format);
  }

  put(bytes: Buffer): Buffer {
    this.waiting.push(bytes);
    this.size += bytes.length;
    this.count(bytes);
    return NO_BYTES;
  }

  /** The blocks of one call can follow those of another, as long as each ends on a byte. */
  flush(finish: boolean): Buffer {
    if (this.finished) return NO_BYTES;
    const { constants, deflateRawSync } = zlib();
    const options = {
      level: this.level,
      finishFlush: finish ? constants.Z_FINISH : constants.Z_SYNC_FLUSH,
      dictionary: this.started ? undefined : this.dictionary,
    };
    const parts = [
      this.started ? NO_BYTES : this.start(),
      deflateRawSync(Buffer.concat(this.waiting), options),
    ];
    if (finish && this.format === 'zlib') parts.push(word(this.checksum, 'BE'));
    if (finish && this.format === 'gzip') parts.push(word(this.checksum, 'LE'), word(this.size, 'LE'));
    [this.waiting, this.started, this.finished] = [[], true, finish];
    return Buffer.concat(parts);
  }

  private start(): Buffer {
    const { level, dictionary, header } = this;
    if (this.format === 'raw') return NO_BYTES;
    if (this.format === 'zlib')
      return zlib()
        .deflateSync(NO_BYTES, { level, dictionary })
        .subarray(0, dictionary ? 6 : 2);
    const texts = [header.filename, header.comment].map((text) =>
      Buffer.from(text === undefined ? '' : `${text}\0`, 'latin1'),
    );
    const flags =
      +!!header.text + 2 * +!!header.crc + 8 * +(texts[0].length > 0) + 16 * +(texts[1].length > 0);
    const effort = level === 9 ? 2 : level === 0 || level === 1 ? 4 : 0;
    const bytes = Buffer.concat([
      Buffer.from([0x1f, 0x8b, 8, flags]),
      word(header.time ?? 0, 'LE'),
      Buffer.from([effort, header.os ?? 3]),
      ...texts,
    ]);
    return header.crc ? Buffer.concat([bytes, word(zlib().crc32(bytes), 'LE').subarray(0, 2)]) : bytes;
  }
}

/** The header and its size, or nothing if it has not all come. */
function readGzipHeader(bytes: Buffer): [GzipHeader, number] | undefined {
  if (bytes.length < 12) return undefined;
  if (bytes.readUInt16BE() !== 0x1f8b) fail('data error', 'TCL ZLIB DATA');
  const flags = bytes[3];
  const header: GzipHeader = {
    time: bytes.readUInt32LE(4),
    os: bytes[9],
    text: (flags & 1) > 0,
    crc: (flags & 2) > 0,
  };
  let at = flags & 4 ? 12 + bytes.readUInt16LE(10) : 10;
  for (const [key, bit] of [
    ['filename', 8],
    ['comment', 16],
  ] as const) {
    if (!(flags & bit)) continue;
    const end = bytes.indexOf(0, at);
    if (end < 0) return undefined;
    header[key] = bytes.toString('latin1', at, end);
    at = end + 1;
  }
  return [header, at + (flags & 2)];
}

export class Decompressor extends Stream {
  header: GzipHeader | undefined;
  /** What came after the end of the stream. */
  unused: Buffer = NO_BYTES;
  size = 0;
  private input: Buffer = NO_BYTES;

  /** Each call starts again from the first byte, so feed it large pieces. */
  put(bytes: Buffer): Buffer {
    if (this.finished) {
      this.unused = Buffer.concat([this.unused, bytes]);
      return NO_BYTES;
    }
    this.input = Buffer.concat([this.input, bytes]);
    const [header, start] =
      this.format === 'gzip'
        ? (readGzipHeader(this.input) ?? [undefined, this.input.length])
        : [undefined, 0];
    this.header = header;
    const whole = this.inflate(start, true);
    const output = (whole ?? this.inflate(start, false)!).buffer.subarray(this.size);
    this.size += output.length;
    this.count(output);
    const end = whole && start + whole.engine.bytesWritten + (this.format === 'gzip' ? 8 : 0);
    if (end === undefined || end > this.input.length) return output;
    if (this.format === 'gzip' && this.input.readUInt32LE(end - 8) !== this.checksum)
      fail('data error', 'TCL ZLIB DATA');
    [this.finished, this.unused] = [true, this.input.subarray(end)];
    return output;
  }

  private inflate(
    start: number,
    whole: boolean,
  ): { buffer: Buffer; engine: { bytesWritten: number } } | undefined {
    const { constants, inflateRawSync, inflateSync } = zlib();
    const options = {
      info: true,
      dictionary: this.dictionary,
      maxOutputLength: MAX_STRING_LENGTH,
      finishFlush: whole ? constants.Z_FINISH : constants.Z_SYNC_FLUSH,
    };
    try {
      return (this.format === 'zlib' ? inflateSync : inflateRawSync)(
        this.input.subarray(start),
        options,
      ) as unknown as ReturnType<Decompressor['inflate']>;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'Z_BUF_ERROR') return undefined;
      if (code === 'ERR_BUFFER_TOO_LARGE') checkStringLength(Infinity);
      if (code === 'Z_NEED_DICT') fail('need dictionary', `TCL ZLIB NEED_DICT ${this.input.readUInt32BE(2)}`);
      fail('data error', 'TCL ZLIB DATA');
    }
  }
}

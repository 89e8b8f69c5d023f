import { fail, wrongArgs } from '../errors.ts';
import { Compressor, Decompressor, type Format, type GzipHeader, adler32, zlib } from '../io/compression.ts';
import { BINARY } from '../io/encodings.ts';
import { NO_BYTES } from '../io/reader.ts';
import { findChannel } from '../io/registry.ts';
import { type Transformation, pushTransformation } from '../io/transformation.ts';
import type { Machine } from '../machine.ts';
import { toBoolean, toInt } from '../number.ts';
import { type Value, asDict, dictOf, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { bytesOf } from './binary-codecs.ts';
import { type Table, choose, chooser, declare, withOptions } from './define.ts';

const MODES = ['compress', 'decompress', 'deflate', 'gunzip', 'gzip', 'inflate'] as const;
type Mode = (typeof MODES)[number];

function toLevel(value: Value | undefined): number {
  if (value === undefined) return -1;
  return toInt(value) >= 0 && toInt(value) <= 9
    ? toInt(value)
    : fail('level must be 0 to 9', 'TCL VALUE COMPRESSIONLEVEL');
}

function toHeader(value: Value | undefined): GzipHeader {
  if (value === undefined) return {};
  const dict = asDict(value);
  const [filename, comment] = ['filename', 'comment'].map((key) =>
    dict.entries.has(key) ? toStr(dict.get(key)!) : undefined,
  );
  const text = choose(dict.get('type') ?? 'binary', ['binary', 'text'], 'type') === 'text';
  return {
    filename,
    comment,
    text,
    time: toInt(dict.get('time') ?? 0),
    os: toInt(dict.get('os') ?? 0),
    crc: toBoolean(dict.get('crc') ?? 0),
  };
}

function describeHeader({ header }: Decompressor): Value[] {
  if (!header) return [];
  const { comment, crc, filename, os, time, text } = header;
  const all = { comment, crc: +crc!, filename, os, time: time || undefined, type: text ? 'text' : 'binary' };
  return Object.entries(all).flatMap(([key, value]) => (value === undefined ? [] : [key, value]));
}

function readPairs(args: readonly Value[], names: readonly string[]): Map<string, Value> {
  const options = new Map<string, Value>();
  for (let i = 0; i < args.length; i += 2) {
    const name = choose(args[i], names);
    options.set(name, args[i + 1] ?? fail(`value missing for ${name} option`, 'TCL ZLIB NOVAL'));
  }
  return options;
}

function makeStream(mode: Mode, options: ReadonlyMap<string, Value>): Compressor | Decompressor {
  const format: Format = mode.endsWith('zip') ? 'gzip' : mode.endsWith('compress') ? 'zlib' : 'raw';
  const compresses = mode === 'compress' || mode === 'deflate' || mode === 'gzip';
  const stream = compresses
    ? new Compressor(format, toLevel(options.get('-level')), toHeader(options.get('-header')))
    : new Decompressor(format);
  if (options.has('-dictionary')) stream.dictionary = bytesOf(options.get('-dictionary')!);
  return stream;
}

function convert(stream: Compressor | Decompressor, data: Value): string {
  const bytes = stream.put(bytesOf(data));
  if (stream instanceof Compressor) return BINARY.decode(stream.flush(true));
  return stream.finished ? BINARY.decode(bytes) : fail('buffer error', 'TCL ZLIB BUF');
}

let streamsMade = 0;

function createStream(m: Machine, [given, ...args]: readonly Value[]): Value {
  const mode = choose(given, MODES, 'mode');
  const options = readPairs(args, mode === 'gzip' ? ['-header', '-level'] : ['-dictionary', '-level']);
  const name = `::tcl::zlib::streamcmd_${++streamsMade}`;
  let stream = makeStream(mode, options);
  let output: Buffer = NO_BYTES;
  const put = (bytes: Buffer, flush?: string): Value => {
    if (stream instanceof Compressor && stream.finished && bytes.length > 0)
      fail('already past compressed stream end', 'TCL ZIP CLOSED');
    const made = [output, stream.put(bytes)];
    if (flush && stream instanceof Compressor) made.push(stream.flush(flush === '-finalize'));
    output = Buffer.concat(made);
    return '';
  };
  const get = (count = -1): Value => {
    const taken = output.subarray(0, count < 0 ? undefined : count);
    output = output.subarray(taken.length);
    return BINARY.decode(taken);
  };
  const putWithOptions = (words: readonly Value[], names: readonly string[]): Value => {
    let flush: string | undefined;
    for (let i = 0; i < words.length - 1; i++) {
      const option = choose(words[i], names);
      if (option !== '-buffer' && option !== '-dictionary') flush = option;
      else if (++i === words.length - 1) fail(`value missing for ${option} option`, 'TCL ZIP NOVAL');
      else if (option === '-dictionary') stream.dictionary = bytesOf(words[i]);
    }
    return put(bytesOf(words[words.length - 1]), flush);
  };
  const PUT = ['-dictionary', '-finalize', '-flush', '-fullflush'];
  const run = chooser(name, {
    'add ?-option value...? data': (_m, words) => putWithOptions(words, ['-buffer', ...PUT]) || get(),
    checksum: () => stream.checksum,
    close: (m) => {
      m.remove(command);
      return '';
    },
    eof: () => +(stream.finished && output.length === 0),
    finalize: () => put(NO_BYTES, '-finalize'),
    flush: () => put(NO_BYTES, '-flush'),
    fullflush: () => put(NO_BYTES, '-fullflush'),
    'get ?count?': (_m, [count = -1]) => get(toInt(count)),
    header: () =>
      mode === 'gunzip'
        ? dictOf(describeHeader(stream as Decompressor))
        : fail('only gunzip streams can produce header information', 'TCL ZIP BADOP'),
    'put ?-option value...? data': (_m, words) => putWithOptions(words, PUT),
    reset: () => {
      [stream, output] = [makeStream(mode, options), NO_BYTES];
      return '';
    },
  });
  const command = m.defineGlobal(name, declare('stream option ?arg ...?', run));
  return name;
}

function transformationOf(stream: Compressor | Decompressor): Transformation {
  const options: Transformation['options'] = (emit) => {
    const all = (): Record<string, Value> => ({
      '-checksum': stream.checksum,
      ...(stream.format !== 'gzip' && { '-dictionary': BINARY.decode(stream.dictionary ?? NO_BYTES) }),
      ...(stream.format === 'gzip' &&
        stream instanceof Decompressor && { '-header': dictOf(describeHeader(stream)) }),
    });
    return {
      get: (name) =>
        name === undefined
          ? newList(Object.entries(all()).flat())
          : name.startsWith('-')
            ? all()[name]
            : undefined,
      set(name, value) {
        if (name === '-dictionary' && stream.format !== 'gzip') stream.dictionary = bytesOf(value);
        else if (name !== '-flush' || !(stream instanceof Compressor)) return false;
        else if (choose(value, ['full', 'sync'], 'flush type')) emit(stream.flush(false));
        return true;
      },
    };
  };
  if (stream instanceof Compressor)
    return { write: (bytes) => stream.put(bytes), flush: () => stream.flush(true), options };
  return {
    read: (bytes) => stream.put(bytes),
    limit: () => (stream.finished ? 0 : -1),
    unused: () => stream.unused,
    greedy: true,
    options,
  };
}

function push(m: Machine, [given, name, ...args]: readonly Value[]): Value {
  const mode = choose(given, MODES, 'mode');
  const channel = findChannel(m, name);
  const stream = makeStream(mode, readPairs(args, ['-dictionary', '-header', '-level', '-limit']));
  const compresses = stream instanceof Compressor;
  if (compresses && !channel.writable)
    fail('compression may only be applied to writable channels', 'TCL ZIP UNWRITABLE');
  if (!compresses && !channel.readable)
    fail('decompression may only be applied to readable channels', 'TCL ZIP UNREADABLE');
  pushTransformation(channel, transformationOf(stream));
  return channel.name;
}

const compressing =
  (mode: Mode): Table[string] =>
  (_m, [data, level]) =>
    convert(makeStream(mode, new Map(level === undefined ? [] : [['-level', level]])), data);
const expanding =
  (mode: Mode): Table[string] =>
  (_m, [data]) =>
    convert(makeStream(mode, new Map()), data);

export const zlibCommands: Table = withOptions(
  'zlib',
  {
    'adler32 data ?startValue?': (_m, [data, start = 1]) => adler32(bytesOf(data), toInt(start) >>> 0),
    'compress data ?level?': compressing('compress'),
    'crc32 data ?startValue?': (_m, [data, start = 0]) =>
      toStr(data) === '' ? toInt(start) >>> 0 : zlib().crc32(bytesOf(data), toInt(start) >>> 0),
    'decompress data ?bufferSize?': expanding('decompress'),
    'deflate data ?level?': compressing('deflate'),
    'gunzip data ?-headerVar varName?': (m, [data, ...args]) => {
      if (args.length === 1) wrongArgs('zlib gunzip data ?-headerVar varName?');
      const name = readPairs(args, ['-buffersize', '-headerVar']).get('-headerVar');
      const stream = new Decompressor('gzip');
      const text = convert(stream, data);
      if (name !== undefined) refTo(name).set(m, dictOf([...describeHeader(stream), 'size', text.length]));
      return text;
    },
    'gzip data ?-level level? ?-header header?': (_m, [data, ...args]) =>
      convert(makeStream('gzip', readPairs(args, ['-header', '-level'])), data),
    'inflate data ?bufferSize?': expanding('inflate'),
    'push mode channel ?options...?': push,
    'stream mode ?-option value...?': createStream,
  },
  { kind: 'command' },
);

import { constants } from 'node:fs';
import { fail, wrongArgs } from '../errors.ts';
import { globMatch } from '../glob-match.ts';
import { Channel, type Translation } from '../io/channel.ts';
import { findChannel, openFile } from '../io/devices.ts';
import { encode } from '../io/encodings.ts';
import { locate } from '../io/paths.ts';
import { openPipeline } from '../io/pipeline.ts';
import type { Machine } from '../machine.ts';
import { asNumeric, isInteger, toBoolean, toInt } from '../number.ts';
import { type Value, elements, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { type Table, choose, ensemble, refusals, unsupported } from './define.ts';

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND, O_EXCL, O_NOCTTY } = constants;
const MODES: Record<string, number> = { r: O_RDONLY, w: O_CREAT | O_TRUNC, a: O_CREAT | O_APPEND };
const FLAGS = {
  RDONLY: O_RDONLY,
  WRONLY: O_WRONLY,
  RDWR: O_RDWR,
  APPEND: O_APPEND,
  BINARY: 0,
  CREAT: O_CREAT,
  EXCL: O_EXCL,
  NOCTTY: O_NOCTTY,
  TRUNC: O_TRUNC,
};

function readAccess(access: string): { flags: number; binary: boolean } {
  if (/^[a-z]/.test(access)) {
    if (!/^[rwa](\+?b?|b\+)$/.test(access)) fail(`illegal access mode "${access}"`);
    const direction = access.includes('+') ? O_RDWR : access[0] === 'r' ? O_RDONLY : O_WRONLY;
    return { flags: MODES[access[0]] | direction, binary: access.includes('b') };
  }
  const names = elements(access).map((name) =>
    choose(name, Object.keys(FLAGS) as (keyof typeof FLAGS)[], 'access mode'),
  );
  if (!names.some((name) => /^(RD|WR)/.test(name)))
    fail('access mode must include either RDONLY, WRONLY, or RDWR');
  return { flags: names.reduce((flags, name) => flags | FLAGS[name], 0), binary: names.includes('BINARY') };
}

export function open(m: Machine, [file, access = 'r', permissions = 0o666]: readonly Value[]): Value {
  const path = toStr(file);
  const { flags, binary } = readAccess(toStr(access));
  const piped = path.startsWith('|');
  if (piped || flags & ~O_NOCTTY) m.permit(piped ? 'open |' : 'open for writing');
  if (piped && flags & O_RDWR) unsupported('open |', 'for both reading and writing');
  const device = piped
    ? openPipeline(m, elements(path.slice(1)).map(toStr), (flags & O_WRONLY) !== 0)
    : openFile(path, locate(m, path), flags, toInt(permissions));
  let number = 3;
  while (m.channels.has(`file${number}`)) number++;
  const channel = new Channel(`file${number}`, device);
  if (binary) OPTIONS['-translation'].set(channel, 'binary');
  m.channels.set(channel.name, channel);
  return channel.name;
}

function toTranslation(channel: Channel, value: Value): Translation {
  const style = choose(value, ['auto', 'binary', 'cr', 'lf', 'crlf', 'platform'], 'value for -translation');
  if (style === 'binary') channel.encoding = 'binary';
  return style === 'binary' || style === 'platform' ? 'lf' : style;
}

const OPTIONS: Record<string, { get(channel: Channel): Value; set(channel: Channel, value: Value): void }> = {
  '-blocking': {
    get: () => 1,
    set(channel, value) {
      // A file never blocks, so the setting cannot change what it gives.
      if (!toBoolean(value) && !channel.device.seek)
        fail(`"-blocking 0" is not supported on "${channel.name}"`);
    },
  },
  '-buffering': {
    get: (channel) => channel.buffering,
    set: (channel, value) =>
      (channel.buffering = choose(value, ['full', 'line', 'none'], 'value for -buffering')),
  },
  '-buffersize': {
    get: (channel) => channel.bufferSize,
    set: (channel, value) => (channel.bufferSize = Math.min(Math.max(toInt(value), 1), 2 ** 20)),
  },
  '-encoding': {
    get: (channel) => channel.encoding,
    set(channel, value) {
      const name = toStr(value) || 'binary';
      if (encode('a', name).length > 1) fail(`"-encoding ${name}" is not supported on channels`);
      channel.encoding = name;
    },
  },
  '-eofchar': {
    get: (channel) => (channel.readable && channel.writable ? '{} {}' : ''),
    set(_channel, value) {
      if (elements(value).some((char) => toStr(char) !== '')) fail('"-eofchar" is not supported');
    },
  },
  '-translation': {
    get: ({ readable, writable, inputTranslation, outputTranslation }) =>
      newList([...(readable ? [inputTranslation] : []), ...(writable ? [outputTranslation] : [])]),
    set(channel, value) {
      const styles = elements(value).map((style) => toTranslation(channel, style));
      if (styles.length < 1 || styles.length > 2)
        fail('bad value for -translation: must be a one or two element list');
      const [input, output = input] = styles;
      channel.inputTranslation = input;
      channel.outputTranslation = output === 'auto' ? 'lf' : output;
    },
  },
};

function configure(m: Machine, [name, ...args]: readonly Value[]): Value {
  const channel = findChannel(m, toStr(name));
  const names = Object.keys(OPTIONS);
  if (args.length === 0) return newList(names.flatMap((option) => [option, OPTIONS[option].get(channel)]));
  if (args.length === 1) return OPTIONS[choose(args[0], names)].get(channel);
  if (args.length % 2) wrongArgs('fconfigure channelId ?-option value ...?');
  for (let i = 0; i < args.length; i += 2) OPTIONS[choose(args[i], names)].set(channel, args[i + 1]);
  return '';
}

export function channelNames(m: Machine, [pattern = '*']: readonly Value[]): Value {
  return newList([...m.channels.keys()].filter((name) => globMatch(toStr(pattern), name)));
}

function outputChannel(m: Machine, name: Value): Channel {
  const channel = findChannel(m, toStr(name));
  if (!channel.device.writeText) m.permit('writing to a file');
  return channel;
}

function copy(m: Machine, [from, to, ...args]: readonly Value[]): Value {
  if (args.length % 2) wrongArgs('fcopy input output ?-size size? ?-command callback?');
  let size = -1;
  for (let i = 0; i < args.length; i += 2) {
    if (choose(args[i], ['-size', '-command']) === '-command') unsupported('fcopy -command');
    size = toInt(args[i + 1]);
  }
  const output = outputChannel(m, to);
  const text = findChannel(m, toStr(from)).read(size < 0 ? Infinity : size);
  output.write(text);
  return text.length;
}

/** No read ever gives up for lack of input. */
function blocked(m: Machine, [name]: readonly Value[]): Value {
  findChannel(m, toStr(name));
  return 0;
}

/** The commands that are also subcommands of `chan`. */
const operations: Table = {
  'puts ?-nonewline? ?channelId? string': (m, given) => {
    // Old scripts put the flag last.
    const args =
      given.length === 3 && toStr(given[2]) === 'nonewline' ? ['-nonewline', given[0], given[1]] : given;
    const bare = args.length > 1 && toStr(args[0]) === '-nonewline';
    if (args.length === 3 && !bare) wrongArgs('puts ?-nonewline? ?channelId? string');
    const channel = outputChannel(m, args.length - +bare === 2 ? args[+bare] : 'stdout');
    channel.write(toStr(args[args.length - 1]) + (bare ? '' : '\n'));
    return '';
  },
  'gets channelId ?varName?': (m, [name, variable]) => {
    const line = findChannel(m, toStr(name)).readLine();
    if (variable === undefined) return line ?? '';
    refTo(variable).set(m, line ?? '');
    return line?.length ?? -1;
  },
  'read ?-nonewline? channelId ?numChars?': (m, args) => {
    if (args.length === 2 && toStr(args[0]) === '-nonewline')
      return findChannel(m, toStr(args[1])).read().replace(/\n$/, '');
    if (args.length === 3) wrongArgs('read channelId ?numChars?');
    const count = args.length === 2 ? asNumeric(args[1]) : Number.MAX_SAFE_INTEGER;
    if (typeof count !== 'number' || !isInteger(count) || count < 0)
      fail(`expected non-negative integer but got "${toStr(args[1])}"`);
    return findChannel(m, toStr(args[0])).read(args.length === 2 ? count : Infinity);
  },
  'close channelId ?direction?': (m, [name, direction]) => {
    if (direction !== undefined) unsupported('close', 'for one direction');
    const channel = findChannel(m, toStr(name));
    m.channels.delete(channel.name);
    channel.close();
    return '';
  },
  'flush channelId': (m, [name]) => {
    const channel = findChannel(m, toStr(name));
    if (!channel.writable) fail(`channel "${channel.name}" wasn't opened for writing`);
    channel.flush();
    return '';
  },
  'seek channelId offset ?origin?': (m, [name, offset, origin = 'start']) => {
    findChannel(m, toStr(name)).seek(toInt(offset), choose(origin, ['start', 'current', 'end'], 'origin'));
    return '';
  },
  'eof channelId': (m, [name]) => +findChannel(m, toStr(name)).atEnd,
  'tell channelId': (m, [name]) => findChannel(m, toStr(name)).tell(),
};

export const channelCommands: Table = {
  ...operations,
  'open fileName ?access? ?permissions?': open,
  'fconfigure channelId ?-option value ...?': configure,
  'fblocked channelId': blocked,
  'fcopy input output ?-size size? ?-command callback?': copy,
  ...ensemble('chan', {
    ...refusals('chan', ['create', 'event', 'pending', 'pipe', 'pop', 'postevent', 'push', 'truncate']),
    'blocked channelId': blocked,
    'copy input output ?-size size? ?-command callback?': copy,
    ...operations,
    'configure channelId ?-option value ...?': configure,
    'names ?pattern?': channelNames,
  }),
};

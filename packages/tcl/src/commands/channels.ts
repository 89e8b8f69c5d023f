import { constants, openSync } from 'node:fs';
import { fail, wrongArgs } from '../errors.ts';
import { globMatch } from '../glob-match.ts';
import type { Channel, Side } from '../io/channel.ts';
import { fileDevice, pipeDevice } from '../io/devices.ts';
import { makePipes, pipelineDevice } from '../io/jobs.ts';
import { locate } from '../io/paths.ts';
import { parsePipeline } from '../io/pipeline.ts';
import { reflectedDevice, reflectedTransformation } from '../io/reflected.ts';
import { addChannel, findChannel, freeName, release } from '../io/registry.ts';
import { posixFailure, system } from '../io/system-errors.ts';
import { popTransformation, pushTransformation } from '../io/transformation.ts';
import type { Machine } from '../machine.ts';
import { asNumeric, toInt } from '../number.ts';
import { type Value, elements, errorCodeOf, newList, toStr } from '../value.ts';
import { refTo } from '../variables.ts';
import { copy, fileEvent } from './channel-events.ts';
import { configure, makeBinary } from './channel-options.ts';
import { type Table, alternatives, choose, ensemble } from './define.ts';

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND, O_EXCL, O_NOCTTY, O_NONBLOCK } = constants;
const MODES: Record<string, number> = { r: O_RDONLY, w: O_CREAT | O_TRUNC, a: O_CREAT | O_APPEND };
// prettier-ignore
const FLAGS = new Map(Object.entries({
  RDONLY: O_RDONLY, WRONLY: O_WRONLY, RDWR: O_RDWR, APPEND: O_APPEND, BINARY: 0, CREAT: O_CREAT, EXCL: O_EXCL,
  NOCTTY: O_NOCTTY, NONBLOCK: O_NONBLOCK, TRUNC: O_TRUNC,
}));

function readAccess(access: string): { flags: number; binary: boolean } {
  if (/^[a-z]/.test(access)) {
    if (!/^[rwa](\+?b?|b\+)$/.test(access)) fail(`illegal access mode "${access}"`);
    const direction = access.includes('+') ? O_RDWR : access[0] === 'r' ? O_RDONLY : O_WRONLY;
    // `a+` starts at the end, but can write anywhere.
    return {
      flags: (MODES[access[0]] | direction) & ~(direction === O_RDWR ? O_APPEND : 0),
      binary: access.includes('b'),
    };
  }
  const names = elements(access).map(toStr);
  let flags = 0;
  for (const name of names) {
    if (/^(RD|WR)/.test(name)) flags &= ~(O_WRONLY | O_RDWR);
    flags |=
      FLAGS.get(name) ?? fail(`invalid access mode "${name}": must be ${alternatives([...FLAGS.keys()])}`);
  }
  if (!names.some((name) => /^(RD|WR)/.test(name)))
    fail('access mode must include either RDONLY, WRONLY, or RDWR');
  return { flags, binary: names.includes('BINARY') };
}

export function open(m: Machine, [file, access = 'r', permissions = 0o666]: readonly Value[]): Value {
  const path = toStr(file);
  const { flags, binary } = readAccess(toStr(access));
  const piped = path.startsWith('|');
  if (piped || flags & ~(O_NOCTTY | O_NONBLOCK)) m.permit(piped ? 'open |' : 'open for writing');
  const name = freeName(m);
  const sides = { read: !(flags & O_WRONLY), write: (flags & (O_WRONLY | O_RDWR)) !== 0 };
  const device = piped
    ? pipelineDevice(m, name, parsePipeline(m, elements(path.slice(1)).map(toStr)), sides)
    : fileDevice(
        name,
        system(`couldn't open "${path}"`, () => openSync(locate(m, path), flags, toInt(permissions))),
        flags,
      );
  const channel = addChannel(m, name, device);
  if (binary) makeBinary(channel);
  if (toStr(access).startsWith('a') && device.seek) channel.seek(0, 'end');
  return name;
}

export function channelNames(m: Machine, [pattern = '*']: readonly Value[]): Value {
  return newList([...m.channels.keys()].filter((name) => globMatch(toStr(pattern), name)));
}

function usable(m: Machine, name: Value, side: Side): Channel {
  const channel = findChannel(m, name).require(side);
  if (channel.busy.size > 0 && channel.busy.has(side))
    posixFailure(`error ${side === 'read' ? 'reading' : 'writing'} "${channel.name}"`, 'EBUSY');
  if (side === 'write' && !channel.device.writeText) m.permit('writing to a file');
  return channel;
}

function close(m: Machine, [name, direction]: readonly Value[]): Value {
  const channel = findChannel(m, name);
  const side = direction === undefined ? undefined : choose(direction, ['read', 'write'], 'direction');
  if (side && !(side === 'read' ? channel.readable : channel.writable))
    fail(`Half-close of ${side}-side not possible, side not opened or already closed`);
  if (side && channel.readable && channel.writable) channel.closeSide(side);
  else release(m, channel);
  return '';
}

function read(m: Machine, args: readonly Value[], called: string): Value {
  const bare = args.length > 0 && toStr(args[0]) === '-nonewline';
  const [name, given, extra] = bare ? args.slice(1) : args;
  if (name === undefined || extra !== undefined || (bare && given !== undefined))
    wrongArgs(`${called} channelId ?numChars?" or "${called} ?-nonewline? channelId`);
  const { input } = usable(m, name, 'read');
  if (bare || (given !== undefined && toStr(given) === 'nonewline')) return input.read().replace(/\n$/, '');
  const count = given === undefined ? Infinity : asNumeric(given);
  if (given !== undefined && !(Number.isSafeInteger(count) && (count as number) >= 0))
    fail(`expected non-negative integer but got "${toStr(given)}"`, 'TCL VALUE NUMBER');
  return input.read(count as number);
}

function readSides(list: Value, kind: string): Side[] {
  const words = elements(list).map((word) => choose(word, ['read', 'write'], kind));
  if (words.length === 0) fail(`bad ${kind} list: is empty`);
  return (['read', 'write'] as const).filter((side) => words.includes(side));
}

let handlesMade = 0;

const blocked: Table[string] = (m, [name]) => +findChannel(m, name).require('read').input.blocked;

/** The commands that are also subcommands of `chan`. */
const operations: Table = {
  'puts ?-nonewline? ?channelId? string': (m, given) => {
    // Old scripts put the flag last.
    const args =
      given.length === 3 && toStr(given[2]) === 'nonewline' ? ['-nonewline', given[0], given[1]] : given;
    const bare = args.length > 1 && toStr(args[0]) === '-nonewline';
    if (args.length === 3 && !bare) wrongArgs('puts ?-nonewline? ?channelId? string');
    const text = toStr(args[args.length - 1]);
    usable(m, args.length - +bare === 2 ? args[+bare] : 'stdout', 'write').write(bare ? text : `${text}\n`);
    return '';
  },
  'gets channelId ?varName?': (m, args) => {
    const line = usable(m, args[0], 'read').input.readLine();
    if (args.length === 1) return line ?? '';
    refTo(args[1]).set(m, line ?? '');
    return line?.length ?? -1;
  },
  'close channelId ?direction?': close,
  'flush channelId': (m, [name]) => {
    findChannel(m, name).require('write').flush();
    return '';
  },
  'seek channelId offset ?origin?': (m, [name, offset, origin = 'start']) => {
    findChannel(m, name).seek(toInt(offset), choose(origin, ['start', 'current', 'end'], 'origin'));
    return '';
  },
  'eof channelId': (m, [name]) => +findChannel(m, name).input.atEnd,
  'tell channelId': (m, [name]) => findChannel(m, name).tell(),
};

export const channelCommands: Table = {
  ...operations,
  'read ?arg ...?': (m, args) => read(m, args, 'read'),
  'open fileName ?access? ?permissions?': open,
  'fconfigure channelId ?-option value ...?': configure,
  'fblocked channelId': blocked,
  'fcopy input output ?-size size? ?-command callback?': copy,
  'fileevent channelId event ?script?': fileEvent,
  ...ensemble('chan', {
    ...operations,
    'blocked channelId': blocked,
    'configure channelId ?-option value ...?': configure,
    'copy input output ?-size size? ?-command callback?': copy,
    'create mode cmdprefix': (m, [mode, command]) => {
      m.permit('chan create');
      const name = `rc${handlesMade++}`;
      return addChannel(m, name, reflectedDevice(m, name, readSides(mode, 'mode'), command)).name;
    },
    'event channelId event ?script?': fileEvent,
    'names ?pattern?': channelNames,
    'pending mode channelId': (m, [mode, name]) => {
      const isInput = choose(mode, ['input', 'output'], 'mode') === 'input';
      const channel = findChannel(m, name);
      if (isInput) return channel.readable ? channel.input.pending : -1;
      return channel.writable ? channel.pendingOutput : -1;
    },
    pipe: (m) => {
      m.permit('chan pipe');
      const [pipe] = makePipes(1);
      const add = (side: Side, name = freeName(m)): string =>
        addChannel(m, name, pipeDevice(name, { [side]: pipe[side] })).name;
      return newList([add('read'), add('write')]);
    },
    'pop channel': (m, [name]) => {
      const channel = findChannel(m, name);
      if (channel.device.pop) popTransformation(channel);
      else release(m, channel);
      return '';
    },
    'postevent channel eventspec': (m, [name, events]) => {
      const channel = m.world.channels.get(toStr(name));
      if (!channel?.device.watch)
        fail(
          `can not find reflected channel named "${toStr(name)}"`,
          errorCodeOf('TCL', 'LOOKUP', 'CHANNEL', name),
        );
      const sides = readSides(events, 'event');
      if (!sides.every((side) => channel.handlers.some((handler) => handler.side === side)))
        fail(`tried to post events channel "${channel.name}" is not interested in`);
      for (const handler of channel.handlers)
        if (sides.includes(handler.side) && channel.handlers.includes(handler)) handler.run();
      return '';
    },
    'push channel cmdprefix': (m, [name, command]) => {
      m.permit('chan push');
      const channel = findChannel(m, name);
      const sides = (['read', 'write'] as const).filter((side) =>
        side === 'read' ? channel.readable : channel.writable,
      );
      pushTransformation(channel, reflectedTransformation(m, `rt${handlesMade++}`, sides, command));
      return channel.name;
    },
    'read ?arg ...?': (m, args) => read(m, args, 'chan read'),
    'truncate channelId ?length?': (m, [name, given]) => {
      m.permit('chan truncate');
      const channel = findChannel(m, name);
      const length = given === undefined ? channel.tell() : toInt(given);
      if (given !== undefined && length < 0) fail('cannot truncate to negative length of file');
      if (!channel.device.truncate || !channel.writable)
        posixFailure(`error during truncate on "${channel.name}"`, 'EINVAL');
      channel.seek(0, 'current');
      channel.device.truncate(length);
      return '';
    },
  }),
};

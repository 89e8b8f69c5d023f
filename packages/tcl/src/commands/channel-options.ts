import { fail, wrongArgs } from '../errors.ts';
import type { Channel, Translation } from '../io/channel.ts';
import { BINARY, findEncoding } from '../io/encodings.ts';
import { findChannel } from '../io/registry.ts';
import type { Machine } from '../machine.ts';
import { toBoolean, toInt } from '../number.ts';
import { type Value, elements, newList, toStr } from '../value.ts';
import { alternatives, candidates } from './define.ts';

export function makeBinary(channel: Channel): void {
  OPTIONS['-translation'].set(channel, 'binary');
}

function toTranslation(channel: Channel, value: Value): Translation | undefined {
  const style = toStr(value);
  if (style === 'binary') channel.encoding = BINARY;
  if (style === 'binary' || style === 'platform') return 'lf';
  if (style === 'auto' || style === 'cr' || style === 'lf' || style === 'crlf') return style;
  return style === ''
    ? undefined
    : fail('bad value for -translation: must be one of auto, binary, cr, lf, crlf, or platform');
}

/** An option that has a value for each side that the channel has. */
function bySide({ readable, writable }: Channel, input: string, output: string): Value[] {
  return [...(readable ? [input] : []), ...(writable ? [output] : [])];
}

const OPTIONS: Record<
  string,
  { get(channel: Channel): Value | Value[]; set(channel: Channel, value: Value): void }
> = {
  '-blocking': {
    get: (channel) => +channel.blocking,
    set(channel, value) {
      channel.device.setBlocking?.(toBoolean(value));
      channel.blocking = toBoolean(value);
    },
  },
  '-buffering': {
    get: (channel) => channel.buffering,
    set(channel, value) {
      const styles = candidates(toStr(value), ['full', 'line', 'none'] as const);
      channel.buffering =
        styles.length === 1
          ? styles[0]
          : fail('bad value for -buffering: must be one of full, line, or none');
    },
  },
  '-buffersize': {
    get: (channel) => channel.bufferSize,
    set: (channel, value) => (channel.bufferSize = Math.min(Math.max(toInt(value), 1), 2 ** 20)),
  },
  '-encoding': {
    get: (channel) => channel.encoding.name,
    set: (channel, value) =>
      (channel.encoding = /^(binary)?$/.test(toStr(value)) ? BINARY : findEncoding(toStr(value))),
  },
  '-eofchar': {
    get: (channel) => bySide(channel, channel.input.eofChar, channel.outputEofChar),
    set(channel, value) {
      const chars = elements(value).map((char) => toStr(char).slice(0, 1));
      if (chars.length > 2) fail('bad value for -eofchar: should be a list of zero, one, or two elements');
      if (chars.some((char) => char === '\0' || char > '\x7f'))
        fail('bad value for -eofchar: must be non-NUL ASCII character');
      [channel.input.eofChar, channel.outputEofChar] = [chars[0] ?? '', chars.at(-1) ?? ''];
    },
  },
  '-translation': {
    get: (channel) => bySide(channel, channel.input.translation, channel.outputTranslation),
    set(channel, value) {
      const styles = elements(value);
      if (styles.length < 1 || styles.length > 2)
        fail('bad value for -translation: must be a one or two element list');
      const [input, output = input] = styles;
      if (channel.readable) {
        channel.input.translation = toTranslation(channel, input) ?? channel.input.translation;
        if (toStr(input) === 'binary') channel.input.eofChar = '';
      }
      if (channel.writable) {
        const style = toTranslation(channel, output) ?? channel.outputTranslation;
        channel.outputTranslation = style === 'auto' ? 'lf' : style;
        if (toStr(output) === 'binary') channel.outputEofChar = '';
      }
    },
  },
};
const NAMES = Object.keys(OPTIONS);

function standard(name: string): (typeof OPTIONS)[string] | undefined {
  const found = candidates(name, NAMES);
  return found.length === 1 ? OPTIONS[found[0]] : undefined;
}

function refuse(name: string): never {
  fail(`bad option "${name}": should be one of ${alternatives(NAMES)}`);
}

export function configure(m: Machine, [name, ...args]: readonly Value[]): Value {
  if (args.length > 1 && args.length % 2) wrongArgs('fconfigure channelId ?-option value ...?');
  const channel = findChannel(m, name);
  const { options } = channel.device;
  if (args.length === 0) {
    const flatten = (value: Value | Value[]): Value =>
      !Array.isArray(value) ? value : value.length === 1 ? value[0] : newList(value);
    return newList([
      ...NAMES.flatMap((option) => [option, flatten(OPTIONS[option].get(channel))]),
      ...elements(options?.get() ?? ''),
    ]);
  }
  if (args.length === 1) {
    const value =
      standard(toStr(args[0]))?.get(channel) ?? options?.get(toStr(args[0])) ?? refuse(toStr(args[0]));
    return Array.isArray(value) ? newList(value) : value;
  }
  if (channel.busy.size > 0) fail('unable to set channel options: background copy in progress');
  for (let i = 0; i < args.length; i += 2) {
    const option = standard(toStr(args[i]));
    if (option) option.set(channel, args[i + 1]);
    else if (!options?.set(toStr(args[i]), args[i + 1])) refuse(toStr(args[i]));
  }
  return '';
}

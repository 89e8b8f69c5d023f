// Channels and transformations that scripts implement: `chan create` and `chan push`.
import { Signal, TclError, fail } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { toInt } from '../number.ts';
import { Evaluation } from '../tasks.ts';
import { addContext } from '../trace.ts';
import { type Value, elements, newList, toList, toStr } from '../value.ts';
import { choose } from '../commands/define.ts';
import type { Device, Side } from './channel.ts';
import { BINARY } from './encodings.ts';
import { posixFailure } from './system-errors.ts';
import type { Transformation } from './transformation.ts';

const CHANNEL_METHODS = [
  'blocking',
  'cget',
  'cgetall',
  'configure',
  'finalize',
  'initialize',
  'read',
  'seek',
  'watch',
  'write',
];
const TRANSFORM_METHODS = ['clear', 'drain', 'finalize', 'flush', 'initialize', 'limit?', 'read', 'write'];

class Implementer {
  readonly methods: string[];
  private readonly prefix: readonly Value[];

  constructor(
    private readonly m: Machine,
    private readonly command: Value,
    private readonly handle: string,
    sides: readonly Side[],
    known: readonly string[],
  ) {
    this.prefix = toList(command);
    const answer = this.call('initialize', newList([...sides]));
    let names: readonly Value[] | undefined;
    try {
      names = elements(answer);
      this.methods = names.map((name) =>
        known.includes(toStr(name)) ? toStr(name) : choose(name, known, 'method'),
      );
    } catch (error) {
      const problem = names ? (error as Error).message : `non-list: ${toStr(answer)}`;
      fail(`chan handler "${toStr(command)} initialize" returned ${problem}`);
    }
  }

  has(method: string): boolean {
    return this.methods.includes(method);
  }

  refuse(problem: string): never {
    fail(`chan handler "${toStr(this.command)}" ${problem}`);
  }

  call(method: string, ...args: Value[]): Value {
    const { m } = this;
    const label = (): string => `chan handler subcommand "${method}"`;
    const result = new Evaluation(newList([...this.prefix, method, this.handle, ...args]), label, m.top).run(
      m,
    );
    if (!(result instanceof Signal)) return result;
    throw addContext(new TclError(`chan handler returned bad code: ${result.code}`), `(${label()})`);
  }

  /** Like `call`, but gives nothing if the handler says that it would have to wait. */
  attempt(method: string, argument: Value): Value | undefined {
    try {
      return this.call(method, argument);
    } catch (error) {
      if (error instanceof TclError && error.message === 'EAGAIN') return undefined;
      throw error;
    }
  }
}

export function reflectedDevice(m: Machine, name: string, sides: readonly Side[], command: Value): Device {
  const handler = new Implementer(m, command, name, sides, CHANNEL_METHODS);
  if (!['initialize', 'finalize', 'watch'].every((method) => handler.has(method)))
    handler.refuse('does not support all required methods');
  for (const side of sides) if (!handler.has(side)) handler.refuse(`lacks a "${side}" method`);
  for (const [one, other] of [
    ['cget', 'cgetall'],
    ['cgetall', 'cget'],
  ])
    if (handler.has(one) && !handler.has(other)) handler.refuse(`supports "${one}" but not "${other}"`);
  const device: Device = {
    close: () => void handler.call('finalize'),
    watch(wanted) {
      try {
        handler.call('watch', newList([...wanted]));
      } catch (error) {
        if (!(error instanceof TclError)) throw error;
      }
    },
    setBlocking: (blocking) => void (handler.has('blocking') && handler.call('blocking', +blocking)),
    options: {
      set: (option, value) =>
        handler.has('configure') && handler.call('configure', option, value) !== undefined,
      get(option) {
        if (!handler.has('cget')) return undefined;
        if (option !== undefined) return handler.call('cget', option);
        const all = handler.call('cgetall');
        const { length } = elements(all);
        return length % 2
          ? fail(
              `Expected list with even number of elements, got ${length} element${length === 1 ? '' : 's'} instead`,
            )
          : all;
      },
    },
  };
  if (sides.includes('read')) {
    device.read = (_wait, size) => {
      const data = handler.attempt('read', size);
      if (data !== undefined && toStr(data).length > size) fail('read delivered more than requested');
      return data === undefined ? undefined : BINARY.encode(toStr(data));
    };
  }
  if (sides.includes('write')) {
    device.write = (bytes, wait) => {
      let done = 0;
      while (done < bytes.length) {
        const answer = handler.attempt('write', BINARY.decode(bytes, done));
        if (answer === undefined) return wait ? posixFailure(`error writing "${name}"`, 'EAGAIN') : done;
        if (toInt(answer) <= 0) fail('write wrote nothing');
        if ((done += toInt(answer)) > bytes.length) fail('write wrote more than requested');
      }
      return done;
    };
  }
  if (handler.has('seek')) {
    device.seek = (offset, origin) => {
      const position = toInt(handler.call('seek', offset, origin));
      return position < 0 ? fail('Tried to seek before origin') : position;
    };
  }
  return device;
}

export function reflectedTransformation(
  m: Machine,
  handle: string,
  sides: readonly Side[],
  command: Value,
): Transformation {
  const handler = new Implementer(m, command, handle, sides, TRANSFORM_METHODS);
  if (!handler.has('initialize') || !handler.has('finalize'))
    handler.refuse('does not support all required methods');
  if (!sides.some((side) => handler.has(side))) handler.refuse('makes the channel inaccessible');
  for (const [one, other] of [
    ['drain', 'read'],
    ['flush', 'write'],
  ])
    if (handler.has(one) && !handler.has(other)) handler.refuse(`supports "${one}" but not "${other}"`);
  const method = (name: string): ((bytes?: Buffer) => Buffer) | undefined =>
    handler.has(name)
      ? (bytes) => BINARY.encode(toStr(handler.call(name, ...(bytes ? [BINARY.decode(bytes)] : []))))
      : undefined;
  return {
    read: method('read'),
    write: method('write'),
    drain: method('drain'),
    flush: method('flush'),
    clear: method('clear'),
    limit: handler.has('limit?') ? () => toInt(handler.call('limit?')) : undefined,
    finalize: () => void handler.call('finalize'),
  };
}

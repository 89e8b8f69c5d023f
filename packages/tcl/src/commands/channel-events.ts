import { TclError, fail, wrongArgs } from '../errors.ts';
import type { Channel, Handler, Side } from '../io/channel.ts';
import { findChannel } from '../io/registry.ts';
import type { Machine } from '../machine.ts';
import { toInt } from '../number.ts';
import { type Value, newList, toStr } from '../value.ts';
import { runInBackground } from './background.ts';
import { choose } from './define.ts';

const COPY_CHUNK = 65536;

function dropHandler(channel: Channel, handler: Handler | undefined): void {
  channel.setHandlers(channel.handlers.filter((other) => other !== handler));
}

export function fileEvent(m: Machine, [name, given, script]: readonly Value[]): Value {
  const event = choose(given, ['readable', 'writable'], 'event name');
  const side: Side = event === 'readable' ? 'read' : 'write';
  const channel = findChannel(m, name);
  if (!channel[event]) fail(`channel is not ${event}`);
  const old = channel.handlers.find(
    (handler) => handler.m === m && handler.side === side && handler.script !== undefined,
  );
  if (script === undefined) return old?.script ?? '';
  // The script would run later, when the restriction has ended.
  m.permit('fileevent');
  if (toStr(script) === '') dropHandler(channel, old);
  else if (old) old.script = script;
  else {
    const handler: Handler = {
      m,
      side,
      script,
      run: () => void (runInBackground(m, handler.script!) || dropHandler(channel, handler)),
    };
    channel.setHandlers([...channel.handlers, handler]);
  }
  return '';
}

/** Copies what is there, up to `size`, and returns how much that was: bytes if no conversion is needed. */
function copyChunk(from: Channel, to: Channel, size: number): number {
  if (size === 0) return 0;
  if (
    from.encoding === to.encoding &&
    from.input.translation === 'lf' &&
    to.outputTranslation === 'lf' &&
    !to.device.writeText
  ) {
    const bytes = from.input.readBytes(size, false);
    to.writeBytes(bytes);
    return bytes.length;
  }
  const text = from.input.readSome(size);
  to.write(text);
  return text.length;
}

function copyInBackground(m: Machine, from: Channel, to: Channel, size: number, command: Value): void {
  const modes = [from.blocking, to.blocking];
  let total = 0;
  const end = (): void => {
    dropHandler(from, handler);
    from.busy.delete('read');
    to.busy.delete('write');
    [from.blocking, to.blocking] = modes;
  };
  const step = (): void => {
    if (from.closed || to.closed) return end();
    const outcome: Value[] = [];
    try {
      if (to.flushing) return;
      total += copyChunk(from, to, Math.min(COPY_CHUNK, size - total));
      to.flush();
      if (to.flushing || (total < size && !from.input.atEnd)) return;
    } catch (error) {
      if (!(error instanceof TclError)) throw error;
      outcome.push(error.message);
    }
    end();
    runInBackground(m, `${toStr(command)} ${toStr(newList([total, ...outcome]))}`);
  };
  const handler: Handler = { m, side: 'read', run: step };
  from.busy.add('read');
  to.busy.add('write');
  from.blocking = to.blocking = false;
  if (size === 0) m.world.events.timers.add({ m, due: 0, run: step });
  else from.setHandlers([...from.handlers, handler]);
}

export function copy(m: Machine, [source, target, ...args]: readonly Value[], called: string): Value {
  if (args.length % 2)
    wrongArgs(`${called === 'fcopy' ? called : 'chan copy'} input output ?-size size? ?-command callback?`);
  const [from, to] = [findChannel(m, source).require('read'), findChannel(m, target).require('write')];
  const options = new Map<string, Value>();
  for (let i = 0; i < args.length; i += 2) options.set(choose(args[i], ['-size', '-command']), args[i + 1]);
  const given = toInt(options.get('-size') ?? -1);
  const size = given < 0 ? Infinity : given;
  if (!to.device.writeText || options.has('-command')) m.permit('fcopy');
  if (from.busy.has('read') || to.busy.has('write'))
    fail(`channel "${(from.busy.has('read') ? from : to).name}" is busy`);
  if (options.has('-command')) {
    copyInBackground(m, from, to, size, options.get('-command')!);
    return '';
  }
  const modes = [from.blocking, to.blocking];
  from.blocking = to.blocking = true;
  try {
    let total = 0;
    do {
      total += copyChunk(from, to, Math.min(COPY_CHUNK, size - total));
      to.flush();
    } while (total < size && !from.input.atEnd && !from.input.blocked);
    return total;
  } finally {
    [from.blocking, to.blocking] = modes;
  }
}

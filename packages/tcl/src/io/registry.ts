// Which interpreter knows which channel.
import { fail } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { type Value, errorCodeOf, toStr } from '../value.ts';
import { Channel, type Device } from './channel.ts';
import { standardDevices } from './devices.ts';
import { findEncoding } from './encodings.ts';

export function findChannel(m: Machine, name: Value): Channel {
  const text = toStr(name);
  return (
    m.channels.get(text) ??
    fail(`can not find channel named "${text}"`, errorCodeOf('TCL', 'LOOKUP', 'CHANNEL', text))
  );
}

export function share(m: Machine, channel: Channel): void {
  m.channels.set(channel.name, channel);
  channel.owners.add(m);
}

const STANDARD = ['stdin', 'stdout', 'stderr'];

/** The name for a new file. As in tclsh, it takes the place of a standard channel that was closed. */
export function freeName({ world }: Machine): string {
  let number = 3;
  while (world.channels.has(`file${number}`)) number++;
  return STANDARD.find((name) => !world.channels.has(name)) ?? `file${number}`;
}

export function addChannel(m: Machine, name: string, device: Device): Channel {
  const channel = new Channel(name, device);
  channel.encoding = findEncoding(m.world.systemEncoding);
  m.world.channels.set(name, channel);
  share(m, channel);
  return channel;
}

/** Takes a channel from an interpreter, and closes it if no other has it. */
export function release(m: Machine, channel: Channel): void {
  m.channels.delete(channel.name);
  channel.owners.delete(m);
  channel.setHandlers(channel.handlers.filter((handler) => handler.m !== m));
  if (channel.owners.size === 0) finishClosing(m.world.channels, channel);
}

export function finishClosing(channels: Map<string, Channel>, channel: Channel): void {
  channels.delete(channel.name);
  if (!channel.close()) channels.set(channel.name, channel);
}

export function installStandardChannels(m: Machine): void {
  for (const [name, device] of Object.entries(standardDevices(m.world.host)))
    addChannel(m, name, device).buffering = name === 'stderr' ? 'none' : 'line';
}

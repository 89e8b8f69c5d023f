import { closeSync, constants, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { fail } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { Channel, type Device } from './channel.ts';
import { system } from './system-errors.ts';

const CHUNK = 65536;
const POLL_MS = 10;

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function readChunk(fd: number, position: number | null): Buffer {
  const buffer = Buffer.allocUnsafe(CHUNK);
  for (;;) {
    try {
      return buffer.subarray(0, readSync(fd, buffer, 0, CHUNK, position));
    } catch (error) {
      // Node leaves a terminal in non-blocking mode.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      sleep(POLL_MS);
    }
  }
}

export function openFile(name: string, path: string, flags: number, permissions: number): Device {
  const fd = system(`couldn't open "${name}"`, () => openSync(path, flags, permissions));
  const seekable = fstatSync(fd).isFile();
  const appends = (flags & constants.O_APPEND) !== 0;
  let position = appends ? fstatSync(fd).size : 0;
  const device: Device = { close: () => system(`error closing "${name}"`, () => closeSync(fd)) };
  if (!(flags & constants.O_WRONLY)) {
    device.read = () => {
      const bytes = system(`error reading "${name}"`, () => readChunk(fd, seekable ? position : null));
      position += bytes.length;
      return bytes;
    };
  }
  if (flags & (constants.O_WRONLY | constants.O_RDWR)) {
    device.write = (bytes) => {
      for (let done = 0; done < bytes.length;) {
        const at = seekable && !appends ? position + done : null;
        done += system(`error writing "${name}"`, () => writeSync(fd, bytes, done, bytes.length - done, at));
      }
      position = appends ? fstatSync(fd).size : position + bytes.length;
    };
  }
  if (seekable) {
    device.seek = (offset, origin) => {
      const target = offset + (origin === 'start' ? 0 : origin === 'current' ? position : fstatSync(fd).size);
      return target < 0 ? fail(`error during seek on "${name}": invalid argument`) : (position = target);
    };
  }
  return device;
}

export function installStandardChannels(m: Machine): void {
  const devices: Record<string, Device> = {
    stdin: { read: () => system('error reading "stdin"', () => readChunk(0, null)) },
    stdout: { writeText: (text) => m.host.stdout(text) },
    stderr: { writeText: (text) => m.host.stderr(text) },
  };
  for (const [name, device] of Object.entries(devices)) {
    m.channels.set(
      name,
      Object.assign(new Channel(name, device), { buffering: name === 'stderr' ? 'none' : 'line' }),
    );
  }
}

export function findChannel(m: Machine, name: string): Channel {
  return m.channels.get(name) ?? fail(`can not find channel named "${name}"`, 'TCL LOOKUP CHANNEL');
}

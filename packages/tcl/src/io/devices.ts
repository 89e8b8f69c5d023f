import { closeSync, constants, fstatSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';
import type { Host } from '../machine.ts';
import type { Device } from './channel.ts';
import { posixFailure, system } from './system-errors.ts';

const { O_APPEND, O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY } = constants;
const CHUNK = 65536;
const LONGEST_PAUSE_MS = 10;

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Node cannot wait for a descriptor without returning to its event loop, so waiting is polling. */
export function pause(idleRounds: number, longest = LONGEST_PAUSE_MS): void {
  sleep(Math.min(longest, LONGEST_PAUSE_MS, 0.05 * (1 + idleRounds)));
}

function patiently<T>(wait: boolean, attempt: () => T): T | undefined {
  for (let round = 0; ; round++) {
    try {
      return attempt();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      if (!wait) return undefined;
      pause(round);
    }
  }
}

let scratch: Buffer | undefined;

export function readFrom(
  fd: number,
  wait: boolean,
  position: number | null = null,
  size = CHUNK,
): Buffer | undefined {
  const buffer = (scratch ??= Buffer.allocUnsafe(CHUNK));
  return patiently(wait, () =>
    Buffer.from(buffer.subarray(0, readSync(fd, buffer, 0, Math.min(size, CHUNK), position))),
  );
}

export function writeTo(fd: number, bytes: Buffer, wait: boolean, position?: number): number {
  let done = 0;
  while (done < bytes.length) {
    const at = position === undefined ? null : position + done;
    const count = patiently(wait, () => writeSync(fd, bytes, done, bytes.length - done, at));
    if (count === undefined) break;
    done += count;
  }
  return done;
}

/** A second way into an open pipe or terminal, with flags of its own. */
export function reopen(fd: number, flags: number): number {
  return openSync(`/dev/fd/${fd}`, flags);
}

/** The device of a descriptor that cannot seek, and that may not be in non-blocking mode. */
function streamReader(name: string, fd: number): Pick<Device, 'read' | 'close'> {
  let eager: number | undefined;
  const nonBlocking = (): number => {
    try {
      return fstatSync(fd).isFile() ? fd : reopen(fd, O_RDONLY | O_NONBLOCK);
    } catch {
      // A socket cannot be opened again.
      return fd;
    }
  };
  return {
    read: (wait) =>
      system(`error reading "${name}"`, () => readFrom(wait ? fd : (eager ??= nonBlocking()), wait)),
    close: () => void (eager !== undefined && eager !== fd && closeSync(eager)),
  };
}

/** `name` is the channel's, for messages. */
export function fileDevice(name: string, fd: number, flags: number): Device {
  const seekable = fstatSync(fd).isFile();
  const appends = (flags & O_APPEND) !== 0;
  let position = appends ? fstatSync(fd).size : 0;
  const stream = seekable ? undefined : streamReader(name, fd);
  const device: Device = {
    close(wait) {
      stream?.close!(wait);
      system(`error closing "${name}"`, () => closeSync(fd));
    },
  };
  if (!(flags & O_WRONLY)) {
    device.read =
      stream?.read ??
      ((_wait, size) => {
        const bytes = system(`error reading "${name}"`, () => readFrom(fd, true, position, size))!;
        position += bytes.length;
        return bytes;
      });
  }
  if (flags & (O_WRONLY | O_RDWR)) {
    device.write = (bytes) => {
      system(`error writing "${name}"`, () =>
        writeTo(fd, bytes, true, seekable && !appends ? position : undefined),
      );
      position = appends ? fstatSync(fd).size : position + bytes.length;
      return bytes.length;
    };
  }
  device.lend = (side) => reopen(fd, side === 'read' ? O_RDONLY : O_WRONLY | O_APPEND);
  if (!seekable) return device;
  device.truncate = (length) => system(`error during truncate on "${name}"`, () => ftruncateSync(fd, length));
  device.seek = (offset, origin) => {
    const target = offset + (origin === 'start' ? 0 : origin === 'current' ? position : fstatSync(fd).size);
    return target < 0 ? posixFailure(`error during seek on "${name}"`, 'EINVAL') : (position = target);
  };
  return device;
}

/** The device of non-blocking descriptors of pipes, one for each side that it has. */
export function pipeDevice(name: string, given: { read?: number; write?: number }): Device {
  const ends = { ...given };
  const closeSide: Device['closeSide'] = (side) => {
    if (ends[side] !== undefined) closeSync(ends[side]);
    ends[side] = undefined;
  };
  const device: Device = {
    closeSide,
    close: () => (['write', 'read'] as const).forEach(closeSide),
    lend: (side) => reopen(ends[side]!, side === 'read' ? O_RDONLY | O_NONBLOCK : O_WRONLY | O_NONBLOCK),
  };
  if (ends.read !== undefined)
    device.read = (wait) => system(`error reading "${name}"`, () => readFrom(ends.read!, wait));
  if (ends.write !== undefined)
    device.write = (bytes, wait) =>
      system(`error writing "${name}"`, () => writeTo(ends.write!, bytes, wait));
  return device;
}

export function standardDevices(host: Host): Record<string, Device> {
  const direct =
    (name: string, fd: number): Device['write'] =>
    (bytes) =>
      system(`error writing "${name}"`, () => writeTo(fd, bytes, true));
  return {
    stdin: streamReader('stdin', 0),
    stdout: { writeText: (text) => host.stdout(text), write: direct('stdout', 1) },
    stderr: { writeText: (text) => host.stderr(text), write: direct('stderr', 2) },
  };
}

import { isUtf8 } from 'node:buffer';
import type { Channel, Device } from './channel.ts';
import { NO_BYTES } from './reader.ts';

/** Changes the bytes that pass through a channel. A side that has no method passes unchanged. */
export interface Transformation {
  read?(bytes: Buffer): Buffer;
  write?(bytes: Buffer): Buffer;
  /** What it still holds at the end of the input, and of the output. */
  drain?(): Buffer;
  flush?(): Buffer;
  /** Forgets the input that it holds. */
  clear?(): void;
  /** How many more bytes it wants, or a negative number for any. */
  limit?(): number;
  /** The input that it took and that was not its own. */
  unused?(): Buffer;
  finalize?(): void;
  /** Whether it would rather get a file whole than in pieces. */
  greedy?: boolean;
  /** `emit` writes to the device underneath. */
  options?(emit: (bytes: Buffer) => void): NonNullable<Device['options']>;
}

function readRest(file: Device): Buffer {
  const chunks: Buffer[] = [];
  for (let chunk; (chunk = file.read!(true, Infinity))?.length;) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export function pushTransformation(channel: Channel, transformation: Transformation): void {
  channel.flush(1, true);
  const lower = channel.device;
  const { readable, writable } = channel;
  let ahead = channel.input.discard();
  let drained = false;
  /** The device underneath has reported its end, which must be passed on after what was drained. */
  let owesEnd = false;
  const emit = (bytes: Buffer | undefined): void => {
    if (bytes?.length && lower.writeText && isUtf8(bytes)) lower.writeText(bytes.toString());
    else if (bytes?.length) lower.write!(bytes, true);
  };
  const finish = (): void => {
    try {
      if (readable && !drained) transformation.drain?.();
      if (writable) emit(transformation.flush?.());
    } finally {
      transformation.finalize?.();
    }
  };
  const read: Device['read'] = (wait, size) => {
    if (owesEnd) {
      owesEnd = false;
      return NO_BYTES;
    }
    for (;;) {
      const limit = transformation.limit?.() ?? -1;
      const fresh =
        ahead.length > 0 || limit === 0
          ? ahead
          : transformation.greedy && lower.seek
            ? readRest(lower)
            : lower.read!(wait, size);
      if (!fresh) return undefined;
      const raw = limit < 0 ? fresh : fresh.subarray(0, limit);
      ahead = fresh.subarray(raw.length);
      if (raw.length === 0) {
        const rest = drained ? undefined : transformation.drain?.();
        drained = true;
        owesEnd = rest !== undefined && rest.length > 0;
        return rest ?? NO_BYTES;
      }
      drained = false;
      const bytes = transformation.read?.(raw) ?? raw;
      if (bytes.length > 0) return bytes;
    }
  };
  const own = transformation.options?.(emit);
  channel.device = {
    read: lower.read && read,
    write: !writable
      ? undefined
      : (bytes) => {
          transformation.clear?.();
          emit(transformation.write?.(bytes) ?? bytes);
          return bytes.length;
        },
    seek:
      lower.seek &&
      ((offset, origin) => {
        if (offset === 0 && origin === 'current') return lower.seek!(0, origin) - ahead.length;
        transformation.clear?.();
        if (writable) transformation.flush?.();
        [ahead, drained, owesEnd] = [NO_BYTES, false, false];
        return lower.seek!(offset, origin);
      }),
    close(wait) {
      try {
        finish();
      } finally {
        lower.close?.(wait);
      }
    },
    pop: () => [
      lower,
      () => {
        finish();
        return Buffer.concat([transformation.unused?.() ?? NO_BYTES, ahead]);
      },
    ],
    setBlocking: lower.setBlocking,
    watch: lower.watch,
    pids: lower.pids,
    options: own ?? lower.options,
  };
}

export function popTransformation(channel: Channel): void {
  channel.flush(1, true);
  const [lower, finish] = channel.device.pop!();
  channel.device = lower;
  channel.input.discard();
  channel.input.restore(finish());
}

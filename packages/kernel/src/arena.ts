import { WeftError } from '@weft/ir';
import { Wasm } from './webassembly.ts';

const PAGE = 65_536;
const MAX_PAGES = 65_536;
/** A cache line, so that two threads' arrays never share one. */
const ALIGNMENT = 64;
/** The words of `assembly/jobs.ts` lie below this. */
const START = 1024;
export const [NEXT_JOB, HALTED, SLEEPERS] = [16, 32, 48];

/**
 * The one memory of all kernels and threads. It is reused, since a shared memory is freed only once every thread
 * has collected it. Only the main thread lays it out, and only between tasks.
 */
export class Arena {
  readonly memory = new Wasm.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  readonly words = new Int32Array(this.memory.buffer, 0, START / 4);
  private top = START;
  /** Past here the memory has never been handed out, so it is zero, and costs nothing until it is touched. */
  private used = START;

  reset(): void {
    this.top = START;
    this.words.fill(0);
  }

  /** Gives the address of bytes that hold anything. */
  reserve(bytes: number): number {
    const address = this.top;
    // A vector load may read past the end of an array.
    this.top += Math.ceil((bytes + 16) / ALIGNMENT) * ALIGNMENT;
    const lacking = Math.ceil((this.top - this.memory.buffer.byteLength) / PAGE);
    try {
      if (lacking > 0)
        this.memory.grow(Math.max(lacking, Math.min(256, MAX_PAGES - Math.ceil(this.top / PAGE))));
    } catch {
      const megabytes = Math.ceil(this.top / 2 ** 20);
      throw new WeftError(
        'Common 1-70',
        `The design needs a working memory of ${megabytes} MB, which is more than there is. The limit is 4096 MB. Fewer threads need less.`,
      );
    }
    this.used = Math.max(this.used, this.top);
    return address;
  }

  zeroed(bytes: number): number {
    const { used } = this;
    const address = this.reserve(bytes);
    if (address < used) new Uint8Array(this.memory.buffer, address, Math.min(bytes, used - address)).fill(0);
    return address;
  }
}

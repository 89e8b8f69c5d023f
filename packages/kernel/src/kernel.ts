import fs from 'node:fs';
import v8 from 'node:v8';
import { memo, once } from '@weft/ir';
import { Arena } from './arena.ts';
import { MAX_THREADS, Team } from './team.ts';
import { Wasm, type WasmGlobal } from './webassembly.ts';

type Numbers = Uint8Array | Int16Array | Uint16Array | Int32Array | Float32Array;

interface NumbersClass<T extends Numbers> {
  new (buffer: ArrayBufferLike, address: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

export interface Host {
  readonly threads: number;
  onExit(cleanUp: () => void): void;
}

const shared = once(() => {
  const arena = new Arena();
  return { arena, team: new Team(arena) };
});

const load = memo((file: string) => {
  // Synthesis turns V8's optimiser down, for the whole process.
  if (v8.cachedDataVersionTag() !== untouchedFlags)
    for (const flag of ['--wasm-tier-up', '--wasm-dynamic-tiering', '--wasm-tiering-budget=200000'])
      v8.setFlagsFromString(flag);
  const module = new Wasm.Module(fs.readFileSync(new URL(file)));
  const env = { memory: shared().arena.memory };
  const { exports } = new Wasm.Instance<Record<string, WasmGlobal | undefined>>(module, { env });
  return { module, exports, places: new Map(Object.keys(exports).map((name, at) => [name, at])) };
});

const untouchedFlags = v8.cachedDataVersionTag();

/** Starts the threads ahead of the first kernel. */
export function startThreads(threads: number): void {
  shared().team.hire(Math.min(threads, MAX_THREADS));
}

/**
 * A WebAssembly module with the memory to itself, until the next kernel is made. The host lays out its arrays, and
 * binds them to the globals that it exports. `Calls` lists its functions.
 */
export class Kernel<Calls> {
  readonly calls: Calls;
  /** How many threads may work at once. Each has a seat, and whatever is private to a thread belongs to the seat. */
  readonly seats: number;
  private readonly arena = shared().arena;
  private readonly team = shared().team;
  private readonly loaded: ReturnType<typeof load>;

  /** `jobs` is the most threads that the work can keep busy. */
  constructor(file: URL, host?: Host, jobs = 1) {
    this.seats = Math.max(Math.min(host?.threads ?? 1, jobs, MAX_THREADS), 1);
    this.team.halt();
    this.team.hire(this.seats);
    this.arena.reset();
    this.loaded = load(file.href);
    this.calls = this.loaded.exports as Calls;
    this.team.use(this.loaded.module);
    host?.onExit(() => this.team.halt());
  }

  /** The address of so many bytes, which hold anything. Untouched pages cost no memory. */
  reserve(bytes: number): number {
    return this.arena.reserve(bytes);
  }

  zeros<T extends Numbers>(kind: NumbersClass<T>, length: number): T {
    const address = this.arena.zeroed(length * kind.BYTES_PER_ELEMENT);
    return new kind(this.arena.memory.buffer, address, length);
  }

  copy<T extends Numbers>(array: T): T {
    const address = this.arena.reserve(array.byteLength);
    const copy = this.view(array.constructor as NumbersClass<T>, address, array.length);
    copy.set(array);
    return copy;
  }

  view<T extends Numbers>(kind: NumbersClass<T>, address: number, length: number): T {
    return new kind(this.arena.memory.buffer, address >>> 0, length);
  }

  /** Sets globals, on every thread. An array from outside the memory is copied in. */
  bind(globals: Readonly<Record<string, number | Numbers>>): void {
    const { exports, places } = this.loaded;
    for (const [name, given] of Object.entries(globals)) {
      const [global, place] = [exports[name], places.get(name)];
      if (!global || place === undefined) throw new Error(`The kernel has no global '${name}'`);
      const isInside = typeof given === 'number' || given.buffer instanceof SharedArrayBuffer;
      const inside = isInside ? given : this.copy(given);
      global.value = this.team.values[place] = typeof inside === 'number' ? inside : inside.byteOffset;
    }
    this.team.rebind();
  }

  /** Calls a function once for each seat, all at once. Work that `isBrief` is not worth waking a thread for. */
  share(task: keyof Calls & string, isBrief = false): void {
    const run = this.calls[task] as (seat: number) => void;
    this.team.run(this.loaded.places.get(task)!, run, this.seats, !isBrief);
  }
}

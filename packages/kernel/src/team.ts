import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { HALTED, NEXT_JOB, type Arena } from './arena.ts';
import type { WasmModule } from './webassembly.ts';
import { SEAT, serve, WORD, type WorkerSetup } from './worker.ts';

export const MAX_THREADS = 32;
const MAX_EXPORTS = 256;
const SPINS = 20_000;
/** Short, since an interrupt gets through only between two waits. */
const NAP_MILLISECONDS = 50;

const BOOTSTRAP = `const threads = require('node:worker_threads');
(${serve.toString()})(threads.workerData, threads.receiveMessageOnPort, WebAssembly);`;

/**
 * The worker threads, which last as long as the process. A task is run once for each seat. The main thread has
 * seat 0, and then takes any whose worker has not, so nothing waits for a thread that is still starting.
 */
export class Team {
  /** By export of the present module: the value of a global, or NaN. */
  readonly values = new Float64Array(new SharedArrayBuffer(8 * MAX_EXPORTS));
  private readonly control = new Int32Array(new SharedArrayBuffer(4 * (WORD.seats + MAX_THREADS)));
  private readonly ports: MessagePort[] = [];
  private readonly modules: WasmModule[] = [];

  constructor(private readonly arena: Arena) {}

  hire(seats: number): void {
    const { memory, words } = this.arena;
    const { control, values } = this;
    for (let seat = this.ports.length + 1; seat < seats; seat++) {
      const { port1, port2: port } = new MessageChannel();
      const halted = words.subarray(HALTED);
      const workerData: WorkerSetup = {
        seat,
        memory,
        control,
        values,
        halted,
        port,
        word: WORD,
        state: SEAT,
      };
      for (const module of this.modules) port1.postMessage(module);
      this.ports.push(port1);
      try {
        const worker = new Worker(BOOTSTRAP, { eval: true, execArgv: [], workerData, transferList: [port] });
        worker.on('error', () => {}).unref();
      } catch {
        // Where threads are forbidden or used up, the main one takes the seat.
      }
    }
  }

  use(module: WasmModule): void {
    if (!this.modules.includes(module)) {
      this.modules.push(module);
      for (const port of this.ports) port.postMessage(module);
    }
    this.control[WORD.module] = this.modules.indexOf(module);
    this.control[WORD.failed] = 0;
    this.values.fill(NaN);
  }

  /** Call it after a change to `values`. */
  rebind(): void {
    this.control[WORD.bindings]++;
  }

  /** `task` is the place of `run` among the module's exports. Without `wakes`, the main thread has every seat. */
  run(task: number, run: (seat: number) => void, seats: number, wakes: boolean): void {
    const { control } = this;
    this.arena.words[NEXT_JOB] = 0;
    control[WORD.task] = task;
    for (let at = WORD.seats + 1; wakes && at < WORD.seats + seats; at++) {
      Atomics.store(control, at, SEAT.open);
      Atomics.notify(control, at);
    }
    for (let seat = 0; seat < seats; seat++) if (seat === 0 || !wakes || this.withdraw(seat)) run(seat);
    this.join();
    if (control[WORD.failed]) throw new Error('A kernel failed on a worker thread');
  }

  /** Stops a task that an interrupt or an error has left running. */
  halt(): void {
    Atomics.store(this.arena.words, HALTED, 1);
    for (let seat = 1; seat <= this.ports.length; seat++) this.withdraw(seat);
    this.join();
  }

  private withdraw(seat: number): boolean {
    return Atomics.compareExchange(this.control, WORD.seats + seat, SEAT.open, SEAT.done) === SEAT.open;
  }

  private join(): void {
    const { control } = this;
    for (let at = WORD.seats + 1; at <= WORD.seats + this.ports.length; at++)
      for (let spin = 0; Atomics.load(control, at) === SEAT.taken; spin++)
        if (spin > SPINS) Atomics.wait(control, at, SEAT.taken, NAP_MILLISECONDS);
  }
}

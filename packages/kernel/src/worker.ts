import type { MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { WasmGlobal, WasmMemory, WasmModule, WasmRuntime } from './webassembly.ts';

/** Words of the control block. Each seat has one from `seats` on, which holds its state. */
export const WORD = { module: 0, task: 1, bindings: 2, failed: 3, seats: 16 };
export const SEAT = { done: 0, open: 1, taken: 2 };

export interface WorkerSetup {
  readonly seat: number;
  readonly memory: WasmMemory;
  readonly control: Int32Array;
  /** The values of the module's globals, in the order of its exports. */
  readonly values: Float64Array;
  /** The word of the memory that halts a task. */
  readonly halted: Int32Array;
  /** Each module arrives here once, in the order of their numbers. */
  readonly port: MessagePort;
  readonly word: typeof WORD;
  readonly state: typeof SEAT;
}

/** All that a worker runs. It is sent as text, which spares the thread loading a file, so it can import nothing. */
export function serve(setup: WorkerSetup, receive: typeof receiveMessageOnPort, wasm: WasmRuntime): never {
  const { seat, memory, control, values, halted, port, word, state } = setup;
  // The next task usually comes sooner than a sleeping thread wakes.
  const spinMilliseconds = 1;
  const own = word.seats + seat;
  const instances: (WasmGlobal | ((seat: number) => void))[][] = [];
  for (let bindings = -1; ;) {
    const until = performance.now() + spinMilliseconds;
    for (let seen; (seen = Atomics.compareExchange(control, own, state.open, state.taken)) !== state.open;)
      if (performance.now() > until) Atomics.wait(control, own, seen);
    try {
      while (instances.length <= control[word.module]) {
        const module = receive(port)?.message as WasmModule;
        instances.push(Object.values(new wasm.Instance<object>(module, { env: { memory } }).exports));
      }
      const members = instances[control[word.module]];
      if (bindings !== control[word.bindings])
        members.forEach((member, at) => {
          if (!Number.isNaN(values[at])) (member as WasmGlobal).value = values[at];
        });
      bindings = control[word.bindings];
      (members[control[word.task]] as (seat: number) => void)(seat);
    } catch {
      control[word.failed] = 1;
      Atomics.store(halted, 0, 1);
    }
    Atomics.store(control, own, state.done);
    Atomics.notify(control, own);
  }
}

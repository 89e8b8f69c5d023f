import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';

/** From the session to the worker. */
export type Request =
  | { readonly kind: 'run'; readonly command: string; readonly files: Readonly<Record<string, string>> }
  | { readonly kind: 'entry'; readonly entry: Uint8Array | 'folder' | undefined }
  | { readonly kind: 'quit' };

/** From the worker to the session. */
export type Reply =
  | { readonly kind: 'done'; readonly log: string; readonly result: string }
  | { readonly kind: 'fetch'; readonly path: string }
  | { readonly kind: 'exit'; readonly log: string }
  | { readonly kind: 'crash'; readonly log: string; readonly reason: string };

/** A command that writes this file hands it to the session. */
export const RESULT_FILE = '/weft/result';

/** Words of shared memory: a doorbell for each side, and the worker's state. */
export const [SESSION_BELL, WORKER_BELL, STATE] = [0, 1, 2];
export const [BUSY, IDLE, GONE] = [0, 1, 2];

export interface WorkerSetup {
  readonly port: MessagePort;
  readonly shared: Int32Array;
  /** The folder of Yosys's wasm and data files. */
  readonly folder: string;
  /** The folder of Weft's caches. */
  readonly cache: string;
  /** Whether V8 may compile hot functions again, with its optimiser. */
  readonly tiersUp: boolean;
}

/** One end of a blocking channel between two threads. */
export class Channel<In, Out> {
  constructor(
    private readonly port: MessagePort,
    private readonly shared: Int32Array,
    private readonly bell: number,
  ) {}

  send(message: Out): void {
    this.port.postMessage(message);
    Atomics.add(this.shared, 1 - this.bell, 1);
    Atomics.notify(this.shared, 1 - this.bell);
  }

  /** Waits for a message, for at most `milliseconds`. */
  poll(milliseconds: number): In | undefined {
    const rings = Atomics.load(this.shared, this.bell);
    const message = receiveMessageOnPort(this.port);
    if (message) return message.message as In;
    Atomics.wait(this.shared, this.bell, rings, milliseconds);
    return receiveMessageOnPort(this.port)?.message as In | undefined;
  }

  /** Waits in short slices, between which an interrupt can stop the thread. */
  receive(): In {
    for (;;) {
      const message = this.poll(50);
      if (message) return message;
    }
  }
}

import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { MessageChannel, Worker } from 'node:worker_threads';
import { cacheRoot } from '@weft/pipeline';
import { BUSY, Channel, IDLE, SESSION_BELL, STATE } from './channel.ts';
import type { Reply, Request, WorkerSetup } from './channel.ts';
import { yosysFolder } from './resources.ts';

/** Yosys's parsers and passes recurse on the depth of an expression. */
const STACK_MB = 64;
/** With less HDL than this, a run is seldom long enough to repay V8's optimiser. */
const LARGE_SOURCE_BYTES = 100_000;

// The main thread is blocked and cannot take an 'error' event, so a failure to load is a message too.
const BOOTSTRAP = `
const { port, entry, loader } = require('node:worker_threads').workerData;
(async () => (loader ? require(loader).require(entry, entry) : import(require('node:url').pathToFileURL(entry))))()
  .catch((error) => port.postMessage({ kind: 'crash', log: '', reason: String(error) }));`;

interface Thread {
  readonly worker: Worker;
  readonly shared: Int32Array;
  readonly channel: Channel<Reply, Request>;
}

function startThread(tiersUp: boolean): Thread {
  const require = createRequire(import.meta.url);
  const fromSource = import.meta.url.endsWith('.ts');
  const { port1, port2 } = new MessageChannel();
  const shared = new Int32Array(new SharedArrayBuffer(12));
  const setup: WorkerSetup = { port: port2, shared, folder: yosysFolder(), cache: cacheRoot(), tiersUp };
  const entry = fileURLToPath(
    new URL(fromSource ? '../yosys-worker.ts' : 'yosys-worker.js', import.meta.url),
  );
  const worker = new Worker(BOOTSTRAP, {
    eval: true,
    execArgv: [],
    workerData: { ...setup, entry, loader: fromSource && require.resolve(['tsx', 'cjs', 'api'].join('/')) },
    transferList: [port2],
    resourceLimits: { stackSizeMb: STACK_MB },
  });
  worker.unref();
  return { worker, shared, channel: new Channel(port1, shared, SESSION_BELL) };
}

/** The thread of the last session, which lingers for a moment. */
let spare: Thread | undefined;

function claimThread(tiersUp: boolean): Thread {
  const thread = spare;
  spare = undefined;
  if (!thread || Atomics.compareExchange(thread.shared, STATE, IDLE, BUSY) !== IDLE)
    return startThread(tiersUp);
  Atomics.notify(thread.shared, STATE);
  return thread;
}

/** What a path in Yosys's view holds. */
export type FileLookup = (path: string) => Uint8Array | 'folder' | undefined;

export interface Outcome {
  /** What the command printed. */
  readonly log: string;
  /** What it wrote to `RESULT_FILE`. */
  readonly result: string;
  /** Yosys stopped, and takes no more commands. */
  readonly failed: boolean;
  /** Why, if it stopped with no message of its own. */
  readonly crash?: string;
}

/** A running Yosys that takes one command at a time. Every call blocks. */
export class YosysSession {
  private readonly thread: Thread;
  private state: 'starting' | 'ready' | 'running' | 'closed' = 'starting';

  constructor(
    private readonly lookup: FileLookup,
    sourceBytes: number,
  ) {
    this.thread = claimThread(sourceBytes >= LARGE_SOURCE_BYTES);
  }

  /** `files` are put in Yosys's view first, by path. */
  run(command: string, files: Readonly<Record<string, string>> = {}): Outcome {
    if (this.state === 'starting') {
      const started = this.finish();
      if (started.failed) return started;
    }
    if (this.state !== 'ready') throw new Error('Yosys has stopped');
    this.state = 'running';
    this.thread.channel.send({ kind: 'run', command, files });
    return this.finish();
  }

  /** Safe at any moment, and more than once. */
  close(): void {
    if (this.state === 'ready') this.release();
    else if (this.state !== 'closed') void this.thread.worker.terminate();
    this.state = 'closed';
  }

  private finish(): Outcome {
    const { channel } = this.thread;
    let reply = channel.receive();
    for (; reply.kind === 'fetch'; reply = channel.receive())
      channel.send({ kind: 'entry', entry: this.lookup(reply.path) });
    if (reply.kind === 'done') {
      this.state = 'ready';
      return { log: reply.log, result: reply.result, failed: false };
    }
    if (reply.kind === 'exit') this.release();
    else this.close();
    return {
      log: reply.log,
      result: '',
      failed: true,
      crash: reply.kind === 'crash' ? reply.reason : undefined,
    };
  }

  private release(): void {
    Atomics.store(this.thread.shared, STATE, IDLE);
    this.thread.channel.send({ kind: 'quit' });
    spare = this.thread;
    this.state = 'closed';
  }
}

import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Job, Report, Setup } from './worker/protocol.ts';

/** Ctrl-C is seen between waits. */
const WAIT_MS = 100;
const GIVE_UP_MS = 120_000;

// This thread is blocked and cannot take an 'error' event, so a failure to load is a report too.
const BOOTSTRAP = `
const { port, entry, loader } = require('node:worker_threads').workerData;
try { loader ? require(loader).require(entry, entry) : require(entry); }
catch (error) { port.postMessage({ kind: 'end', failure: String(error) }); }`;

/** An interrupt skips `finally`, so the next job stops what it left running. */
let running: Worker | undefined;

function start(setup: Setup): Worker {
  const fromSource = import.meta.url.endsWith('.ts');
  const entry = fileURLToPath(new URL(fromSource ? 'worker/main.ts' : 'data-worker.cjs', import.meta.url));
  const loader = fromSource && createRequire(import.meta.url).resolve(['tsx', 'cjs', 'api'].join('/'));
  const workerData = { ...setup, entry, loader };
  const worker = new Worker(BOOTSTRAP, {
    eval: true,
    execArgv: [],
    env: { ...process.env, NODE_NO_WARNINGS: '1' },
    workerData,
    transferList: [setup.port],
  });
  worker.unref();
  return worker;
}

/** Runs a job on another thread, and waits for it. It gives why the job failed, if it did. */
export function transfer(job: Job, hear: (report: Report) => void): string | undefined {
  void running?.terminate();
  const { port1, port2 } = new MessageChannel();
  const bell = new Int32Array(new SharedArrayBuffer(4));
  running = start({ job, port: port2, bell });
  try {
    for (let silence = 0; silence < GIVE_UP_MS;) {
      const rings = Atomics.load(bell, 0);
      const report = receiveMessageOnPort(port1)?.message as Report | undefined;
      if (report?.kind === 'end') return report.failure;
      if (report) hear(report);
      else Atomics.wait(bell, 0, rings, WAIT_MS);
      silence = report ? 0 : silence + WAIT_MS;
    }
    return 'the work stopped without an answer';
  } finally {
    void running.terminate();
    port1.close();
  }
}

export const asBuffer = ({ buffer, byteOffset, length }: Uint8Array): Buffer =>
  Buffer.from(buffer, byteOffset, length);

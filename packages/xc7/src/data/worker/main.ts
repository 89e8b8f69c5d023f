// The thread that does what Node can only do asynchronously, while the flow waits for it.

import { workerData } from 'node:worker_threads';
import { extract } from './archive.ts';
import { download } from './http.ts';
import type { Outlet, Setup } from './protocol.ts';

const HEARTBEAT_MS = 200;

const { job, port, bell } = workerData as Setup;
let received = 0;
const outlet: Outlet = {
  send(report) {
    port.postMessage(report);
    Atomics.add(bell, 0, 1);
    Atomics.notify(bell, 0);
  },
  count: (bytes) => void (received += bytes),
};

function end(error?: unknown): void {
  outlet.send({ kind: 'end', failure: error instanceof Error ? error.message : error?.toString() });
  process.exit();
}

process.on('uncaughtException', end);
setInterval(() => outlet.send({ kind: 'progress', received }), HEARTBEAT_MS);
(job.kind === 'download' ? download(job.files, outlet) : extract(job.archive, job.folders, outlet)).then(
  end,
  end,
);

import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { onTestFinished } from 'vitest';

/** What the server does to the request for a path, on each try in turn. The last holds from then on. */
export type Faults = Record<string, ('none' | 'cut' | 'corrupt' | 404 | 503)[]>;

/** It runs on a thread of its own, since a download blocks the test's. It is also a proxy, to itself only. */
function serve({ fs, http, net, join, root, faults, tell }) {
  const log = [];
  const server = http.createServer(({ url }, response) => {
    if (url === '/log') return response.end(JSON.stringify(log.splice(0)));
    const path = url.slice(1);
    log.push(path);
    const plan = faults[path] ?? ['none'];
    const fault = plan.length > 1 ? plan.shift() : plan[0];
    if (typeof fault === 'number') return response.writeHead(fault).end();
    const bytes = fs.readFileSync(join(root, path));
    response.writeHead(200, { 'content-length': bytes.length });
    if (fault === 'corrupt') bytes[bytes.length >> 1] ^= 1;
    if (fault === 'cut') response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
    else response.end(bytes);
  });
  server.on('connect', (_, socket) => {
    log.push('CONNECT');
    const inner = net.connect(server.address().port, '127.0.0.1');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(inner).pipe(socket);
    for (const end of [socket, inner]) end.on('error', () => end.destroy());
  });
  server.listen(0, '127.0.0.1', () => tell(server.address().port));
}

/** Serves a folder on loopback until the test ends. `requests` gives those since it was last called. */
export async function dataServer(root: string, faults: Faults = {}) {
  const code = `
    const { workerData, parentPort } = require('node:worker_threads');
    const [fs, http, net, { join }] = ['fs', 'http', 'net', 'path'].map((name) => require(name));
    (${serve})({ fs, http, net, join, ...workerData, tell: (port) => parentPort.postMessage(port) });`;
  const worker = new Worker(code, { eval: true, execArgv: [], workerData: { root, faults } });
  const stop = async () => void (await worker.terminate());
  onTestFinished(stop);
  const url = `http://127.0.0.1:${(await once(worker, 'message'))[0]}`;
  return { url, stop, requests: async (): Promise<string[]> => (await fetch(`${url}/log`)).json() };
}

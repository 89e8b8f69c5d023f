import { setTimeout } from 'node:timers/promises';
import { EnvHttpProxyAgent, fetch, type Dispatcher } from 'undici';
import { blobId } from '../manifest.ts';
import { MAX_FILE_BYTES, type Download, type Outlet } from './protocol.ts';

const CONNECTIONS = 6;
/** For a connection, and then for any sign of life on it. */
const CONNECT_MS = 10_000;
const SILENCE_MS = 30_000;
const PAUSES_MS = [250, 1000, 3000];

/** A failure that another try would not mend. */
class Refusal extends Error {}

/** `fetch` hides what went wrong in a chain of causes. */
function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const inner = error instanceof AggregateError ? error.errors[0] : error.cause;
  return inner instanceof Error ? reasonOf(inner) : error.message.replace(/\.$/, '');
}

async function attempt({ url, id }: Download, dispatcher: Dispatcher, outlet: Outlet): Promise<Buffer> {
  const { ok, status, body } = await fetch(url, { dispatcher });
  if (!ok) {
    await body?.cancel();
    const mayPass = status >= 500 || status === 408 || status === 429;
    throw new (mayPass ? Error : Refusal)(`the server answered with status ${status}`);
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    if ((size += chunk.length) > MAX_FILE_BYTES) throw new Refusal('it is larger than the limit of 256 MiB');
    chunks.push(chunk);
    outlet.count(chunk.length);
  }
  const bytes = Buffer.concat(chunks);
  if (blobId(bytes) !== id) throw new Error('what arrived does not have the expected hash');
  return bytes;
}

async function persist(file: Download, dispatcher: Dispatcher, outlet: Outlet): Promise<Buffer> {
  for (let tries = 0; ; tries++) {
    try {
      return await attempt(file, dispatcher, outlet);
    } catch (error) {
      const reason = reasonOf(error);
      if (error instanceof Refusal || tries === PAUSES_MS.length)
        throw new Error(`${file.path}: ${reason}`, { cause: error });
      outlet.send({ kind: 'retry', path: file.path, reason });
      await setTimeout(PAUSES_MS[tries]);
    }
  }
}

/** It goes through the proxy that `https_proxy` or `http_proxy` names, but for the hosts in `no_proxy`. */
export async function download(files: readonly Download[], outlet: Outlet): Promise<void> {
  const proxy = (name: string): string | undefined =>
    // People often leave out the scheme, as curl allows.
    (process.env[name] || process.env[name.toUpperCase()] || undefined)?.replace(/^(?!\w+:\/\/)/, 'http://');
  const dispatcher = new EnvHttpProxyAgent({
    httpProxy: proxy('http_proxy'),
    httpsProxy: proxy('https_proxy'),
    noProxy: process.env.no_proxy || process.env.NO_PROXY,
    connect: { timeout: CONNECT_MS },
    headersTimeout: SILENCE_MS,
    bodyTimeout: SILENCE_MS,
  });
  const queue = files.values();
  const work = async (): Promise<void> => {
    for (const file of queue)
      outlet.send({ kind: 'file', path: file.path, bytes: await persist(file, dispatcher, outlet) });
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, work));
}

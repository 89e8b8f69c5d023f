// The thread that runs Yosys. Yosys reads a script that has no end: each time that it wants
// another line, the last command is done, and this thread blocks until the session sends the next.
import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import v8 from 'node:v8';
import { workerData } from 'node:worker_threads';
import { Wasm, type WasmModule } from '@weft/kernel/webassembly';
import { yosysBinary } from './yosys/binary.ts';
import { Channel, GONE, IDLE, RESULT_FILE, STATE, WORKER_BELL } from './yosys/channel.ts';
import type { Reply, Request, WorkerSetup } from './yosys/channel.ts';
import { FOLDER, MemoryFile, untar, type Entry } from './yosys/memory-files.ts';
import { RESOURCES } from './yosys/resources.ts';
import { runWasi } from './yosys/wasi.ts';

/** A second run soon after the first finds the code compiled. Later, the memory matters more. */
const LINGER_MS = 3000;
const SCRIPT = '/weft/script';

const { port, shared, folder, cache, tiersUp } = workerData as WorkerSetup;
const channel = new Channel<Request, Reply>(port, shared, WORKER_BELL);

function compile(): WasmModule {
  // A run calls a small part of the functions, so check each at its first call.
  v8.setFlagsFromString('--wasm-lazy-validation');
  // By default V8 spends seconds optimising huge functions that run once, and Node cannot exit until it is done.
  v8.setFlagsFromString('--wasm-tiering-budget=2000000000');
  for (const flag of ['wasm-tier-up', 'wasm-dynamic-tiering'])
    v8.setFlagsFromString(`--${tiersUp ? '' : 'no-'}${flag}`);
  return new Wasm.Module(yosysBinary(folder, cache));
}

function serve(module: WasmModule, archive: Buffer): void {
  const [script, output] = [new MemoryFile(), new MemoryFile()];
  const files = new Map<string, Entry>(untar(archive, '/share')).set(SCRIPT, script);
  for (const name of ['/', '/tmp', '/weft']) files.set(name, FOLDER);
  const take = (file: Entry | undefined): string => {
    if (!(file instanceof MemoryFile)) return '';
    const text = new TextDecoder().decode(file.contents);
    file.size = 0;
    return text;
  };
  const log = (): string => stripVTControlCharacters(take(output));
  let quitting = false;

  const fetch = (name: string): Entry | undefined => {
    channel.send({ kind: 'fetch', path: name });
    const reply = channel.receive();
    const entry = reply.kind === 'entry' ? reply.entry : undefined;
    return entry instanceof Uint8Array ? new MemoryFile(entry) : entry;
  };
  const drained = (file: MemoryFile): void => {
    if (file !== script) return;
    channel.send({ kind: 'done', log: log(), result: take(files.get(RESULT_FILE)) });
    const request = channel.receive();
    quitting = request.kind !== 'run';
    if (request.kind !== 'run') throw new Error('The session is over');
    for (const [name, text] of Object.entries(request.files))
      files.set(name, new MemoryFile(Buffer.from(text)));
    script.write(script.size, Buffer.from(`${request.command}\n`));
  };

  try {
    runWasi(module, { args: ['yosys', '-Q', '-T', '-s', SCRIPT], files, output, fetch, drained });
    channel.send({ kind: 'exit', log: log() });
  } catch (error) {
    if (quitting) return;
    channel.send({ kind: 'crash', log: log(), reason: String(error) });
  }
  // The session marks this thread idle before it says so.
  channel.receive();
}

/** Whether a session claimed this thread before it gave up waiting. */
function claimed(): boolean {
  Atomics.wait(shared, STATE, IDLE, LINGER_MS);
  return Atomics.compareExchange(shared, STATE, IDLE, GONE) !== IDLE;
}

const module = compile();
const archive = fs.readFileSync(path.join(folder, RESOURCES));
do serve(module, archive);
while (claimed());

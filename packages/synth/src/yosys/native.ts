// A Yosys of the user's own, which maps several times faster than the WebAssembly one.

import type { spawn } from 'node:child_process';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { WeftError } from '@weft/ir';
import type { PassContext } from '@weft/pipeline';
import { Channel, RESULT_FILE, SESSION_BELL } from './channel.ts';
import type { Outcome } from './session.ts';

/** The oldest that the recipes are tested with. */
const LEAST_VERSION = [0, 69];
const [FOLDER, LOG, DONE] = [`${path.posix.dirname(RESULT_FILE)}/`, 'yosys.log', 'weft-command-done'];

interface Setup {
  readonly port: MessagePort;
  readonly bells: Int32Array;
  readonly program: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly done: string;
}

/** The thread that waits on the process, which the blocked main thread cannot. It is sent as text, so it imports nothing. */
function relay({ port, bells, program, args, cwd, done }: Setup, start: typeof spawn): void {
  const child = start(program, args, { cwd, stdio: ['pipe', 'ignore', 'pipe'] });
  bells[2] = child.pid ?? 0;
  let heard = '';
  const replies = {
    send(reply: string): void {
      port.postMessage(reply);
      Atomics.add(bells, 0, 1);
      Atomics.notify(bells, 0);
    },
  };
  child.stderr.on('data', (chunk) => {
    heard = heard.slice(-done.length) + String(chunk);
    if (!heard.includes(done)) return;
    heard = '';
    replies.send(done);
  });
  child.on('error', (error) => replies.send(error.message));
  child.on('close', (status, signal) => {
    replies.send(signal ?? `status ${status}`);
    port.close();
  });
  child.stdin.on('error', () => {});
  port.on('message', (line) => child.stdin.write(`${line}\nlog -stderr -nolog ${done}\n`));
}

/** The whole path of the program that the user names. The cache then notices when that file changes. */
export function findYosys(name: string, context: PassContext): string {
  const folders = /[\\/]/.test(name)
    ? [context.cwd]
    : (context.env('PATH') ?? '').split(path.delimiter).filter(Boolean);
  const program = folders.map((folder) => path.resolve(folder, name)).find((file) => context.exists(file));
  const { stdout = '' } = program ? spawnSync(program, ['-V'], { encoding: 'utf8', timeout: 20_000 }) : {};
  const [, major, minor] = /^Yosys (\d+)\.(\d+)/.exec(stdout ?? '') ?? [];
  if (!program || major === undefined)
    throw new WeftError('Synth 1-70', `'${name}' is no Yosys that can be run.`);
  if ((Number(major) - LEAST_VERSION[0] || Number(minor) - LEAST_VERSION[1]) < 0)
    throw new WeftError(
      'Synth 1-70',
      `'${program}' is Yosys ${major}.${minor}, and Weft needs ${LEAST_VERSION.join('.')} or later.`,
    );
  context.readBytes(program);
  return program;
}

/** As `YosysSession`, in a folder of its own that holds only what it is given. */
export class NativeSession {
  private readonly folder = fs.mkdtempSync(path.join(os.tmpdir(), 'weft-yosys-'));
  private readonly bells = new Int32Array(new SharedArrayBuffer(12));
  private readonly channel: Channel<string, string>;
  private isOver = false;
  private logged = 0;

  constructor(program: string) {
    const { port1, port2: port } = new MessageChannel();
    const { bells, folder: cwd } = this;
    const workerData: Setup = {
      port,
      bells,
      program,
      cwd,
      done: DONE,
      args: ['-q', '-Q', '-T', '-L', LOG, '-s', '-'],
    };
    const code = `(${relay.toString()})(require('node:worker_threads').workerData, require('node:child_process').spawn)`;
    new Worker(code, { eval: true, execArgv: [], workerData, transferList: [port] }).unref();
    this.channel = new Channel(port1, bells, SESSION_BELL);
  }

  run(command: string, files: Readonly<Record<string, string>> = {}): Outcome {
    const local = (name: string): string => path.join(this.folder, path.posix.basename(name));
    const take = (name: string): Buffer =>
      fs.existsSync(local(name)) ? fs.readFileSync(local(name)) : Buffer.alloc(0);
    for (const [name, text] of Object.entries(files)) fs.writeFileSync(local(name), text);
    fs.rmSync(local(RESULT_FILE), { force: true });
    this.channel.send(command.replaceAll(` ${FOLDER}`, ' ./'));
    const reply = this.channel.receive();
    this.isOver = reply !== DONE;
    const log = take(LOG).subarray(this.logged);
    this.logged += log.length;
    const crash = this.isOver ? reply : undefined;
    return { log: log.toString(), result: take(RESULT_FILE).toString(), failed: this.isOver, crash };
  }

  /** Safe at any moment, and more than once. */
  close(): void {
    try {
      if (!this.isOver && this.bells[2] > 0) process.kill(this.bells[2], 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
    this.isOver = true;
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

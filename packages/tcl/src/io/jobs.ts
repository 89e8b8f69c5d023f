// Programs that run while the script goes on. Node reports on a child only from its own event loop, which a
// running script never returns to. So the programs talk through named pipes, and a shell reports for them.
import { closeSync, constants, fstatSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { constants as osConstants, tmpdir } from 'node:os';
import { fail } from '../errors.ts';
import type { Machine } from '../machine.ts';
import type { Channel, Device } from './channel.ts';
import { pause, pipeDevice, readFrom, writeTo } from './devices.ts';
import { UTF8 } from './encodings.ts';
import {
  type Ending,
  type Pipeline,
  type Sink,
  childProcess,
  conclude,
  describeFailure,
  environment,
  findPrograms,
  openRedirection,
} from './pipeline.ts';
import { findChannel } from './registry.ts';
import { system } from './system-errors.ts';

const { O_NONBLOCK, O_RDONLY, O_WRONLY } = constants;

function inTemporaryFolder<T>(use: (folder: string) => T): T {
  const folder = system("couldn't create pipe", () => mkdtempSync(`${tmpdir()}/weft-pipe-`));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export interface Pipe {
  read: number;
  write: number;
}

/** Both ends are non-blocking. Node makes those that it gives a program blocking. */
export function makePipes(count: number): Pipe[] {
  return inTemporaryFolder((folder) => {
    const paths = Array.from({ length: count }, (_, i) => `${folder}/${i}`);
    const env = { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` };
    if (childProcess().spawnSync('mkfifo', paths, { env }).status !== 0)
      fail("couldn't create pipe: mkfifo failed");
    return paths.map((path) => ({
      read: openSync(path, O_RDONLY | O_NONBLOCK),
      write: openSync(path, O_WRONLY | O_NONBLOCK),
    }));
  });
}

function temporaryFile(contents: Buffer): number {
  return inTemporaryFolder((folder) => {
    const fd = openSync(`${folder}/data`, 'w+');
    writeTo(fd, contents, true, 0);
    return fd;
  });
}

/** The script holds nothing but numbers. Each program's id and exit status come back on descriptor 3. */
function shellLine({ stages, errors }: Pipeline): string[] {
  let number = 0;
  const pieces = stages.map(({ words, joinsErrors }, i) => {
    const start = `/bin/sh -c 'echo ${i} pid $$ >&3; exec "$@" 3>&-' sh ${words.map(() => `"\${${++number}}"`).join(' ')}`;
    return `{ (exec ${start} 2>&${joinsErrors ? 1 : 4} 4>&-); echo ${i} status $? >&3; }`;
  });
  const setup = `exec 4>&${errors === 'output' ? 1 : 2} 2>/dev/null; `;
  return ['-c', setup + pieces.join(' | '), 'sh', ...stages.flatMap((stage) => stage.words)];
}

export class Job {
  readonly pids: number[] = [];
  /** The ends of the pipes to the first program and from the last, where they were asked for. */
  readonly ends: Partial<Pipe> = {};
  private readonly statuses: number[] = [];
  private readonly reports: number;
  private readonly errorFile: number | undefined;
  /** Pipes whose contents go to a channel or are kept as the result. */
  private relays: { fd: number; take(bytes: Buffer): void }[] = [];
  private readonly output: Buffer[] = [];
  private unread = '';

  /** `role` says who is there to relay output: nobody, `exec`, or a channel that has some of the sides. */
  constructor(
    m: Machine,
    pipeline: Pipeline,
    role: 'background' | 'exec' | { read: boolean; write: boolean },
  ) {
    const { input, output, errors } = pipeline;
    const pipes = makePipes(4);
    const theirs: number[] = [];
    const lent = (fd: number): number => theirs[theirs.push(fd) - 1];
    const takePipe = (side: keyof Pipe): [ours: number, theirs: number] => {
      const pipe = pipes.pop()!;
      return [pipe[side], lent(pipe[side === 'read' ? 'write' : 'read'])];
    };
    const relay = (take: (bytes: Buffer) => void): number => {
      const [fd, end] = takePipe('read');
      this.relays.push({ fd, take });
      return end;
    };
    const connect = (side: keyof Pipe): number => {
      const [fd, end] = takePipe(side);
      this.ends[side] = fd;
      return end;
    };
    const openSink = (sink: Sink): number => {
      if ('path' in sink) return lent(openRedirection(m, sink));
      const { channel } = sink;
      channel.flush();
      const { lend, seek, writeText } = channel.device;
      if (lend && !(seek && role === 'exec')) return lent(lend('write'));
      if (role === 'background')
        return writeText
          ? channel.name === 'stderr'
            ? 2
            : 1
          : fail(`channel "${channel.name}" does not support OS handles`);
      return relay(relayTo(channel));
    };
    const openInput = (): number => {
      if (!input) return typeof role === 'object' && role.write ? connect('write') : 0;
      if ('path' in input) return lent(openRedirection(m, input));
      if ('bytes' in input) return lent(temporaryFile(input.bytes));
      const { name, device, input: reader } = input.channel;
      return name === 'stdin'
        ? 0
        : lent(device.lend && !device.seek ? device.lend('read') : temporaryFile(reader.readBytes()));
    };
    const openOutput = (): number => {
      if (output) return openSink(output);
      if (role === 'exec') return relay((bytes) => this.output.push(bytes));
      if (role === 'background') return 1;
      return role.read
        ? connect('read')
        : m.channels.has('stdout')
          ? openSink({ channel: findChannel(m, 'stdout') })
          : 1;
    };
    const [reports, reporter] = takePipe('read');
    this.reports = reports;
    try {
      if (!errors && role !== 'background') this.errorFile = temporaryFile(Buffer.alloc(0));
      const stdio = [
        openInput(),
        openOutput(),
        typeof errors === 'object' ? openSink(errors) : (this.errorFile ?? 2),
        reporter,
      ];
      findPrograms(m, pipeline);
      const child = childProcess().spawn('/bin/sh', shellLine(pipeline), {
        cwd: m.world.cwd,
        env: environment(m),
        stdio,
      });
      // A failure to start shows as a missing id.
      child.on('error', () => undefined).unref();
      if (child.pid === undefined) fail(`couldn't execute "${pipeline.stages[0].words[0]}"`);
    } catch (error) {
      for (const fd of Object.values(this.ends)) closeSync(fd);
      this.release();
      throw error;
    } finally {
      for (const fd of [...theirs, ...pipes.flatMap(({ read, write }) => [read, write])]) closeSync(fd);
    }
    this.waitUntil(() => Object.keys(this.pids).length === pipeline.stages.length);
  }

  /** Passes on what the programs have written, and says whether there was anything. */
  relay(): boolean {
    let moved = false;
    for (const relay of this.relays) {
      const bytes = readFrom(relay.fd, false);
      if (!bytes) continue;
      moved = true;
      relay.take(bytes);
      if (bytes.length > 0) continue;
      closeSync(relay.fd);
      this.relays = this.relays.filter((other) => other !== relay);
    }
    return moved;
  }

  /** Waits for the programs to end. */
  finish(): Ending {
    try {
      this.waitUntil(() => Object.keys(this.statuses).length === this.pids.length);
      while (this.relay());
      const errors: Buffer[] = [];
      for (
        let at = 0;
        this.errorFile !== undefined && at < fstatSync(this.errorFile).size;
        at += errors.at(-1)!.length
      )
        errors.push(readFrom(this.errorFile, true, at)!);
      const last = this.statuses.findLastIndex((status) => status !== 0);
      // The shell reports a signal as 128 plus its number.
      const signal = Object.entries(osConstants.signals).find(
        ([, number]) => number === this.statuses[last] - 128,
      )?.[0];
      const failure =
        last < 0 ? undefined : describeFailure(this.pids[last], this.statuses[last], signal ?? null);
      return { output: Buffer.concat(this.output), errors: UTF8.decode(Buffer.concat(errors)), failure };
    } finally {
      this.release();
    }
  }

  /** Lets the programs go their own way. */
  release(): void {
    for (const fd of [this.reports, this.errorFile, ...this.relays.map((relay) => relay.fd)])
      if (fd !== undefined) closeSync(fd);
    this.relays = [];
  }

  private waitUntil(isDone: () => boolean): void {
    for (let idle = 0; !isDone(); idle++) {
      if (this.relay()) idle = 0;
      const bytes = readFrom(this.reports, false);
      if (bytes?.length === 0) fail('child process lost (is SIGCHLD ignored or trapped?)');
      const lines = (this.unread + (bytes?.toString() ?? '')).split('\n');
      this.unread = lines.pop()!;
      for (const [stage, kind, number] of lines.map((line) => line.split(' ')))
        (kind === 'pid' ? this.pids : this.statuses)[+stage] = +number;
      if (!bytes && idle > 0) pause(idle);
    }
  }
}

/** Writes whole lines where it can, since the host's streams take text and a character may come in halves. */
function relayTo(channel: Channel): (bytes: Buffer) => void {
  let held = Buffer.alloc(0);
  return (bytes) => {
    const all = Buffer.concat([held, bytes]);
    let end = all.length;
    while (bytes.length > 0 && end > 0 && all[end - 1] >= 128) end--;
    held = all.subarray(end);
    if (end > 0) channel.writeBytes(all.subarray(0, end));
  };
}

/** The device of `open "|..."`. */
export function pipelineDevice(
  m: Machine,
  name: string,
  pipeline: Pipeline,
  sides: { read: boolean; write: boolean },
): Device {
  if (sides.read && pipeline.output)
    fail("can't read output from command: standard output was redirected", 'TCL OPERATION EXEC BADREDIRECT');
  if (sides.write && pipeline.input)
    fail("can't write input to command: standard input was redirected", 'TCL OPERATION EXEC BADREDIRECT');
  const job = new Job(m, pipeline, sides);
  const pipes = pipeDevice(name, job.ends);
  /** A program that cannot get rid of its other output would never get to these pipes. */
  const relaying = <T>(wait: boolean, attempt: () => T | undefined): T | undefined => {
    for (let idle = 0; ; idle++) {
      const result = attempt();
      if (job.relay()) idle = 0;
      if (result !== undefined || !wait) return result;
      pause(idle);
    }
  };
  return {
    ...pipes,
    pids: job.pids,
    read: pipes.read && ((wait, size) => relaying(wait, () => pipes.read!(false, size))),
    write:
      pipes.write &&
      ((bytes, wait) => {
        let done = 0;
        relaying(wait, () =>
          (done += pipes.write!(bytes.subarray(done), false)) === bytes.length ? done : undefined,
        );
        return done;
      }),
    close(wait) {
      pipes.close!(wait);
      if (wait) conclude('', job.finish());
      else job.release();
    },
  };
}

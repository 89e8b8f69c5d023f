import type { StdioOptions } from 'node:child_process';
import { closeSync, constants, openSync } from 'node:fs';
import { constants as osConstants } from 'node:os';
import { fail } from '../errors.ts';
import { MAX_STRING_LENGTH, checkStringLength } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { errorCodeOf, toStr } from '../value.ts';
import type { Channel, Device } from './channel.ts';
import { findChannel } from './devices.ts';
import { accessible, statOf } from './file-status.ts';
import { locate } from './paths.ts';
import { posixFailure, system, systemError } from './system-errors.ts';

type Sink = { path: string; append: boolean } | { channel: Channel };

/** The words of `exec`, sorted into programs and redirections. */
export interface Pipeline {
  stages: { words: string[]; joinsErrors: boolean }[];
  input?: { path: string } | { channel: Channel } | { bytes: Buffer };
  output?: Sink;
  /** `output` sends errors wherever the last program's output goes. */
  errors?: Sink | 'output';
  background: boolean;
}

export interface Outcome {
  output: Buffer;
  errors: string;
  /** Present if a program failed. */
  failure?: { errorCode: string; message: string };
}

const REDIRECTION = /^(?:<[<@]?|2>[>@]?|>>&?|>&?@?)/;

export function parsePipeline(m: Machine, words: readonly string[]): Pipeline {
  if (words.some((word) => word.includes('\0'))) fail('a program cannot be given a NUL character');
  const background = words.at(-1) === '&';
  const pipeline: Pipeline = { stages: [{ words: [], joinsErrors: false }], background };
  const end = words.length - +background;
  for (let i = 0; i < end; i++) {
    const word = words[i];
    const stage = pipeline.stages.at(-1)!;
    const operator = REDIRECTION.exec(word)?.[0];
    if (word === '|' || word === '|&') {
      stage.joinsErrors = word === '|&';
      pipeline.stages.push({ words: [], joinsErrors: false });
    } else if (operator === undefined) stage.words.push(word);
    else if (word === '2>@1') {
      if (i < end - 1) fail('must specify "2>@1" as last word in command');
      pipeline.errors = 'output';
    } else {
      if (word === operator && ++i >= end) fail(`can't specify "${word}" as last word in command`);
      const target = word === operator ? words[i] : word.slice(operator.length);
      const place = operator.endsWith('@')
        ? { channel: findChannel(m, target) }
        : { path: target, append: operator.includes('>>') };
      if (operator[0] === '<') pipeline.input = operator === '<<' ? { bytes: Buffer.from(target) } : place;
      else if (operator[0] === '2') pipeline.errors = place;
      else pipeline.output = place;
      if (operator.includes('&')) pipeline.errors = 'output';
    }
  }
  if (pipeline.stages.some((stage) => stage.words.length === 0)) fail('illegal use of | or |& in command');
  return pipeline;
}

function environment(m: Machine): Record<string, string> {
  const entries = [...(m.global.variables.get('env')?.elements ?? [])];
  return Object.fromEntries(
    entries.flatMap(([name, { value }]) => (value === undefined ? [] : [[name, toStr(value)]])),
  );
}

/** The program that a name stands for, spelled as the search found it. */
export function findProgram(m: Machine, name: string): string | undefined {
  const folders = (environment(m).PATH ?? '/bin:/usr/bin').split(':');
  const candidates = name.includes('/') ? [name] : folders.map((folder) => `${folder || '.'}/${name}`);
  return candidates.find(
    (path) => statOf(locate(m, path))?.isFile() && accessible(locate(m, path), constants.X_OK),
  );
}

/**
 * Node can wait for only one child at a time, so `sh` joins the programs. Its script holds nothing but
 * parameter numbers, and each program's exit status comes back on descriptor 3.
 */
function commandLine({ stages, errors }: Pipeline): string[] {
  const words = stages.flatMap((stage) => stage.words);
  if (stages.length === 1 && errors !== 'output') return words;
  let number = 0;
  const pieces = stages.map((stage) => {
    const call = `exec ${stage.words.map(() => `"\${${++number}}"`).join(' ')}`;
    return stages.length === 1
      ? call
      : `{ (${call} 2>&${stage.joinsErrors ? 1 : 4} 3>&- 4>&-); echo $? >&3; }`;
  });
  const setup =
    (errors === 'output' ? 'exec 2>&1; ' : '') + (stages.length > 1 ? 'exec 4>&2 2>/dev/null; ' : '');
  return ['/bin/sh', '-c', setup + pieces.join(' | '), 'sh', ...words];
}

/** Opens the files of the redirections for as long as `start` runs. */
function launch<T>(
  m: Machine,
  pipeline: Pipeline,
  start: (line: string[], stdio: (number | 'pipe')[]) => T,
): T {
  const opened: number[] = [];
  const open = (place: Pipeline['input'] | Pipeline['errors'], verb: string): number | 'pipe' => {
    if (typeof place !== 'object' || !('path' in place)) return 'pipe';
    const flags = verb === 'read' ? 'r' : 'append' in place && place.append ? 'a' : 'w';
    opened.push(
      system(`couldn't ${verb} file "${place.path}"`, () => openSync(locate(m, place.path), flags)),
    );
    return opened.at(-1)!;
  };
  try {
    const { input, output, errors, stages } = pipeline;
    const inherits = !input || ('channel' in input && input.channel.name === 'stdin');
    const stdio = [inherits ? 0 : open(input, 'read'), open(output, 'write'), open(errors, 'write')];
    for (const { words } of stages) {
      words[0] = words[0].startsWith('~/') ? locate(m, words[0]) : words[0];
      if (findProgram(m, words[0])) continue;
      const exists = words[0].includes('/') && statOf(locate(m, words[0]));
      posixFailure(`couldn't execute "${words[0]}"`, exists ? 'EACCES' : 'ENOENT');
    }
    return system(`couldn't execute "${stages[0].words[0]}"`, () => start(commandLine(pipeline), stdio));
  } finally {
    for (const fd of opened) closeSync(fd);
  }
}

/** Loaded on first use, since it adds milliseconds to every start. */
function childProcess(): typeof import('node:child_process') {
  return process.getBuiltinModule('node:child_process');
}

/** Scripts match on these phrases, which are part of `errorCode`. */
const SIGNAL_PHRASES: Record<string, string> = {
  SIGHUP: 'hangup',
  SIGINT: 'interrupt',
  SIGKILL: 'kill signal',
  SIGPIPE: 'write on pipe with no readers',
  SIGSEGV: 'segmentation violation',
  SIGTERM: 'software termination signal',
};

function describeFailure(pid: number, status: number | null, signal: string | null): Outcome['failure'] {
  if (status === 0) return undefined;
  if (!signal)
    return {
      errorCode: errorCodeOf('CHILDSTATUS', pid, status!),
      message: 'child process exited abnormally',
    };
  const phrase = SIGNAL_PHRASES[signal] ?? signal;
  return { errorCode: errorCodeOf('CHILDKILLED', pid, signal, phrase), message: `child killed: ${phrase}` };
}

/** Runs a pipeline to its end. */
export function runPipeline(m: Machine, pipeline: Pipeline): Outcome {
  const { input, output, errors } = pipeline;
  const child = launch(m, pipeline, ([program, ...args], stdio) => {
    const fed = stdio[0] === 'pipe' && input && !('path' in input);
    const options = {
      cwd: m.cwd,
      env: environment(m),
      stdio: [...stdio, pipeline.stages.length > 1 ? 'pipe' : 'ignore'] as StdioOptions,
      input: fed ? ('bytes' in input ? input.bytes : input.channel.readBytes()) : undefined,
      maxBuffer: MAX_STRING_LENGTH,
    };
    return childProcess().spawnSync(program, args, options);
  });
  const code = (child.error as NodeJS.ErrnoException | undefined)?.code;
  if (code === 'ENOBUFS') checkStringLength(Infinity);
  // A program need not read all of its input.
  if (code && code !== 'EPIPE')
    throw systemError(child.error, `couldn't execute "${pipeline.stages[0].words[0]}"`);
  const deliver = (sink: Pipeline['errors'], bytes: Buffer | null): Buffer => {
    if (typeof sink !== 'object' || !('channel' in sink)) return bytes ?? Buffer.alloc(0);
    if (bytes?.length) sink.channel.writeBytes(bytes);
    return Buffer.alloc(0);
  };
  const statuses = (child.output[3]?.toString() ?? '').split('\n').map(Number);
  const status = child.status || (statuses.findLast((value) => value !== 0) ?? child.status);
  // The shell reports a signal as 128 plus its number.
  const piped = pipeline.stages.length > 1 && status === 128 + osConstants.signals.SIGPIPE;
  return {
    output: deliver(output, child.stdout),
    errors: deliver(errors, child.stderr).toString(),
    failure: describeFailure(child.pid, status, piped ? 'SIGPIPE' : child.signal),
  };
}

/** Starts a pipeline without waiting, and returns the id of its process. */
export function startPipeline(m: Machine, pipeline: Pipeline): number {
  const places = [pipeline.input, pipeline.output, pipeline.errors];
  const standard = places.map((place, fd) => {
    if (typeof place !== 'object' || 'path' in place) return fd;
    const number = 'channel' in place ? ['stdin', 'stdout', 'stderr'].indexOf(place.channel.name) : -1;
    return number >= 0 ? number : fail('"exec &" is not supported with "<<" or an open file');
  });
  return launch(m, pipeline, ([program, ...args], streams) => {
    const stdio: StdioOptions = streams.map((stream, fd) => (stream === 'pipe' ? standard[fd] : stream));
    if (pipeline.stages.length > 1) stdio.push('pipe');
    const child = childProcess().spawn(program, args, { cwd: m.cwd, env: environment(m), stdio });
    // A failure to start shows as a missing id, and is reported from there.
    child.on('error', () => undefined).unref();
    child.stdio[3]?.destroy();
    return child.pid ?? fail(`couldn't execute "${pipeline.stages[0].words[0]}"`);
  });
}

/** The text that a pipeline gives, or its error, which starts with that text. */
export function conclude(text: string, { errors, failure }: Outcome, keepNewline = false): string {
  let message = text + errors;
  if (failure && (errors === '' || failure.errorCode.startsWith('CHILDKILLED'))) message += failure.message;
  if (!keepNewline) message = message.replace(/\n$/, '');
  return failure || errors !== '' ? fail(message, failure?.errorCode) : message;
}

/** The device of `open "|..."`. The programs run at once if it is read, and at the close if it is written. */
export function openPipeline(m: Machine, words: readonly string[], writes: boolean): Device {
  const pipeline = parsePipeline(m, words);
  if (writes) {
    const chunks: Buffer[] = [];
    pipeline.output ??= { channel: findChannel(m, 'stdout') };
    const close = (): void => {
      m.permit('open |');
      conclude('', runPipeline(m, { ...pipeline, input: { bytes: Buffer.concat(chunks) } }));
    };
    return { isPipeline: true, write: (bytes) => chunks.push(bytes), close };
  }
  const outcome = runPipeline(m, pipeline);
  const unread = [outcome.output];
  return {
    isPipeline: true,
    read: () => unread.pop() ?? Buffer.alloc(0),
    close: () => conclude('', outcome),
  };
}

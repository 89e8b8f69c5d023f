import { closeSync, constants, openSync } from 'node:fs';
import { fail } from '../errors.ts';
import { MAX_STRING_LENGTH, checkStringLength } from '../limits.ts';
import type { Machine } from '../machine.ts';
import { errorCodeOf, toStr } from '../value.ts';
import type { Channel } from './channel.ts';
import { UTF8, findEncoding } from './encodings.ts';
import { accessible, statOf } from './file-status.ts';
import { expandHome, locate } from './paths.ts';
import { findChannel } from './registry.ts';
import { posixFailure, system, systemError } from './system-errors.ts';

export type Sink = { path: string; append: boolean } | { channel: Channel };

/** The words of `exec`, sorted into programs and redirections. */
export interface Pipeline {
  stages: { words: string[]; joinsErrors: boolean }[];
  input?: { path: string } | { channel: Channel } | { bytes: Buffer };
  output?: Sink;
  /** `output` sends errors wherever the last program's output goes. */
  errors?: Sink | 'output';
  background: boolean;
}

export interface Ending {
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
        ? { channel: findChannel(m, target).require(operator[0] === '<' ? 'read' : 'write') }
        : { path: target, append: operator.includes('>>') };
      if (operator === '<<') pipeline.input = { bytes: findEncoding(m.world.systemEncoding).encode(target) };
      else if (operator[0] === '<') pipeline.input = 'path' in place ? { path: target } : place;
      else if (operator[0] === '2') pipeline.errors = place;
      else {
        // Errors that were sent along with the output stay where that went.
        if (pipeline.errors === 'output') pipeline.errors = pipeline.output;
        pipeline.output = place;
      }
      if (operator.includes('&')) pipeline.errors = 'output';
    }
  }
  if (pipeline.stages.some((stage) => stage.words.length === 0))
    fail('illegal use of | or |& in command', 'TCL OPERATION EXEC PIPESYNTAX');
  return pipeline;
}

export function environment(m: Machine): Record<string, string> {
  const entries = [...m.world.environment];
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

export function openRedirection(m: Machine, place: { path: string; append?: boolean }): number {
  const [verb, flags] = place.append === undefined ? ['read', 'r'] : ['write', place.append ? 'a' : 'w'];
  return system(`couldn't ${verb} file "${place.path}"`, () => openSync(locate(m, place.path), flags));
}

/** Refuses a pipeline that names a program which is not there. */
export function findPrograms(m: Machine, { stages }: Pipeline): void {
  for (const { words } of stages) {
    words[0] = expandHome(m, words[0]);
    if (findProgram(m, words[0])) continue;
    const exists = words[0].includes('/') && statOf(locate(m, words[0]));
    posixFailure(`couldn't execute "${words[0]}"`, exists ? 'EACCES' : 'ENOENT');
  }
}

/** Loaded on first use, since it adds milliseconds to every start. */
export function childProcess(): typeof import('node:child_process') {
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

export function describeFailure(
  pid: number,
  status: number | null,
  signal: string | null,
): Ending['failure'] {
  if (status === 0) return undefined;
  if (!signal)
    return {
      errorCode: errorCodeOf('CHILDSTATUS', pid, status!),
      message: 'child process exited abnormally',
    };
  const phrase = SIGNAL_PHRASES[signal] ?? signal;
  return { errorCode: errorCodeOf('CHILDKILLED', pid, signal, phrase), message: `child killed: ${phrase}` };
}

/** Whether `runProgram` can run it: one program, whose streams are files or are captured apart. */
export function isSimple({ stages, input, output, errors }: Pipeline): boolean {
  return (
    stages.length === 1 &&
    errors !== 'output' &&
    ![input, output, errors].some((place) => place && 'channel' in place)
  );
}

/** Runs one program to its end, with no shell between. */
export function runProgram(m: Machine, pipeline: Pipeline): Ending {
  const { input, output, errors, stages } = pipeline;
  const stdio: (number | 'pipe')[] = [];
  try {
    for (const place of [input, output, errors])
      stdio.push(typeof place === 'object' && 'path' in place ? openRedirection(m, place) : 'pipe');
    findPrograms(m, pipeline);
    const [program, ...args] = stages[0].words;
    const child = childProcess().spawnSync(program, args, {
      cwd: m.world.cwd,
      env: environment(m),
      stdio: input ? stdio : stdio.with(0, 0),
      input: input && 'bytes' in input ? input.bytes : undefined,
      maxBuffer: MAX_STRING_LENGTH,
    });
    const code = (child.error as NodeJS.ErrnoException | undefined)?.code;
    if (code === 'ENOBUFS') checkStringLength(Infinity);
    // A program need not read all of its input.
    if (code && code !== 'EPIPE') throw systemError(child.error, `couldn't execute "${program}"`);
    const failure = describeFailure(child.pid, child.status, child.signal);
    return {
      output: child.stdout ?? Buffer.alloc(0),
      errors: UTF8.decode(child.stderr ?? Buffer.alloc(0)),
      failure,
    };
  } finally {
    for (const fd of stdio) if (fd !== 'pipe') closeSync(fd);
  }
}

/** The text that a pipeline gives, or its error, which starts with that text. */
export function conclude(text: string, { errors, failure }: Ending, keepNewline = false): string {
  let message = text + errors;
  if (failure && (errors === '' || failure.errorCode.startsWith('CHILDKILLED'))) message += failure.message;
  if (!keepNewline) message = message.replace(/\n$/, '');
  return failure || errors !== '' ? fail(message, failure?.errorCode) : message;
}

import { WeftError, type Design } from '@weft/ir';
import type { Log, Message } from '../messages.ts';
import { originOf, type Origin } from '../origin.ts';
import type { Effect, Trace } from '../trace.ts';
import { codeOfPlugin } from './code.ts';
import { digestOf, plainJson, sha256 } from './digest.ts';
import { askAgain, askedIn, type Answer, type Question, type Setting } from './questions.ts';
import type { Store } from './store.ts';

/** How many lists of questions one job keeps, as when a source includes one file or another. */
const MAX_VARIANTS = 8;

/** All that is known of a piece of work before it runs. */
export interface Job {
  readonly name: string;
  readonly version?: string;
  readonly origin: Origin | undefined;
  readonly design: Design;
  readonly options: unknown;
}

export interface Hit {
  readonly result: unknown;
  readonly effects: readonly Effect[];
  /** What the work asked when it ran. */
  readonly questions: readonly Question[];
}

/** A job's place in the cache. Neither method fails. */
export interface Slot {
  find(): Hit | undefined;
  /** `result` gives JSON, and throws if it cannot. */
  keep(trace: Trace, result: () => string): void;
}

/** An entry is one line of this, and then the bytes of each file that was written. */
interface Contents {
  readonly result: unknown;
  readonly effects: readonly ({ message: Message } | { file: string; length: number })[];
}

function encode(result: string, effects: readonly Effect[]): Uint8Array[] {
  const listed = effects.map((each) =>
    'file' in each ? { file: each.file, length: each.data.length } : each,
  );
  const line = Buffer.from(`{"effects":${plainJson(listed)},"result":${result}}\n`);
  return [line, ...effects.flatMap((each) => ('file' in each ? [each.data] : []))];
}

function decode(payload: Buffer, questions: readonly Question[]): Hit {
  let at = payload.indexOf('\n') + 1;
  const { result, effects } = JSON.parse(payload.toString('utf8', 0, at)) as Contents;
  return {
    result,
    questions,
    effects: effects.map((each) =>
      'file' in each ? { file: each.file, data: payload.subarray(at, (at += each.length)) } : each,
    ),
  };
}

/** What cannot be keyed or stored is only computed again. */
function orNothing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Keeps the results of passes and reports between runs. */
export class PassCache {
  private readonly told = new Set<string>();

  /** `build` stands for all of Weft's own code and data. */
  constructor(
    private readonly store: Store,
    private readonly build: string,
    private readonly log: Log,
  ) {}

  /** `undefined` if the job's code or arguments cannot be identified. */
  slotFor(job: Job, setting: Setting): Slot | undefined {
    const { name, version = '', origin, design, options } = job;
    const code = this.identify(name, origin);
    if (code === undefined) return undefined;
    const key = orNothing(() =>
      sha256(plainJson([this.build, code, name, version, options, digestOf(design)])),
    );
    if (key === undefined) return undefined;
    const keyOf = (asked: readonly (readonly [Question, Answer])[]): string =>
      sha256(key, JSON.stringify(asked));
    const listed = this.read(key, name);
    const variants = listed ? (JSON.parse(listed.toString()) as Question[][]) : [];
    return {
      find: () => {
        for (const questions of variants) {
          const full = orNothing(() => keyOf(questions.map((each) => [each, askAgain(each, setting)])));
          const payload = full === undefined ? undefined : this.read(full, name);
          if (payload) return decode(payload, questions);
        }
        return undefined;
      },
      keep: (trace, result) => {
        if (!trace.isRepeatable) return;
        const entry = orNothing(() => [askedIn(trace, setting), encode(result(), trace.effects)] as const);
        if (!entry) return;
        const [asked, pieces] = entry;
        const lists = new Set([asked.map(([each]) => each), ...variants].map((each) => JSON.stringify(each)));
        this.write(keyOf(asked), pieces);
        this.write(key, [Buffer.from(`[${[...lists].slice(0, MAX_VARIANTS).join()}]`)]);
      },
    };
  }

  /** Stands for the code of a pass, report or family. */
  codeOf(name: string, item: object): string | undefined {
    return this.identify(name, originOf(item));
  }

  private identify(name: string, origin: Origin | undefined): string | undefined {
    if (typeof origin !== 'object') return origin;
    const code = codeOfPlugin(origin);
    if ('digest' in code) return code.digest;
    const reason = `'${code.file}' uses ${code.uses}, which the cache cannot follow`;
    this.tellOnce('Cache 1-3', name, `'${name}' is not cached: ${reason}.`);
    return undefined;
  }

  private read(key: string, name: string): Buffer | undefined {
    const found = this.store.read(key);
    if (found === 'damaged')
      this.tellOnce(
        'Cache 1-1',
        name,
        `The cache's entry for '${name}' is damaged, so it is computed again.`,
      );
    return typeof found === 'string' ? undefined : found;
  }

  private write(key: string, pieces: readonly Uint8Array[]): void {
    try {
      this.store.write(key, pieces);
    } catch (error) {
      const reason = error instanceof WeftError ? error.message.replace(/^.*: /s, '') : `${String(error)}.`;
      this.tellOnce('Cache 1-2', '', `Results cannot be kept in '${this.store.folder}': ${reason}`);
    }
  }

  /** These are INFO, so that the state of the cache changes no count of warnings. */
  private tellOnce(id: string, subject: string, text: string): void {
    if (this.told.has(id + subject)) return;
    this.told.add(id + subject);
    this.log.info(id, text);
  }
}

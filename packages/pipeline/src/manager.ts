import path from 'node:path';
import type { Family, Part, Rule } from '@weft/device';
import {
  IR_VERSION,
  nameList,
  reached,
  WeftError,
  withFields,
  type Design,
  type Named,
  type Stage,
} from '@weft/ir';
import type { z } from 'zod';
import type { Job, PassCache } from './cache/cache.ts';
import { plainJson, restoreDesign, storeDesign } from './cache/digest.ts';
import type { Plugin } from './container.ts';
import { reading, USERS_RULES } from './context.ts';
import { writeAtomically } from './files.ts';
import { outside } from './inputs.ts';
import { Log, nearest } from './messages.ts';
import type { Observer } from './observer.ts';
import { flagName, optionMeta, parseOptions } from './options.ts';
import { originOf } from './origin.ts';
import type { Pass, PassCall, PassContext, PassRecord, Report, Step } from './pass.ts';
import { Random } from './random.ts';
import { threadsFor } from './threads.ts';
import { Trace } from './trace.ts';
import { perform, type Outcome, type Work } from './work.ts';

export interface RunSettings {
  readonly seed: number;
  readonly cwd: string;
  /** The default is `threadsFor()`. */
  readonly threads?: number;
  /** Told of each pass that finishes, even one that found nothing to change. */
  record?(pass: PassRecord): void;
  /** Takes what passes write, in place of the disk. */
  readonly writeFile?: PassContext['writeFile'];
}

/** A pass that threw, or whose result an observer rejected. */
export interface PassFailure {
  readonly error: unknown;
  readonly pass: Pass;
  readonly before: Design;
  /** As they were given. */
  readonly options: Options;
  readonly seed: number;
  readonly cwd: string;
  readonly trace: Trace;
}

type Options = Readonly<Record<string, unknown>>;

/** What each stage is, and what the user runs to reach it. */
const STAGE_ADVICE: Readonly<Record<Stage, string>> = {
  sources: 'source files',
  rtl: 'an open design. Run synth_design or link_design first',
  netlist: 'a synthesised design. Run synth_design or link_design first',
  packed: 'a packed design. Run place_design first',
  spread: 'a globally placed design. Run place_design first',
  placed: 'a placed design. Run place_design first',
  routed: 'a fully routed design. Run route_design first',
};

function register<T extends Named>(registry: ReadonlyMap<string, T>, items: readonly T[]): void {
  for (const item of items) (registry as Map<string, T>).set(item.name, item);
}

function find<T>(kind: string, registry: ReadonlyMap<string, T>, name: string): T {
  const found = registry.get(name);
  if (found) return found;
  const guess = nearest(name, registry.keys());
  throw new WeftError(
    'Flow 1-3',
    `There is no ${kind} '${name}'.${guess ? ` Did you mean '${guess}'?` : ''}`,
  );
}

function requireStage(owner: string, stage: Stage, needs: Stage): void {
  if (reached({ stage }, needs)) return;
  // Name the first thing that is missing, not the last.
  const missing = (['netlist', 'placed'] as const).find(
    (s) => reached({ stage: needs }, s) && !reached({ stage }, s),
  );
  const advice = missing && missing !== needs ? `${STAGE_ADVICE[needs].split('.')[0]}, and before that ` : '';
  throw new WeftError('Flow 1-4', `${owner} needs ${advice}${STAGE_ADVICE[missing ?? needs]}.`);
}

function requireIr(kind: string, { name, irVersions = [1] }: Pass | Report): void {
  if (irVersions.includes(IR_VERSION)) return;
  const accepted = `accepts IR version ${irVersions.join(' or ') || 'none'}`;
  throw new WeftError(
    'Flow 1-8',
    `${kind} '${name}' ${accepted}, but this Weft has IR version ${IR_VERSION}.`,
  );
}

/** The cache knows designs by identity, so none may change after its pass has returned it. */
function frozenResult({ name }: Pass, result: Design): Design {
  if ((result as Partial<Design> | undefined)?.irVersion === IR_VERSION)
    return Object.isFrozen(result) ? result : withFields(result, {});
  const hint = result instanceof Promise ? ' A pass cannot be async.' : '';
  throw new WeftError('Flow 1-6', `Pass '${name}' returned no design.${hint}`);
}

/** Changes the passes that a step stands for. */
export type StepEdit = (step: string, calls: readonly PassCall[]) => PassCall[];

/** Runs passes, steps and reports on immutable designs. A failure leaves the caller's design as it was. */
export class PassManager {
  readonly log = new Log((message) => this.observers.forEach((observer) => observer.message?.(message)));
  readonly passes: ReadonlyMap<string, Pass> = new Map();
  readonly steps: ReadonlyMap<string, Step> = new Map();
  readonly reports: ReadonlyMap<string, Report> = new Map();
  /** The design rules that hold for every family. */
  readonly rules = new Map<string, Rule>();
  readonly families: readonly Family[] = [];
  cache?: PassCache;
  /** May give an error to throw in place of a pass's own. */
  explain?: (failure: PassFailure) => Error | undefined;
  private readonly observers: Observer[] = [];
  private readonly edits: StepEdit[] = [];
  private readonly running: { pass?: Pass; cleanUps: (() => void)[] }[] = [];

  constructor(registered: Plugin) {
    this.add(registered);
  }

  /** A later pass, step or report replaces an earlier one of the same name. */
  add({ passes = [], steps = [], reports = [], rules = [], families = [], observers = [] }: Plugin): void {
    register(this.passes, passes);
    register(this.steps, steps);
    register(this.reports, reports);
    register(this.rules, rules);
    (this.families as Family[]).push(...families);
    this.observers.push(...observers);
  }

  /** It applies to every later plan, after the edits that came before it. */
  editSteps(edit: StepEdit): void {
    this.edits.push(edit);
  }

  part(name: string): Part {
    for (const family of this.families) {
      const part = family.findPart(name);
      if (part) return part;
    }
    const known = this.families.flatMap((family) => family.partNames());
    const guess = nearest(name, known);
    const hint = guess ? `Did you mean '${guess}'?` : `Parts include ${nameList(known, 4)}.`;
    throw new WeftError('Device 1-1', `Unknown part '${name}'. ${hint}`);
  }

  /** The passes that a step stands for. */
  planStep(name: string, options: Options, design?: Design): PassCall[] {
    const step = find('step', this.steps, name);
    const planned = step.plan(parseOptions(name, step.options, options), design);
    return this.edits.reduce((calls, edit) => edit(name, calls), planned);
  }

  /** Checks names, options and order without running anything, and returns the stage that would result. */
  check(owner: string, start: Stage, calls: readonly PassCall[]): Stage {
    return calls.reduce((stage, call) => {
      const pass = find('pass', this.passes, call.pass);
      requireIr('Pass', pass);
      const options = parseOptions(pass.name, pass.options, call.options ?? {});
      requireStage(owner, stage, pass.needs);
      return pass.yields?.(options) ?? stage;
    }, start);
  }

  /** As `check`, for a report. */
  checkReport(name: string, stage: Stage, options: Options): void {
    const report = find('report', this.reports, name);
    requireIr('Report', report);
    parseOptions(name, report.options, options);
    requireStage(name, stage, report.needs);
  }

  runStep(design: Design, name: string, options: Options, settings: RunSettings): Design {
    const calls = this.planStep(name, options, design);
    this.check(name, design.stage, calls);
    this.noteIdleOptions(name, find('step', this.steps, name).options, options);
    return calls.reduce((current, call) => this.runPass(current, call, settings), design);
  }

  runPass(before: Design, call: PassCall, settings: RunSettings): Design {
    const pass = find('pass', this.passes, call.pass);
    requireIr('Pass', pass);
    const options = parseOptions(pass.name, pass.options, call.options ?? {});
    requireStage(`Pass '${pass.name}'`, before.stage, pass.needs);
    const { name, version } = pass;
    const { seed, cwd } = settings;
    const work: Work<Design> = {
      job: pass.cacheable ? { name, version, origin: originOf(pass), design: before, options } : undefined,
      compute: (context) => frozenResult(pass, pass.run(before, options, context)),
      toJson: (after) => storeDesign(before, after),
      fromJson: (stored) => restoreDesign(before, stored),
    };
    const trace = new Trace(outside());
    try {
      return this.withContext(pass, settings, (plain) => {
        // What the observers take is no part of the pass's time.
        let watched = 0;
        const writeFile: PassContext['writeFile'] = (file, data) => {
          const [write, since] = [{ pass, design: before, file, data }, performance.now()];
          this.observers.forEach((observer) => observer.fileWriting?.(write, plain));
          watched += performance.now() - since;
          plain.writeFile(file, data);
        };
        const context = { ...plain, writeFile };
        this.observers.forEach((observer) => observer.passStarted?.(pass));
        const start = performance.now();
        const { result: after, cached, keep } = this.perform(work, context, settings, trace);
        const seconds = (performance.now() - start - watched) / 1000;
        const result = { pass, before, after, seconds, options, seed, cached };
        this.observers.forEach((observer) => observer.passFinished?.(result, context));
        keep();
        settings.record?.({ name, version, options, seed });
        return after;
      });
    } catch (error) {
      trace.complete?.();
      throw this.explain?.({ error, pass, before, options: call.options ?? {}, seed, cwd, trace }) ?? error;
    }
  }

  renderReport(design: Design, name: string, options: Options, settings: RunSettings): string {
    this.checkReport(name, design.stage, options);
    const report = find('report', this.reports, name);
    this.noteIdleOptions(name, report.options, options);
    const parsed = parseOptions(name, report.options, options);
    const job = report.cacheable ? { name, origin: originOf(report), design, options: parsed } : undefined;
    return this.derive(job, settings, (context) => report.render(design, parsed, context));
  }

  /** One of Weft's own analyses, through the cache. It keeps a cacheable pass's promise, and gives plain data. */
  analyse<T>(name: string, design: Design, compute: (part: Part) => T): T {
    const job = { name: `analysis of ${name}`, origin: 'built in', design, options: {} } as const;
    return this.derive(job, { seed: 0, cwd: '' }, ({ part }) => compute(part(design.part)));
  }

  /** Writes atomically and tells the observers. */
  writeFile(file: string, data: string | Uint8Array, append = false): void {
    writeAtomically(file, data, append);
    this.observers.forEach((observer) => observer.fileWritten?.(file));
  }

  /** Cleans up after an interrupt, which stops a pass without unwinding it. */
  abandon(): void {
    while (this.running.length > 0) this.leave(true);
  }

  private derive<T>(job: Job | undefined, settings: RunSettings, compute: (context: PassContext) => T): T {
    const work: Work<T> = { job, compute, toJson: plainJson, fromJson: (stored) => stored as T };
    return this.withContext(undefined, settings, (context) => {
      const { result, keep } = this.perform(work, context, settings, new Trace(outside()));
      keep();
      return result;
    });
  }

  private perform<T>(
    work: Work<T>,
    context: PassContext,
    { seed, cwd }: RunSettings,
    trace: Trace,
  ): Outcome<T> {
    const identify = (name: string): string => {
      if (name === USERS_RULES) {
        if ([...this.rules.values()].every(({ category }) => category === undefined)) return 'none';
        throw new Error("What lies behind a user's rule is not known");
      }
      const family = this.families.find((each) => each.findPart(name));
      const code = family && this.cache?.codeOf(family.name, family);
      const data = family?.data ? family.data.version?.() : '';
      if (code === undefined || data === undefined) throw new Error(`What lies behind ${name} is not known`);
      return `${code} ${data}`;
    };
    return perform(work, context, trace, this.cache, { seed, cwd, identify });
  }

  private leave(abandoned: boolean): void {
    const { pass, cleanUps } = this.running.pop() ?? { cleanUps: [] };
    for (const cleanUp of cleanUps.reverse()) {
      try {
        cleanUp();
      } catch (error) {
        // It must neither hide the pass's own error nor stop the other clean-ups.
        this.log.warning('Flow 1-7', `A clean-up failed: ${error instanceof Error ? error.message : error}`);
      }
    }
    if (abandoned && pass) this.observers.forEach((observer) => observer.passAbandoned?.(pass));
  }

  private withContext<T>(
    pass: Pass | undefined,
    settings: RunSettings,
    body: (context: PassContext) => T,
  ): T {
    const cleanUps: (() => void)[] = [];
    this.running.push({ pass, cleanUps });
    let failed = true;
    try {
      const result = body({
        log: this.log,
        random: new Random(settings.seed, pass?.name),
        threads: settings.threads ?? threadsFor(),
        cwd: settings.cwd,
        part: (name) => this.part(name),
        rules: (withUsers) =>
          [...this.rules.values()].filter(({ category }) => withUsers || category === undefined),
        invoke: (design, call, context) => {
          const other = find('pass', this.passes, call.pass);
          const options = parseOptions(other.name, other.options, call.options ?? {});
          return frozenResult(other, other.run(design, options, context));
        },
        progress: (fraction, detail = '') => {
          if (pass) this.observers.forEach((observer) => observer.progress?.(pass, fraction, detail));
        },
        ...reading(() => settings.cwd),
        writeFile:
          settings.writeFile ?? ((file, data) => this.writeFile(path.resolve(settings.cwd, file), data)),
        onExit: (cleanUp) => void cleanUps.push(cleanUp),
      });
      failed = false;
      return result;
    } finally {
      this.leave(failed);
    }
  }

  private noteIdleOptions(owner: string, schema: z.ZodObject, given: Options): void {
    for (const [key, field] of Object.entries<z.ZodType>(schema.shape)) {
      const { noEffect } = optionMeta(field);
      if (!noEffect || given[key] === undefined || given[key] === false) continue;
      this.log.info('Flow 1-5', `${owner} -${flagName(key, field)} has no effect: ${noEffect}.`);
    }
  }
}

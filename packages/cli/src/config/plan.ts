import fs from 'node:fs';
import path from 'node:path';
import { WeftError, type SourceFile, type Stage } from '@weft/ir';
import type { PassManager } from '@weft/pipeline';
import { hdlLanguage, suggestion } from '@weft/tcl-frontend';
import { globSync } from 'tinyglobby';
import { JsonDocument, type JsonPath } from './document.ts';
import { parseConfig, type Config } from './schema.ts';

type Options = Readonly<Record<string, unknown>>;

export interface StepCall {
  readonly step: string;
  readonly options: Options;
}

/** A config, checked and ready to run. Every path is absolute. */
export interface Plan {
  readonly folder: string;
  readonly seed: number;
  readonly failOnTiming: boolean;
  readonly sources: readonly SourceFile[];
  readonly constraints: readonly string[];
  /** The step that opens the design. */
  readonly open: StepCall;
  readonly implement: readonly StepCall[];
  readonly reports: Config['reports'];
  readonly write?: StepCall;
  readonly outputs: readonly string[];
}

const IMPLEMENTATION = ['opt_design', 'place_design', 'route_design'];

/** The step options that have a key of their own at the top of a config. */
const TOP_LEVEL: Readonly<Record<string, string>> = {
  part: 'part',
  top: 'top',
  generic: 'generics',
  verilogDefine: 'defines',
  includeDirs: 'includeDirs',
  file: 'bitstream',
};

function assignments(settings: Config['generics']): string[] {
  return Object.entries(settings).map(([name, v]) => `${name}=${typeof v === 'boolean' ? Number(v) : v}`);
}

function isA(kind: 'isFile' | 'isDirectory', file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file)[kind]();
}

class Planner {
  private readonly config: Config;
  private readonly folder: string;
  private stage: Stage = 'sources';

  constructor(
    private readonly manager: PassManager,
    private readonly document: JsonDocument,
  ) {
    this.config = parseConfig(document);
    this.folder = path.dirname(document.file);
  }

  plan(): Plan {
    const { config, folder } = this;
    this.at(['part'], () => this.manager.part(config.part));
    const sources = this.files('sources').map((file): SourceFile => {
      const language = /\.json$/i.test(file) ? 'json' : this.at(['sources'], () => hdlLanguage(file));
      return { path: file, language };
    });
    const constraints = this.files('constraints');
    const open = this.opening(sources);
    const implement = IMPLEMENTATION.map((step) => this.call(step));
    const reports = config.reports.map(({ report, file, options }, i) => {
      this.at(['reports', i], () => this.manager.checkReport(report, this.stage, options));
      return { report, options, file: file && path.resolve(folder, file) };
    });
    const bitstream = config.bitstream && path.resolve(folder, config.bitstream);
    const write = bitstream ? this.call('write_bitstream', { file: bitstream, force: true }) : undefined;
    this.checkStepsRun([open, ...implement, write].flatMap((call) => call?.step ?? []));
    const outputs = [...reports.map(({ file }) => file), bitstream].filter((file) => file !== undefined);
    this.checkOutputs(outputs, [this.document.file, ...constraints, ...sources.map((source) => source.path)]);
    const { seed, failOnTiming } = config;
    return { folder, seed, failOnTiming, sources, constraints, open, implement, reports, write, outputs };
  }

  /** Blames a failure of `check` on a place in the config. */
  private at<T>(where: JsonPath, check: () => T): T {
    try {
      return check();
    } catch (error) {
      if (!(error instanceof WeftError)) throw error;
      throw new WeftError(error.id, error.message, this.document.locate(where));
    }
  }

  private refuse(text: string, where: JsonPath): never {
    throw new WeftError('Config 1-3', text, this.document.locate(where));
  }

  /** In the order of the patterns, and by name within each. */
  private files(key: 'sources' | 'constraints'): string[] {
    const files = this.config[key].flatMap((written, i) => {
      const literal = path.resolve(this.folder, written);
      if (isA('isFile', literal)) return [literal];
      const found = globSync(written, { cwd: this.folder, absolute: true, expandDirectories: false });
      if (found.length === 0) this.refuse(`No file matches '${written}' in '${this.folder}'.`, [key, i]);
      return found.map((file) => path.resolve(file)).sort();
    });
    return [...new Set(files)];
  }

  private opening(sources: readonly SourceFile[]): StepCall {
    const { part, top, generics, defines } = this.config;
    const includeDirs = this.config.includeDirs.map((written, i) => {
      const folder = path.resolve(this.folder, written);
      return isA('isDirectory', folder)
        ? folder
        : this.refuse(`'${folder}' is no folder.`, ['includeDirs', i]);
    });
    const hdl = { generic: assignments(generics), verilogDefine: assignments(defines), includeDirs };
    const given = Object.entries(hdl).filter(([, values]) => values.length > 0);
    if (sources.some(({ language }) => language !== 'json')) {
      return this.call('synth_design', { part, top, ...Object.fromEntries(given) });
    }
    const idle = given.map(([option]) => TOP_LEVEL[option])[0];
    if (idle) this.refuse(`'${idle}' cannot apply: the sources are netlists, not HDL.`, [idle]);
    return this.call('link_design', { part, top });
  }

  private call(step: string, fixed: Options = {}): StepCall {
    const own = this.config.steps[step] ?? {};
    const misplaced = Object.keys(own).find((key) => Object.hasOwn(TOP_LEVEL, key));
    if (misplaced) {
      this.refuse(`Give this as '${TOP_LEVEL[misplaced]}', at the top of the config.`, [
        'steps',
        step,
        misplaced,
      ]);
    }
    const options = { ...fixed, ...own };
    this.stage = this.at(['steps', step], () =>
      this.manager.check(step, this.stage, this.manager.planStep(step, options)),
    );
    return { step, options };
  }

  private checkStepsRun(steps: readonly string[]): void {
    const idle = Object.keys(this.config.steps).find((step) => !steps.includes(step));
    if (idle === undefined) return;
    const hint = suggestion(idle, steps) || ` It runs ${steps.join(', ')}.`;
    this.refuse(`This config does not run a step '${idle}'.${hint}`, ['steps', idle]);
  }

  private checkOutputs(outputs: readonly string[], inputs: readonly string[]): void {
    const clash = outputs.findIndex((file, i) => inputs.includes(file) || outputs.indexOf(file) < i);
    if (clash < 0) return;
    const named = this.config.reports.flatMap(({ file }, i) => (file ? [['reports', i, 'file']] : []));
    const text = `Writing '${outputs[clash]}' would replace another file of this config.`;
    this.refuse(text, named[clash] ?? ['bitstream']);
  }
}

/** Reads a config, and finds every fault that can be found without running it. */
export function planConfig(manager: PassManager, file: string): Plan {
  return new Planner(manager, new JsonDocument(path.resolve(file))).plan();
}

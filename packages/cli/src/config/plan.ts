import path from 'node:path';
import type { Checkpoint } from '@weft/formats';
import { createDesign, reached, type SourceFile, type Stage } from '@weft/ir';
import type { PassManager } from '@weft/pipeline';
import { suggestion } from '@weft/tcl-frontend';
import { extensionsOf, type Extensions } from '../extend/index.ts';
import type { Options } from '../extend/plugin.ts';
import { FLOW_STAGES, type FlowStage } from './config.ts';
import { readConfig, type ConfigDocument, type JsonPath } from './document.ts';
import { checkAllAreUsed, extendWith } from './extensions.ts';
import { fromCheckpoint, fromSources, openCheckpoint, warnIfMadeOtherwise, warnIfStale } from './opening.ts';
import { Outputs } from './outputs.ts';
import { optionsOf, PRESETS } from './presets.ts';
import { ConfigReader } from './reader.ts';
import type { ParsedConfig } from './schema.ts';
import {
  between,
  callsBefore,
  designStage,
  isAfter,
  positionOf,
  type PlannedStep,
  type StepCall,
} from './stages.ts';

/** What a command line or a program puts in place of a config's own settings. */
export interface Overrides {
  readonly seed?: number;
  readonly preset?: ParsedConfig['preset'];
  readonly start?: FlowStage;
  readonly stop?: FlowStage;
  /** It gets every file that the config names as an output. */
  readonly outputFolder?: string;
  /** Another config, whose design is built in place of this one's. */
  readonly design?: string;
}

/** A config, checked and ready to run. Every path is absolute. */
export interface Plan extends Pick<
  ParsedConfig,
  'seed' | 'threads' | 'incremental' | 'failOnTiming' | 'verify' | 'cache' | 'reports' | 'record'
> {
  readonly folder: string;
  readonly sources: readonly SourceFile[];
  readonly constraints: readonly string[];
  /** The step that opens the design, unless it comes from a checkpoint. */
  readonly open?: StepCall;
  readonly resume?: Checkpoint;
  /** The stage of the design once it is open and has its constraints. */
  readonly start: FlowStage;
  readonly implement: readonly StepCall[];
  readonly checkpoints: ReadonlyMap<FlowStage, string>;
  readonly write?: StepCall;
  readonly outputs: readonly string[];
}

const IMPLEMENTATION = ['opt_design', 'place_design', 'phys_opt_design', 'route_design'];

/** The step options that have a key of their own at the top of a config. */
export const TOP_LEVEL: Readonly<Record<string, string>> = {
  part: 'part',
  top: 'top',
  generic: 'generics',
  verilogDefine: 'defines',
  includeDirs: 'includeDirs',
  file: 'bitstream',
};

class Planner {
  private readonly config: ParsedConfig;
  private readonly extensions: Extensions;
  private readonly outputs: Outputs;
  private readonly planned: PlannedStep[] = [];
  private stage: Stage = 'sources';

  /** `target` is the config that names the design, which is usually the same one. */
  constructor(
    private readonly manager: PassManager,
    private readonly reader: ConfigReader,
    private readonly target: ConfigReader,
    private readonly overrides: Overrides,
  ) {
    this.config = { ...reader.config, preset: overrides.preset ?? reader.config.preset };
    this.extensions = extensionsOf(manager);
    this.outputs = new Outputs(reader, overrides.outputFolder && path.resolve(overrides.outputFolder));
  }

  plan(): Plan {
    const { manager, config, reader, target, overrides, outputs } = this;
    extendWith(manager, reader);
    const { inputs, ...opening } = this.opening();
    const { start } = opening;
    const stop = overrides.stop ?? config.stop;
    if (stop && isAfter(start, stop))
      reader.refuse(`The flow cannot stop at '${stop}': it starts at '${start}'.`, ['stop']);
    const steps = IMPLEMENTATION.filter(
      (step) => step !== 'phys_opt_design' || step in config.steps || step in PRESETS[config.preset],
    ).map((step) => this.step(step));
    const find = (stage: FlowStage | undefined, ...where: JsonPath): void => {
      if (stage && !positionOf(steps, stage))
        reader.refuse(`No pass of this flow leaves the design at '${stage}'.`, where);
    };
    find(start, 'start');
    find(stop, 'stop');
    const passesBy = (stage: FlowStage): boolean => !isAfter(start, stage) && !(stop && isAfter(stage, stop));

    const reports = config.reports.flatMap(({ report, file, options, at }, i) => {
      find(at, 'reports', i, 'at');
      reader.at(['reports', i], () =>
        this.manager.checkReport(report, at ? designStage(at) : this.stage, options),
      );
      const { needs } = this.manager.reports.get(report)!;
      if (at ? passesBy(at) : !stop || reached({ stage: designStage(stop) }, needs))
        return {
          report,
          options,
          at,
          file: file && outputs.claim(outputs.pathOf(file), ['reports', i, 'file']),
        };
      this.skip(report, ['reports', i]);
      return [];
    });
    const checkpoints = new Map<FlowStage, string>();
    for (const stage of FLOW_STAGES) {
      const file = config.checkpoints[stage] && outputs.pathOf(config.checkpoints[stage]);
      if (file) find(stage, 'checkpoints', stage);
      const isRead = stage === start && !opening.open && !target.config.checkpoint;
      if (file && passesBy(stage) && !isRead)
        checkpoints.set(stage, outputs.claim(file, ['checkpoints', stage]));
    }
    const write = this.writing(stop !== undefined);
    const record = config.record && outputs.claim(outputs.pathOf(config.record), ['record']);
    const incremental =
      config.incremental && outputs.claim(outputs.pathOf(config.incremental), ['incremental']);
    this.checkStepsRun();
    // Another config's design may be opened by another step.
    checkAllAreUsed(
      manager,
      reader,
      this.planned.flatMap(({ passes }) => passes),
      target === reader,
    );
    if (opening.resume) {
      // A checkpoint that stands in for sources may come from any flow, so only custom passes are looked for in it.
      const skipped = target.config.checkpoint
        ? callsBefore(steps, start).filter(({ pass }) => this.extensions.passes.has(pass))
        : [...this.planned[0].passes, ...callsBefore(steps, start)];
      warnIfMadeOtherwise(manager, reader, skipped, opening.resume);
    }
    const modules = [...this.extensions.passes.values()].flatMap((module) => [
      ...(module?.files.keys() ?? []),
    ]);
    outputs.check([...reader.document.files, ...target.document.files, ...modules, ...inputs]);

    const pauses = new Set([...checkpoints.keys(), ...reports.flatMap(({ at }) => at ?? [])]);
    const { threads, failOnTiming, verify, cache } = config;
    return {
      // Files that the sources name, as for $readmemh, are found from the design's folder.
      folder: target.document.folder,
      ...{ seed: overrides.seed ?? config.seed, threads, incremental, failOnTiming, verify, cache },
      ...opening,
      implement: between(steps, start, stop, pauses),
      ...{ reports, checkpoints, write, record, outputs: outputs.files },
    };
  }

  private opening(): Pick<Plan, 'sources' | 'constraints' | 'open' | 'resume' | 'start'> & {
    inputs: string[];
  } {
    const { manager, reader, target, config } = this;
    const start = this.overrides.start ?? config.start;
    if (target.config.checkpoint !== undefined) {
      const file = target.resolve(target.config.checkpoint);
      const resume = fromCheckpoint(manager, target, file, start);
      const constraints = [...target.files('constraints').keys()];
      this.stage = 'netlist';
      const inputs = [file, ...constraints];
      return { sources: [], constraints, resume, start: start ?? (resume.design.stage as FlowStage), inputs };
    }
    const { sources, step, options } = fromSources(manager, target);
    const constraints = [...target.files('constraints').keys()];
    const open = { step, options: this.step(step, options, sources).options };
    const inputs = [...sources.map((source) => source.path), ...constraints];
    if (!start) return { sources, constraints, open, start: 'netlist', inputs };

    const written = config.checkpoints[start];
    if (!written)
      reader.refuse(`To start at '${start}', name a file under 'checkpoints.${start}' or 'checkpoint'.`, [
        'start',
      ]);
    const file = this.outputs.pathOf(written!);
    const resume = openCheckpoint(manager, target, file, ['checkpoints', start], start);
    warnIfStale(manager, file, inputs);
    return { sources: [], constraints: [], resume, start, inputs: [file, ...inputs] };
  }

  private writing(stopsShort: boolean): StepCall | undefined {
    const { outputs, reader, target } = this;
    if (!this.config.bitstream && target === reader) return undefined;
    // The other design may be of another family, whose files have another extension.
    const name = path.basename(target.config.bitstream ?? this.config.bitstream ?? '');
    if (name === '') return undefined;
    const file = path.join(path.dirname(outputs.pathOf(this.config.bitstream ?? name)), name);
    const { step, options, passes } = this.step('write_bitstream', { file, force: true });
    if (!passes.some((call) => call.options?.file === file))
      reader.refuse("No pass of write_bitstream is left that takes the option 'file'.", ['bitstream']);
    if (stopsShort) return this.skip('write_bitstream', ['bitstream']);
    outputs.claim(file, ['bitstream']);
    return { step, options };
  }

  private step(step: string, fixed: Options = {}, sources?: readonly SourceFile[]): PlannedStep {
    const { manager, reader } = this;
    const own = this.config.steps[step] ?? {};
    const misplaced = Object.keys(own).find((key) => Object.hasOwn(TOP_LEVEL, key));
    if (misplaced)
      reader.refuse(`Give this as '${TOP_LEVEL[misplaced]}', at the top of the config.`, [
        'steps',
        step,
        misplaced,
      ]);
    const asked = optionsOf(this.config, step);
    const options = { ...fixed, ...asked };
    const isPresetAlone = Object.keys(asked).length > 0 && Object.keys(own).length === 0;
    const where = isPresetAlone ? ['preset'] : ['steps', step];
    return reader.at(where, () => {
      const passes = manager.planStep(step, options, sources && createDesign({ sources }));
      const stages = this.extensions.edits.stagesOf(step, this.stage, passes);
      this.stage = stages.at(-1) ?? this.stage;
      this.planned.push({ step, options, passes, stages });
      return this.planned.at(-1)!;
    });
  }

  /** Options for a step that does not run are a mistake. */
  private checkStepsRun(): void {
    const steps = this.planned.map(({ step }) => step);
    const idle = Object.keys(this.config.steps).find((step) => !steps.includes(step));
    if (idle === undefined || (this.target !== this.reader && this.extensions.edits.isStep(idle))) return;
    const hint = suggestion(idle, steps) || ` It runs ${steps.join(', ')}.`;
    this.reader.refuse(`This config does not run a step '${idle}'.${hint}`, ['steps', idle]);
  }

  private skip(command: string, where: JsonPath): undefined {
    const text = `${command} is skipped, as this run does not pass its stage.`;
    this.manager.log.info('Config 1-5', text, this.reader.document.locate(where));
  }
}

/** Reads a config, adds its passes to the run, and finds every fault that can be found without running it. */
export function planConfig(
  manager: PassManager,
  config: string | ConfigDocument,
  overrides: Overrides = {},
): Plan {
  const reader = new ConfigReader(typeof config === 'string' ? readConfig(config) : config);
  const target = overrides.design === undefined ? reader : new ConfigReader(readConfig(overrides.design));
  return new Planner(manager, reader, target, overrides).plan();
}

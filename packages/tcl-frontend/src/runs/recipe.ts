// What each step of a run does, as the lines of its script.

import fs from 'node:fs';
import path from 'node:path';
import { WeftError } from '@weft/ir';
import { readText } from '@weft/pipeline';
import {
  buildInputs,
  constraintFiles,
  constraintInputs,
  digest,
  MORE_OPTIONS,
  OWN_FOLDER,
  parentOf,
  readState,
  roleOf,
  runFolder,
  stepNamed,
  stepProperty,
  stepSettings,
  withSettings,
  type BuildInputs,
  type Fileset,
  type Project,
  type Run,
} from '@weft/project';
import { formatList, isComplete } from '@weft/tcl';
import { netlistLanguage } from '../files.ts';
import { steeringFiles } from '../constraints/steering.ts';

/** How a path is written: whole in a script, and from the run's folder in a digest. */
type Spell = (file: string) => string;

/** One command, in which every word stays text. A script's line ends are not kept, so no word holds one as it is. */
export function line(...words: string[]): string {
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return words
    .map((word) =>
      /\p{Cc}/u.test(word) ? `"${word.replace(/[\p{Cc}"\\$[\]{}]/gu, escape)}"` : formatList([word]),
    )
    .join(' ');
}

/** As in Vivado, MORE OPTIONS is Tcl, which ends the command. */
export function withMore(command: string, more: string, property: string): string {
  const whole = `${command} ${more.replace(/\\?\r?\n/g, ' ').trim()}`.trim();
  if (isComplete(`${whole}\n`)) return whole;
  throw new WeftError('Runs 1-4', `${property} has a quote, brace or bracket that is not closed: ${more}`);
}

/** The words for the ARGS.* that are not at their defaults. */
export function stepArguments(settings: Readonly<Record<string, string>>, step: string): string[] {
  return Object.entries(stepNamed(step)!.args).flatMap(([name, fallback]) => {
    const value = settings[stepProperty(step, `ARGS.${name}`)];
    if (typeof fallback === 'boolean') return value === '1' ? `-${name}` : [];
    return value === '' || value.toLowerCase() === `${fallback}`.toLowerCase() ? [] : [`-${name}`, value];
  });
}

export class Recipe {
  readonly top: string;
  readonly folder: string;
  /** The checkpoint of the synthesis run that it implements. */
  readonly netlist?: string;
  private readonly inputs: BuildInputs;
  private readonly settings: Readonly<Record<string, string>>;

  constructor(
    readonly project: Project,
    readonly run: Run,
  ) {
    this.folder = runFolder(project, run);
    const parent = parentOf(project, run);
    const sourceSet = run.sourceSet ?? project.runs.find(({ name }) => name === run.parent)?.sourceSet;
    const parentFolder = parent && runFolder(project, parent);
    const state = parentFolder ? readState(parentFolder) : undefined;
    // A parent that is yet to be launched gets the top that the sources give now.
    const top =
      parent &&
      ((state?.phase !== 'scripts' && state?.launched?.launch.top) || new Recipe(project, parent).top);
    const request = {
      step: run.kind,
      sourceSet,
      constraintSet: run.constraintSet,
      isLinked: run.kind === 'implementation',
    };
    const none = { sources: [], generics: [], defines: [], includeDirs: [], dataFiles: [], messages: [] };
    this.inputs = parent
      ? { ...none, top, constraints: constraintInputs(project, request) }
      : buildInputs(project, request);
    if (!this.inputs.top)
      throw new WeftError(
        'Runs 1-5',
        `Run '${run.name}' has no top module. Add sources, or set TOP on its fileset.`,
      );
    this.top = this.inputs.top;
    this.netlist = parentFolder && path.join(parentFolder, `${this.top}.dcp`);
    this.settings = stepSettings(run);
  }

  get part(): string {
    return this.run.part || this.project.part;
  }

  /** What there is to say of the choice of its top. */
  get messages(): BuildInputs['messages'] {
    return this.inputs.messages.filter(({ id }) => id === 'Project 1-18');
  }

  get constraintFiles(): string[] {
    return this.inputs.constraints.map((file) => file.path);
  }

  /** The project for the run's own process. In that of synthesis, constraints only steer: its script applies them later. */
  get snapshot(): Project {
    const { project, run } = this;
    const isSynthesis = run.kind === 'synthesis';
    const steering = isSynthesis
      ? constraintFiles(project, {
          step: run.kind,
          sourceSet: run.sourceSet,
          constraintSet: run.constraintSet,
        })
      : [];
    const usable = ({ kind, files }: Fileset): Fileset['files'] =>
      files.flatMap((file) =>
        steering.includes(file)
          ? withSettings(file, { USED_IN: ['synthesis'] })
          : kind === 'Constrs' || roleOf(file) === 'constraints'
            ? []
            : file,
      );
    const filesets = project.filesets.map((fileset) =>
      isSynthesis ? { ...fileset, files: usable(fileset) } : fileset,
    );
    const current = {
      currentSynthesis: isSynthesis ? run.name : run.parent,
      currentImplementation: isSynthesis ? undefined : run.name,
    };
    const home = { 'PARENT.PROJECT_PATH': path.join(project.directory, `${project.name}.xpr`) };
    // As in Vivado, a hook finds the run's folder as the project's.
    const runs = project.runs.map((each) => withSettings(each, { [OWN_FOLDER]: runFolder(project, each) }));
    return {
      ...project,
      ...current,
      directory: this.folder,
      part: this.part,
      filesets,
      runs,
      properties: { ...project.properties, ...home },
    };
  }

  hook(step: string, when: 'PRE' | 'POST'): string {
    return this.settings[stepProperty(step, `TCL.${when}`)] ?? '';
  }

  args(step: string): string[] {
    return stepArguments(this.settings, step);
  }

  /** The checkpoint whose layout a step goes on from, if there is one yet. */
  private guide(step: string): string {
    const file = step === 'place_design' ? this.run.properties.INCREMENTAL_CHECKPOINT : undefined;
    const whole = file ? path.resolve(this.project.directory, file) : '';
    return fs.existsSync(whole) ? whole : '';
  }

  /** The files of the project on which a step rests. It may read others. */
  files(step: string): string[] {
    const { sources, dataFiles } = this.inputs;
    const design = this.netlist ? [this.netlist] : [...sources.map((file) => file.path), ...dataFiles];
    const opens = step === 'synth_design' || step === 'init_design';
    return [
      ...(opens ? [...design, ...this.constraintFiles] : []),
      this.guide(step),
      this.hook(step, 'PRE'),
      this.hook(step, 'POST'),
    ].filter(Boolean);
  }

  /** `save` are the lines that write the step's checkpoint, and `reports` those that write its reports. */
  lines(
    step: string,
    save: readonly string[],
    reports: readonly string[],
    spell: Spell = (file) => file,
  ): string[] {
    const [before, after] = (['PRE', 'POST'] as const).map((when) =>
      this.hook(step, when) ? [line('weft::hook', spell(this.hook(step, when)))] : [],
    );
    const command = this.command(step, spell);
    // The checkpoint of synthesis holds no constraints, since implementation has its own.
    if (step === 'synth_design')
      return [...before, command, ...save, 'weft::apply_constraints', ...reports, ...after];
    const guided = this.guide(step)
      ? [line('read_checkpoint', '-auto_incremental', spell(this.guide(step)))]
      : [];
    return [...before, ...guided, command, ...after, ...save, ...reports];
  }

  /** Changes with all that the step is told. The second of its two words stands for constraints that are only applied. */
  digest(step: string): string {
    const spell: Spell = (file) => path.relative(this.folder, file);
    const { sources, generics, defines, includeDirs, dataFiles } = this.inputs;
    const design = [
      sources.map((file) => ({ ...file, path: spell(file.path) })),
      generics,
      defines,
      includeDirs.map(spell),
      dataFiles.map(spell),
    ];
    const readsSources = step === 'synth_design' || (step === 'init_design' && !this.netlist);
    const { constraints } = this.inputs;
    const steering =
      step === 'synth_design'
        ? steeringFiles(constraints).map((file) => ({ ...file, path: readText(file.path) }))
        : [];
    const applied =
      step === 'synth_design' || step === 'init_design'
        ? constraints.map((file) => ({ ...file, path: spell(file.path) }))
        : [];
    const parts = [[this.lines(step, [], [], spell), readsSources && design, steering], applied];
    return parts.map((part) => digest(JSON.stringify(part)).slice(0, 32)).join(' ');
  }

  private command(step: string, spell: Spell): string {
    const { top, part, netlist } = this;
    const more = stepProperty(step, MORE_OPTIONS);
    if (step === 'init_design' && netlist) {
      if (this.settings[more].trim())
        throw new WeftError('Runs 1-4', `Weft takes ${more} only in a netlist project.`);
      return line('weft::open_netlist', spell(netlist), part);
    }
    // edalize launches synthesis on the netlist that Yosys has made.
    const isLinked = this.inputs.sources.every(({ path: file }) => netlistLanguage(file));
    if (step === 'synth_design' && isLinked && this.inputs.sources.length > 0)
      return line('link_design', '-top', top, '-part', part);
    const fixed: Readonly<Record<string, string[]>> = {
      synth_design: ['-top', top, '-part', part],
      init_design: ['-top', top, '-part', part],
      write_bitstream: ['-force', `${top}.bit`],
    };
    return withMore(
      line(stepNamed(step)!.command, ...(fixed[step] ?? []), ...this.args(step)),
      this.settings[more],
      more,
    );
  }
}

// Runs as objects.

import fs from 'node:fs';
import path from 'node:path';
import { memo, once, WeftError } from '@weft/ir';
import type { Log, PassManager } from '@weft/pipeline';
import {
  changeRun,
  DEFAULT_REPORT_STRATEGY,
  DEFAULT_STRATEGY,
  NO_REPORTS,
  OWN_FOLDER,
  OWN_REPORTS,
  runFolder,
  runNamed,
  stepDefaults,
  stepNamed,
  stepSettings,
  strategyNames,
  withReports,
  withSettings,
  withStrategy,
  type Project,
  type Run,
} from '@weft/project';
import { toList, toStr } from '@weft/tcl';
import type { ClassProperty, ObjectClass } from '../objects/classes.ts';
import { parametersOf } from '../parameters.ts';
import { currentProject, openProject, updateProject } from '../projects/open.ts';
import type { Session } from '../session.ts';
import { checkNewName, filesetIn, kindOfFlow, synthesisRunIn } from './manage.ts';
import { reportsFor } from './report-configs.ts';
import { resultProperties } from './results.ts';

const INCREMENTAL =
  "only placement and routing are incremental, and only by their run's INCREMENTAL_CHECKPOINT";
const SUGGESTIONS = 'Weft has no QoR suggestions';

/** Properties that are only kept. Those with a reason say so when they are turned on. */
const KEPT: Readonly<Record<string, readonly [fallback: string | boolean, noEffect?: string]>> = {
  DESCRIPTION: [''],
  INCLUDE_IN_ARCHIVE: [true],
  GEN_FULL_BITSTREAM: [true],
  GEN_REPORTS_PARALLEL: [true],
  SET_REPORT_STRATEGY_NAME: [false],
  CLUSTER_CONFIGURATION: ['', 'only launch_runs -cluster_configuration chooses a cluster'],
  INCREMENTAL_CHECKPOINT: [''],
  'INCREMENTAL_CHECKPOINT.DIRECTIVE': ['', INCREMENTAL],
  'INCREMENTAL_CHECKPOINT.MORE_OPTIONS': ['', INCREMENTAL],
  AUTO_INCREMENTAL_CHECKPOINT: [false, INCREMENTAL],
  'AUTO_INCREMENTAL_CHECKPOINT.DIRECTORY': ['', INCREMENTAL],
  WRITE_INCREMENTAL_SYNTH_CHECKPOINT: [false, INCREMENTAL],
  AUTO_RQS: [false, SUGGESTIONS],
  'AUTO_RQS.DIRECTORY': ['', SUGGESTIONS],
  'AUTO_RQS.SUGGESTION_RUN': ['', SUGGESTIONS],
  RQS_FILES: ['', SUGGESTIONS],
  MIN_RQA_SCORE: ['0', SUGGESTIONS],
  ML_STRATEGY_RUNS: ['', SUGGESTIONS],
};

/** Properties of partial reconfiguration, which may only be empty or off. */
const PARTIAL = ['PR_CONFIGURATION', 'DFX_MODE', 'RM_INSTANCE', 'APPLY_CONSTRSET'];

function hookFile({ interp }: Session, value: string): string {
  const whole = path.resolve(interp.cwd, value);
  // A list of one file, as glob and get_files give, has braces if the name has a space.
  const items = fs.existsSync(whole) || !value.startsWith('{') ? [] : toList(value);
  return value && (items.length === 1 ? path.resolve(interp.cwd, toStr(items[0])) : whole);
}

/** A class of objects sees only a session, which shares its log with its manager. */
export const managers = new WeakMap<Log, PassManager>();

const parameters = memo(parametersOf);

/** A value that Weft lacks is refused at the launch, since a project may hold runs that are never launched. */
function stepPropertyForm({ surroundings }: Session, name: string): Pick<ClassProperty, 'type' | 'choices'> {
  const [, step, setting] = /^STEPS\.(\w+)\.(?:ARGS\.)?(.*)/.exec(name)!;
  const fallback = stepNamed(step)?.args[setting.toLowerCase()];
  if (setting === 'IS_ENABLED' || typeof fallback === 'boolean') return { type: 'bool' };
  if (typeof fallback !== 'string') return { type: fallback === undefined ? 'string' : 'int' };
  const shape = managers.get(surroundings.log)?.steps.get(stepNamed(step)!.command)?.options.shape;
  return {
    type: 'string',
    choices: shape && parameters(shape).find(({ flag }) => flag === setting.toLowerCase())?.choices,
  };
}

/** Its folder keeps the old name, since a job may be at work there. */
function renamed(project: Project, run: Run, name: string): Project {
  if (name === run.name) return project;
  checkNewName(project, name);
  const folder = runFolder(project, run);
  const isTaken = project.runs.some(
    (other) => runFolder(project, other) === runFolder(project, { ...run, name }),
  );
  const own = withSettings(
    { ...run, name },
    fs.existsSync(folder) || isTaken ? { [OWN_FOLDER]: folder } : {},
  );
  const follow = (other: string | undefined): string | undefined => (other === run.name ? name : other);
  return {
    ...project,
    runs: project.runs.map((each) => (each === run ? own : { ...each, parent: follow(each.parent) })),
    currentSynthesis: follow(project.currentSynthesis),
    currentImplementation: follow(project.currentImplementation),
  };
}

function propertiesOf(session: Session, name = ''): Record<string, ClassProperty> {
  const project = once(() => currentProject(session));
  const run = once(() => runNamed(project(), name));
  const change = (edit: (old: Run, now: Project) => Run): void =>
    void updateProject(session, (now) => changeRun(now, name, (old) => edit(old, now)));
  const store = (property: string, value: string): void =>
    change((old) => withSettings(old, { [property]: value || undefined }));
  const refuse = (property: string, why: string): never => {
    throw new WeftError('Runs 1-27', `Cannot set ${property} of run '${name}': ${why}.`);
  };
  const field = (
    read: (run: Run) => string | undefined,
    edit: (old: Run, value: string, now: Project) => Run,
  ): ClassProperty => ({
    type: 'string',
    read: () => read(run()) ?? '',
    write: (value) => change((old, now) => edit(old, value, now)),
  });

  const settings = name
    ? stepSettings(run())
    : {
        ...stepDefaults('synthesis', '', DEFAULT_STRATEGY.synthesis),
        ...stepDefaults('implementation', '', DEFAULT_STRATEGY.implementation),
      };
  const steps = Object.keys(settings).map((property): [string, ClassProperty] => [
    property,
    {
      ...stepPropertyForm(session, property),
      read: () => settings[property],
      write: (value) => store(property, property.includes('.TCL.') ? hookFile(session, value) : value),
    },
  ]);
  const kept = Object.entries(KEPT).map(([property, [fallback, noEffect]]): [string, ClassProperty] => {
    const usual = typeof fallback === 'boolean' ? `${Number(fallback)}` : fallback;
    const write = (value: string): void => {
      const reason =
        property === 'INCREMENTAL_CHECKPOINT' && run().kind === 'synthesis' ? INCREMENTAL : noEffect;
      if (reason && value && value !== usual)
        session.noteOnce('Runs 1-29', `${property} has no effect: ${reason}.`);
      store(property, value);
    };
    return [
      property,
      {
        type: typeof fallback === 'boolean' ? 'bool' : 'string',
        read: () => run().properties[property] ?? usual,
        write,
      },
    ];
  });
  const partial = PARTIAL.map((property): [string, ClassProperty] => [
    property,
    {
      type: 'string',
      read: () => '',
      write: (value) =>
        /^(|0|false|standard)$/i.test(value) || refuse(property, 'Weft has no partial reconfiguration'),
    },
  ]);

  return {
    ...Object.fromEntries([...steps, ...kept, ...partial]),
    ...resultProperties(session, project, run),
    NAME: {
      type: 'string',
      read: () => name,
      write: (value) => updateProject(session, (now) => renamed(now, runNamed(now, name), value)),
    },
    DIRECTORY: { type: 'string', read: () => runFolder(project(), run()) },
    IS_SYNTHESIS: { type: 'bool', read: () => run().kind === 'synthesis' },
    IS_IMPLEMENTATION: { type: 'bool', read: () => run().kind === 'implementation' },
    FLOW: field(
      ({ flow }) => flow,
      (old, flow) =>
        kindOfFlow(flow) === old.kind
          ? { ...old, flow }
          : refuse('FLOW', `'${flow}' is no flow for ${old.kind}`),
    ),
    STRATEGY: {
      ...field(({ strategy }) => strategy, withStrategy),
      ...(name && { type: strategyNames(run().kind) }),
    },
    PART: field(
      ({ part }) => part || project().part,
      (old, part, now) => (part && session.surroundings.part(part), { ...old, part: part || now.part }),
    ),
    CONSTRSET: field(
      ({ constraintSet }) => constraintSet,
      (old, value, now) => ({ ...old, constraintSet: filesetIn(now, 'Constrs', value) }),
    ),
    SRCSET: field(
      ({ sourceSet, parent }) =>
        sourceSet ?? project().runs.find((other) => other.name === parent)?.sourceSet,
      (old, value, now) => {
        const sourceSet = filesetIn(now, 'DesignSrcs', value);
        if (old.parent === undefined) return { ...old, sourceSet };
        return runNamed(now, old.parent).sourceSet === sourceSet
          ? old
          : refuse('SRCSET', `it has the sources of '${old.parent}'`);
      },
    ),
    PARENT: field(
      ({ parent }) => parent,
      (old, value, now) =>
        old.kind === 'synthesis'
          ? value
            ? refuse('PARENT', 'a synthesis run has none')
            : old
          : { ...old, parent: synthesisRunIn(now, value).name },
    ),
    REPORT_STRATEGY: field(
      ({ kind, properties }) => properties.REPORT_STRATEGY ?? DEFAULT_REPORT_STRATEGY[kind],
      (old, value) => {
        const named = { REPORT_STRATEGY: value || undefined };
        if (old.properties.SET_REPORT_STRATEGY_NAME === '1')
          return withSettings(withReports(old, reportsFor(session, old)), named);
        if (
          ![NO_REPORTS, DEFAULT_REPORT_STRATEGY[old.kind], ''].some(
            (known) => known.toLowerCase() === value.toLowerCase(),
          )
        )
          session.noteOnce(
            'Runs 1-29',
            `The report strategy '${value}' gives the default reports. create_report_config adds others.`,
          );
        return withSettings(old, { ...named, [OWN_REPORTS]: undefined });
      },
    ),
  };
}

export const runClass: ObjectClass = {
  kind: 'run',
  names: (session) => (openProject(session) ? currentProject(session).runs.map(({ name }) => name) : []),
  properties: propertiesOf,
};

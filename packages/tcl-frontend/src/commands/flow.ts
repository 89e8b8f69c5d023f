// The commands that steps and reports become.

import path from 'node:path';
import { once, createDesign, WeftError, type Design } from '@weft/ir';
import {
  flag,
  optionMeta,
  parseOptions,
  threadsFor,
  type PassManager,
  type PassRecord,
  type Report,
  type RunSettings,
  type Step,
} from '@weft/pipeline';
import { formatList, toStr, type Value } from '@weft/tcl';
import { z } from 'zod';
import type { Command } from '../command.ts';
import { steeringOf } from '../constraints/steering.ts';
import { linkCheckpoint } from '../designs/checkpoints.ts';
import { designObject, openDesign } from '../designs/open-designs.ts';
import { parametersOf } from '../parameters.ts';
import {
  applyProjectConstraints,
  noteOrigin,
  openingInputs,
  projectPart,
  type Opening,
} from '../projects/build.ts';
import type { Session } from '../session.ts';
import { paramValue } from '../tool-params.ts';

/** Told of each step as it starts, in the words of the script. */
export type Trace = (command: string) => void;

type Options = Record<string, unknown>;

function settingsOf(session: Session): RunSettings {
  const threads = threadsFor(paramValue(session, 'general.maxThreads'));
  return { seed: paramValue(session, 'general.seed'), threads, cwd: session.interp.cwd };
}

/** With no netlist, `link_design` opens an empty design, in which scripts can ask about the part. */
function openPart(session: Session, name: string): void {
  const part = session.surroundings.part(name).name;
  openDesign(session, createDesign({ stage: 'netlist', name: 'design_1', part }), []);
  session.log.info('Tcl 1-16', `No netlist has been read, so the design on ${part} is empty.`);
}

/** The design that a step or report starts from. The manager says what is missing if none is open. */
function currentDesign(session: Session): Design {
  return session.state.pending ? session.design : session.state.design;
}

function runPasses(
  manager: PassManager,
  session: Session,
  start: Design,
  step: string,
  options: Options,
): { design: Design; passes: PassRecord[]; files: string[] } {
  const passes: PassRecord[] = [];
  const files: string[] = [];
  const { seed, threads, cwd } = settingsOf(session);
  const design = manager.runStep(start, step, options, {
    seed,
    threads,
    cwd,
    record: (pass) => void passes.push(pass),
    writeFile(name, data) {
      files.push(path.resolve(cwd, name));
      manager.writeFile(path.resolve(cwd, name), data);
    },
  });
  return { design, passes, files };
}

function runOpening(
  manager: PassManager,
  session: Session,
  step: string,
  { sources, options, constraints, steering }: Opening,
): void {
  const { design: old, hasTypedTiming } = session.state;
  const run = (more: Options): ReturnType<typeof runPasses> =>
    runPasses(manager, session, createDesign({ sources }), step, { ...options, ...more });
  const steered = steeringOf(session, steering, () => run({ rtl: true }).design);
  const attribute = [...steered, ...((options.attribute as string[] | undefined) ?? [])];
  const { design, passes } = run(steered.length > 0 ? { attribute } : {});
  if (old.stage === 'rtl' && hasTypedTiming) {
    const text = `${step} drops the timing constraints that the script gave the elaborated design. Read them with read_xdc.`;
    session.log.critical('Constraints 1-25', text);
  }
  openDesign(session, design, passes);
  applyProjectConstraints(session, constraints);
}

/** It gives the files that it wrote, unless it opens a design. */
function runStep(manager: PassManager, session: Session, step: Step, given: Options): string[] | void {
  const { shape } = step.options;
  const part = 'part' in shape ? projectPart(session) : undefined;
  const options: Options = { ...(part && { part }), ...given };
  // The project answers for the set of constraints.
  const planned = Object.fromEntries(Object.entries(options).filter(([key]) => key !== 'constrset'));
  const [first] = manager.planStep(step.name, planned);
  if (session.reading)
    throw new WeftError('Constraints 1-2', `${step.name} cannot run in a constraint file.`);
  if (first !== undefined && manager.passes.get(first.pass)?.needs === 'sources') {
    const opening = openingInputs(session, options, shape);
    const isLink = step.name === 'link_design';
    if (isLink && opening.sources.length === 0 && options.part && !options.top)
      return openPart(session, String(options.part));
    if (!isLink || !linkCheckpoint(session, opening)) runOpening(manager, session, step.name, opening);
    return noteOrigin(
      session,
      opening.constraints,
      (changes) => void runStep(manager, session, step, { ...given, ...changes }),
    );
  }
  const start = currentDesign(session);
  if (session.isOpen && start.top === '')
    throw new WeftError('Tcl 1-15', `The open design is empty, so ${step.name} has nothing to work on.`);
  const { design, passes, files } = runPasses(manager, session, start, step.name, options);
  if (design !== start || files.length === 0)
    session.update({ design, passes: [...session.state.passes, ...passes] });
  return files;
}

export function stepCommand(manager: PassManager, step: Step, trace: Trace): Command {
  return {
    name: step.name,
    summary: step.summary,
    differs: step.differs,
    parameters: once(() => parametersOf(step.options.shape)),
    run(session, given, words) {
      if (!session.quiet) trace(formatList([step.name, ...words.map(toStr)]));
      const files = runStep(manager, session, step, given);
      // As in Vivado, a command gives the design that it opens, or the name of the file that it writes.
      if (!files) return designObject(session);
      return step.name.startsWith('write_') ? (files[0] ?? '') : '';
    },
  };
}

const forGui = (description: string): z.ZodOptional<z.ZodString> =>
  z.string().optional().meta({ description, noEffect: 'Weft has no GUI' });

const destination = once(() =>
  z.object({
    file: z.string().min(1).optional().describe('Write the report to this file'),
    append: flag('Add to the end of the file'),
    returnString: flag('Return the report, and do not print it'),
    name: forGui('A window for it'),
    pb: forGui('A file of figures for a window'),
    rpx: forGui('A file of the report for a window'),
  }),
);

function runReport(manager: PassManager, session: Session, report: Report, given: Options): Value {
  const [chosen, options]: Options[] = [{}, {}];
  for (const key in given) (key in destination().shape ? chosen : options)[key] = given[key];
  const { file, append, returnString, ...forWindows } = parseOptions(report.name, destination(), chosen);
  if (append && file === undefined) throw new WeftError('Tcl 1-2', `${report.name} -append needs -file.`);
  for (const key of Object.keys(forWindows))
    session.log.info('Flow 1-5', `${report.name} -${key} has no effect: Weft has no GUI.`);
  const rendered = manager.renderReport(currentDesign(session), report.name, options, settingsOf(session));
  const isQuestion = (key: string): boolean =>
    options[key] === true && optionMeta(report.options.shape[key]).returnsValue === true;
  if (file === undefined && Object.keys(options).some(isQuestion)) return rendered;
  const text = rendered.endsWith('\n') ? rendered : `${rendered}\n`;
  if (file !== undefined) manager.writeFile(path.resolve(session.interp.cwd, file), text, append);
  else if (!returnString) session.surroundings.host.stdout(text);
  return returnString ? text : '';
}

export function reportCommand(manager: PassManager, report: Report): Command {
  return {
    name: report.name,
    summary: report.summary,
    differs: report.differs,
    parameters: once(() => parametersOf({ ...report.options.shape, ...destination().shape })),
    run: (session, given) => runReport(manager, session, report, given),
  };
}

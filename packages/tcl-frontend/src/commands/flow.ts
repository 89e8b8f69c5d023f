// The commands that steps and reports become.

import path from 'node:path';
import { once, createDesign, WeftError } from '@weft/ir';
import {
  flag,
  optionMeta,
  parseOptions,
  type PassManager,
  type Report,
  type RunSettings,
  type Step,
} from '@weft/pipeline';
import { formatList, toStr, type Value } from '@weft/tcl';
import { z } from 'zod';
import type { Command } from '../command.ts';
import { applyConstraints } from '../constraints/apply.ts';
import { withSeverities } from '../constraints/set-property.ts';
import { parametersOf } from '../parameters.ts';
import { DEFAULT_UNITS, type Session } from '../session.ts';
import { paramValue } from './settings.ts';

/** Told of each step as it starts, in the words of the script. */
export type Trace = (command: string) => void;

type Options = Record<string, unknown>;

function settingsOf(session: Session): RunSettings {
  return { seed: paramValue(session, 'general.seed'), cwd: session.interp.cwd };
}

/** With no netlist, `link_design` opens an empty design, in which scripts can ask about the part. */
function openPart(session: Session, name: string): void {
  const part = session.surroundings.part(name).name;
  session.design = createDesign({ stage: 'netlist', name: 'design_1', part });
  session.log.info('Tcl 1-16', `No netlist has been read, so the design on ${part} is empty.`);
}

function runStep(manager: PassManager, session: Session, step: Step, given: Options): void {
  const { sources, defaultPart, severities, constraintFiles } = session.state;
  const options = defaultPart && 'part' in step.options.shape ? { part: defaultPart, ...given } : given;
  const [first] = manager.planStep(step.name, options);
  const opensDesign = first !== undefined && manager.passes.get(first.pass)?.needs === 'sources';
  if (session.reading)
    throw new WeftError('Constraints 1-2', `${step.name} cannot run in a constraint file.`);
  if (step.name === 'link_design' && sources.length === 0 && options.part && !options.top)
    return openPart(session, String(options.part));
  if (!opensDesign && session.isOpen && session.design.top === '')
    throw new WeftError('Tcl 1-15', `The open design is empty, so ${step.name} has nothing to work on.`);
  const wasElaborated = session.state.design.stage === 'rtl';
  const start = opensDesign ? createDesign({ sources }) : session.state.design;
  session.design = manager.runStep(start, step.name, options, settingsOf(session));
  if (!opensDesign) return;
  if (wasElaborated && session.state.hasTypedTiming) {
    const text = `${step.name} drops the timing constraints that the script gave the elaborated design. Read them with read_xdc.`;
    session.log.critical('Constraints 1-25', text);
  }
  session.update({
    design: withSeverities(session.design, severities),
    units: DEFAULT_UNITS,
    hasTypedTiming: false,
  });
  for (const file of constraintFiles) applyConstraints(session, file);
}

export function stepCommand(manager: PassManager, step: Step, trace: Trace): Command {
  return {
    name: step.name,
    summary: step.summary,
    parameters: once(() => parametersOf(step.options.shape)),
    run(session, given, words) {
      if (!session.quiet) trace(formatList([step.name, ...words.map(toStr)]));
      runStep(manager, session, step, given);
    },
  };
}

const destination = once(() =>
  z.object({
    file: z.string().min(1).optional().describe('Write the report to this file'),
    append: flag('Add to the end of the file'),
    returnString: flag('Return the report, and do not print it'),
    name: z.string().optional().meta({ description: 'A window for it', noEffect: 'Weft has no GUI' }),
  }),
);

function runReport(manager: PassManager, session: Session, report: Report, given: Options): Value {
  const [chosen, options]: Options[] = [{}, {}];
  for (const key in given) (key in destination().shape ? chosen : options)[key] = given[key];
  const { file, append, returnString, name } = parseOptions(report.name, destination(), chosen);
  if (append && file === undefined) throw new WeftError('Tcl 1-2', `${report.name} -append needs -file.`);
  if (name !== undefined)
    session.log.info('Flow 1-5', `${report.name} -name has no effect: Weft has no GUI.`);
  const rendered = manager.renderReport(session.state.design, report.name, options, settingsOf(session));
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
    parameters: once(() => parametersOf({ ...report.options.shape, ...destination().shape })),
    run: (session, given) => runReport(manager, session, report, given),
  };
}

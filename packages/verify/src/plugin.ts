import { nameList, reached, WeftError } from '@weft/ir';
import type { FileWrite, PassContext, PassResult, Plugin } from '@weft/pipeline';
import { checkResult, type Outcome } from './checks.ts';
import { checkFile } from './files.ts';

/** The design's properties that set bits, and that no decoder compares. */
const UNDECODED = /^(BITSTREAM\.|CONFIG_)|INTERNAL_VREF/;

const points = (count: number): string => `${count} point${count === 1 ? '' : 's'}`;

/** Throws a fault. Otherwise it says what was shown, and warns of what was not. */
function judge(name: string, outcome: Outcome, { log }: PassContext): string {
  const { check, fault, location, comparison, trusted } = outcome;
  if (fault)
    throw new WeftError('Verify 1-1', `Pass '${name}' fails the check '${check}'. ${fault}`, location);
  if (!comparison) return check;
  const { proved, simulated, unchecked, steps } = comparison;
  if (trusted) {
    const text = `Pass '${name}' replaced ${trusted} older primitives with native ones, which is not checked.`;
    log.warning('Verify 1-4', text);
  }
  if (simulated.length > 0) {
    const text = `Pass '${name}' is only simulated, not proved, at ${points(simulated.length)}, where the registers do not match or the proof is too hard: ${nameList(simulated, 3)}. ${steps} random steps showed no difference.`;
    log.warning('Verify 1-5', text);
  }
  if (unchecked.length > 0) {
    const text = `Pass '${name}' is not checked at ${points(unchecked.length)}, since it added or replaced a hard block or a RAM: ${nameList(unchecked, 3)}.`;
    log.critical('Verify 1-6', text);
  }
  const rest = simulated.length + unchecked.length;
  return `function proved at ${rest > 0 ? `${proved} of ` : ''}${points(proved + rest)}`;
}

function verifyPass({ pass, before, after }: PassResult, context: PassContext): void {
  if (after === before || !reached(after, 'rtl')) return;
  const { name, alters = [] } = pass;
  const unchecked = (what: string): void =>
    context.log.info('Verify 1-3', `Pass '${name}' is not checked ${what}.`);
  if (!reached(before, 'netlist') || !reached(after, 'netlist'))
    unchecked('against its sources: elaboration, mapping and the reading of netlists are taken on trust');
  else if (alters.length > 0) unchecked(`for the ${alters.join(' and the ')}, which it changes on purpose`);

  const outcomes = checkResult(pass, before, after, context.part(after.part));
  const shown = Array.from(outcomes, (outcome) => judge(name, outcome, context));
  if (shown.length > 0) context.log.info('Verify 1-2', `Pass '${name}' is checked: ${shown.join(', ')}.`);
}

/** It comes before the write, so that a wrong bitstream never takes the place of a good one. */
function verifyFile(write: FileWrite, context: PassContext): void {
  const { pass, design, file } = write;
  const outcome = design.stage === 'routed' ? checkFile(write, context.part(design.part)) : undefined;
  if (!outcome) return context.log.info('Verify 1-3', `Pass '${pass.name}' is not checked in '${file}'.`);
  const fault =
    outcome.fault && `'${file}' is not written, since its bits differ from the design. ${outcome.fault}`;
  const shown = judge(pass.name, { ...outcome, fault }, context);
  context.log.info('Verify 1-2', `Pass '${pass.name}' is checked: '${file}' is decoded, and its ${shown}.`);
  const settings = Object.keys(design.properties).filter((name) => UNDECODED.test(name));
  if (settings.length > 0)
    context.log.info('Verify 1-3', `Pass '${pass.name}' is not checked for ${nameList(settings.sort())}.`);
}

/** Checks each pass of a run, and stops it at the first that is wrong. */
export function verifyPlugin(): Plugin {
  return { observers: [{ passFinished: verifyPass, fileWriting: verifyFile }] };
}

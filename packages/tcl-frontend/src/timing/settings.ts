// The commands that govern the whole analysis.

import { namesNothing, parseFlag, type CheckKind, type TimingSettings } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { analyse } from '@weft/sta';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { DEFAULT_UNITS } from '../session.ts';
import { compact, timingCommand, updateConstraints, type Call } from './call.ts';

const PREFIXES: Readonly<Record<string, number>> = { f: -3, p: 0, n: 3, u: 6, m: 9, '': 12, k: 15 };

const CHECKS = {
  none: [],
  max: ['setup'],
  min: ['hold'],
  min_max: ['setup', 'hold'],
} as const satisfies Record<string, readonly CheckKind[]>;

function configure({ session }: Call, changes: TimingSettings): void {
  updateConstraints(session, { settings: compact({ ...session.design.constraints.settings, ...changes }) });
}

/** A unit such as `ns` or `10ps`, as a multiple of the same with `p`. */
function scaleOf(call: Call, option: string, text: string, symbol: string): number {
  const [, factor, prefix] = new RegExp(`^(\\d+\\.?\\d*)? *([fpnumk]?)${symbol}$`, 'i').exec(text) ?? [];
  const scale = prefix === undefined ? 0 : Number(factor ?? 1) * 10 ** PREFIXES[prefix.toLowerCase()];
  return scale > 0 ? scale : call.refuse(`needs a unit such as p${symbol} for -${option}, not '${text}'`);
}

const setting = (description: string): z.ZodOptional<z.ZodString> =>
  z.string().optional().describe(`true or false. ${description}`);
const idle = (description: string, noEffect: string): z.ZodOptional<z.ZodString> =>
  z.string().optional().meta({ description, noEffect });
const unusedUnit = (quantity: string): z.ZodOptional<z.ZodString> =>
  idle(`The unit of ${quantity}`, 'no constraint has that unit');

export const settingCommands: readonly Command[] = [
  timingCommand(
    'set_units',
    'Choose the units of the constraints that follow, until another design opens',
    () => ({
      time: z.string().optional().describe('From fs to ks. A design opens with ns'),
      capacitance: z.string().optional().describe('From fF to kF. A design opens with pF'),
      current: unusedUnit('current'),
      voltage: unusedUnit('voltage'),
      power: unusedUnit('power'),
      resistance: unusedUnit('resistance'),
      altitude: unusedUnit('altitude'),
      suffix: idle('What to print after a value', 'reports name their own units'),
      digits: idle('The digits to print', 'reports have -significant_digits'),
    }),
    (call, { time, capacitance }) => {
      const { session } = call;
      // Units belong to the open design, so there must be one.
      void session.design;
      const units = { ...session.state.units };
      if (time !== undefined) units.picoseconds = scaleOf(call, 'time', time, 's');
      if (capacitance !== undefined) units.picofarads = scaleOf(call, 'capacitance', capacitance, 'F');
      session.update({ units });
    },
  ),
  timingCommand(
    'set_delay_model',
    'Choose the delays of wires',
    () => ({
      interconnect: z
        .enum(['actual', 'estimated', 'none'])
        .default('actual')
        .describe('Those of the routes where there are any, estimates, or none'),
    }),
    (call, { interconnect }) =>
      configure(call, { interconnect: interconnect === 'actual' ? undefined : interconnect }),
  ),
  timingCommand(
    'config_timing_analysis',
    'Switch kinds of path on or off',
    () => ({
      enableInputDelayDefaultClock: setting(
        'Launch an input delay that has no clock from the one that captures it',
      ),
      enablePresetClearArcs: setting('Time paths through asynchronous presets and clears'),
      disablePathsBetweenUnrelatedUcfClocks: idle('For UCF designs', 'Weft reads no UCF'),
    }),
    (call, { enableInputDelayDefaultClock: clock, enablePresetClearArcs: arcs }) => {
      const truth = (text: string): boolean =>
        parseFlag(text) ?? call.refuse(`needs true or false, not '${text}'`);
      if (clock !== undefined) configure(call, { defaultInputClock: truth(clock) });
      if (arcs !== undefined) configure(call, { presetClearArcs: truth(arcs) });
    },
  ),
  timingCommand(
    'config_timing_corners',
    'Choose the checks that each corner makes',
    () => ({
      corner: z.enum(['Slow', 'Fast']).optional().describe('The corner. Without it, both'),
      delayType: z
        .enum(['none', 'max', 'min', 'min_max'])
        .optional()
        .describe('max is setup, and min is hold'),
      setup: flag('Check setup'),
      hold: flag('Check hold'),
    }),
    (call, options) => {
      const { corner, delayType } = options;
      if (delayType ? options.setup || options.hold : !options.setup && !options.hold)
        call.refuse('needs either -delay_type, or -setup or -hold');
      const checks = delayType ? CHECKS[delayType] : CHECKS.min_max.filter((check) => options[check]);
      const own = checks.length === 2 ? undefined : checks;
      configure(call, { ...(corner !== 'Fast' && { slow: own }), ...(corner !== 'Slow' && { fast: own }) });
      const { slow = CHECKS.min_max, fast = CHECKS.min_max } = call.session.design.constraints.settings;
      const lost = CHECKS.min_max.find((check) => ![...slow, ...fast].includes(check));
      if (lost) call.refuse(`would leave ${lost} unchecked at both corners`);
    },
  ),
  defineCommand({
    name: 'reset_timing',
    summary: 'Remove the clocks and timing constraints of the open design',
    options: () => z.object({ invalid: flag('Also remove those that found no objects') }),
    run(session, { invalid }) {
      const { clocks, timing } = session.design.constraints;
      const kept = invalid ? [] : timing.filter(namesNothing);
      updateConstraints(session, { clocks: [], timing: kept });
      session.update({ units: DEFAULT_UNITS });
      const count = clocks.length + timing.length - kept.length;
      session.log.info(
        'Constraints 1-18',
        `Timing constraints removed: ${count}. read_xdc applies a file again.`,
      );
    },
  }),
  defineCommand({
    name: 'update_timing',
    summary: 'Analyse the design now, and not when a report first asks',
    options: () =>
      z.object({ full: flag('Start afresh', { noEffect: 'each analysis equals one from scratch' }) }),
    run({ design, part }) {
      if (design.stage !== 'rtl') analyse(design, part);
    },
  }),
];

// The latency, uncertainty, jitter and sense of clocks.

import { flag } from '@weft/pipeline';
import { listOf } from '@weft/tcl';
import { z } from 'zod';
import type { Command } from '../command.ts';
import { word } from '../parameters.ts';
import { amount, boundOf, checkOf, edgeOf, operands, timingCommand, words, type ObjectKind } from './call.ts';
import { endOptions, endsOf } from './exceptions.ts';

const CLOCKED: readonly ObjectKind[] = ['port', 'pin', 'clock'];

export const clockTraitCommands: readonly Command[] = [
  timingCommand(
    'set_clock_latency',
    'Give a clock a delay before its source, or one in place of its real delays on the chip',
    () => ({
      clock: words('On a pin or port, only for these clocks'),
      rise: flag('Only for the rising edge'),
      fall: flag('Only for the falling edge'),
      min: flag('Only at the fast corner'),
      max: flag('Only at the slow corner'),
      source: flag('The delay lies before the source'),
      early: flag('With -source, the earliest arrival'),
      late: flag('With -source, the latest arrival'),
      latency: amount('The delay'),
      objects: operands('Clocks, ports or pins'),
    }),
    (call, options) => {
      const arrival = call.oneOf('early', 'late');
      if (arrival && !options.source) call.refuse(`needs -source with -${arrival}`);
      call.add({
        kind: 'clock_latency',
        objects: call.objects(options.objects, CLOCKED),
        clocks: options.clock && call.names(options.clock, 'clock', 'clock'),
        latency: call.time(options.latency),
        part: options.source ? 'source' : 'network',
        edge: edgeOf(options),
        bound: boundOf(options),
        arrival,
      });
    },
  ),
  timingCommand(
    'set_propagated_clock',
    'Give clocks their real delays again, after a network latency',
    () => ({ objects: operands('Clocks, ports or pins') }),
    (call, { objects }) => call.add({ kind: 'propagated_clock', objects: call.objects(objects, CLOCKED) }),
  ),
  timingCommand(
    'set_clock_uncertainty',
    'Take a margin from the checks of a clock, or from those between two',
    () => ({
      setup: flag('Only for setup'),
      hold: flag('Only for hold'),
      ...endOptions('Launching clocks', 'Capturing clocks'),
      uncertainty: amount('The margin'),
      objects: z
        .array(word())
        .optional()
        .meta({ description: 'Capturing clocks, or ports or pins that they pass', positional: true }),
    }),
    (call, options) => {
      const { from, to } = endsOf(call, options, ['clock']);
      if (options.objects ? from || to : !from || !to)
        call.refuse('needs either objects, or both -from and -to');
      const objects = options.objects && call.objects(options.objects, CLOCKED);
      const uncertainty = call.time(options.uncertainty);
      call.add({ kind: 'clock_uncertainty', uncertainty, check: checkOf(options), objects, from, to });
    },
  ),
  timingCommand(
    'set_input_jitter',
    'Give the jitter with which a clock reaches the chip',
    () => ({
      clock: word().meta({ description: 'Clocks', positional: true }),
      inputJitter: amount('From peak to peak'),
    }),
    (call, { clock, inputJitter }) => {
      const clocks = call.names([clock], 'clock');
      call.add({ kind: 'input_jitter', clocks, jitter: call.time(inputJitter, 0) });
      return listOf(clocks);
    },
  ),
  timingCommand(
    'set_system_jitter',
    'Give the jitter that noise on the chip adds to every clock',
    () => ({ systemJitter: amount('From peak to peak') }),
    (call, { systemJitter }) => {
      call.add({ kind: 'system_jitter', jitter: call.time(systemJitter, 0) });
      return systemJitter;
    },
  ),
  timingCommand(
    'set_clock_sense',
    'Let clocks pass pins only one way up, or not at all',
    () => ({
      positive: flag('Only as they are'),
      negative: flag('Only inverted'),
      stopPropagation: flag('Not at all'),
      pulse: z.string().optional().describe('Refused: define the pulse with create_generated_clock -edges'),
      clocks: words('Only these clocks'),
      pins: operands('Pins or ports'),
    }),
    (call, { clocks, pins }) => {
      const sense =
        call.oneOf('positive', 'negative', 'stopPropagation', 'pulse') ??
        call.refuse('needs -positive, -negative or -stop_propagation');
      if (sense === 'pulse')
        return call.refuse('-pulse is not supported. Define the pulse with create_generated_clock -edges');
      call.add({
        kind: 'clock_sense',
        objects: call.terminals(pins, undefined, ['port', 'pin']),
        clocks: clocks && call.names(clocks, 'clock', 'clocks'),
        sense: sense === 'stopPropagation' ? 'stop' : sense,
      });
    },
  ),
  timingCommand(
    'set_max_time_borrow',
    'Limit the time that latches may borrow',
    () => ({ delay: amount('The limit'), objects: operands('Clocks, latches, or their data or gate pins') }),
    (call, { delay, objects }) =>
      call.add({
        kind: 'borrow_limit',
        objects: call.objects(objects, ['cell', 'pin', 'clock']),
        limit: call.time(delay, 0),
      }),
  ),
];

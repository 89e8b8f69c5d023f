import { lookup, objectName, once, type Direction, type PortDelay } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { z } from 'zod';
import type { Command } from '../command.ts';
import { throughBuffers } from '../objects/boundary.ts';
import { findPin } from '../objects/model.ts';
import { word } from '../parameters.ts';
import { amount, boundOf, edgeOf, operands, timingCommand, words, type Call, type Words } from './call.ts';

/** The ports among the words that can carry data one way. */
function portsOf(call: Call, given: Words, way: Exclude<Direction, 'inout'>, key?: string): string[] {
  const { design, part, scope } = call.session;
  // Inside an instance, a port that is no port of the chip is a pin.
  const objects = call
    .terminals(given, key, scope ? ['port', 'pin'] : ['port'])
    .flatMap((object) => throughBuffers(call.session, { kind: object.kind, name: objectName(object) }));
  return objects.flatMap(({ kind, name }) => {
    if (kind === 'pin') {
      const what = findPin(design, part.library, name)?.isLeaf
        ? 'a pin'
        : 'not wired to a port of the design';
      call.warn(`'${name}' is ${what}, and is left out.`);
    } else if ([way, 'inout'].includes(lookup(design.netlist.ports, name)?.direction ?? '')) return [name];
    else call.warn(`port '${name}' is no ${way}put, and is left out.`);
    return [];
  });
}

const cornerOptions = once(() => ({
  min: flag('The least value, for hold'),
  max: flag('The greatest value, for setup'),
}));

const edgeOptions = once(() => ({ rise: flag('Only for rising data'), fall: flag('Only for falling data') }));

function delayCommand(kind: PortDelay['kind'], summary: string): Command {
  return timingCommand(
    `set_${kind}`,
    summary,
    () => ({
      clock: words('The clock that the delay counts from'),
      referencePin: words('Count from the arrival of the clock at this pin or port'),
      clockFall: flag('Count from its falling edge'),
      ...edgeOptions(),
      ...cornerOptions(),
      addDelay: flag('Keep the delays that the ports have'),
      networkLatencyIncluded: flag("The delay holds the clock's network latency"),
      sourceLatencyIncluded: flag("The delay holds the clock's source latency"),
      delay: amount('The delay outside the chip'),
      objects: operands('Ports'),
    }),
    (call, options) => {
      const { clockFall } = options;
      if (clockFall && !options.clock && !options.referencePin) call.refuse('needs -clock with -clock_fall');
      const clock = options.clock && call.single(call.names(options.clock, 'clock', 'clock'), 'clock');
      const referencePin =
        options.referencePin &&
        call.single(call.terminals(options.referencePin, 'referencePin'), 'referencePin');
      const ports = portsOf(call, options.objects, kind === 'input_delay' ? 'in' : 'out');
      // A delay that lost its clock must not pass for one that has none.
      const isLost = (options.clock && clock === undefined) || (options.referencePin && !referencePin);
      call.add({
        kind,
        ports: isLost ? [] : ports,
        delay: call.time(options.delay),
        clock,
        clockFall,
        referencePin,
        edge: edgeOf(options),
        bound: boundOf(options),
        add: options.addDelay,
        networkIncluded: options.networkLatencyIncluded,
        sourceIncluded: options.sourceLatencyIncluded,
      });
    },
  );
}

export const portDelayCommands: readonly Command[] = [
  delayCommand('input_delay', 'Say when data reaches input ports'),
  delayCommand('output_delay', 'Say how long data needs after it leaves output ports'),
  timingCommand(
    'set_external_delay',
    "Give the board's delay in the feedback loop of a PLL",
    () => ({
      from: z.array(word()).describe('The output port'),
      to: z.array(word()).describe('The input port'),
      ...cornerOptions(),
      delayValue: amount('The delay'),
    }),
    (call, options) => {
      const from = call.single(portsOf(call, options.from, 'out', 'from'), 'from');
      const to = call.single(portsOf(call, options.to, 'in', 'to'), 'to');
      const delay = call.time(options.delayValue);
      if (from !== undefined && to !== undefined)
        call.add({ kind: 'external_delay', from, to, bound: boundOf(options), delay });
      return options.delayValue;
    },
  ),
  timingCommand(
    'set_load',
    'Record the capacitance on ports. It has no bearing on timing',
    () => ({
      ...edgeOptions(),
      min: flag('The least value'),
      max: flag('The greatest value'),
      capacitance: z.number().min(0).max(1e15).meta({ description: 'In picofarads', positional: true }),
      objects: operands('Ports or nets'),
    }),
    (call, options) => {
      const { session } = call;
      call.add({
        kind: 'load',
        objects: call.terminals(options.objects),
        picofarads: options.capacitance * session.state.units.picofarads,
        edge: edgeOf(options),
        bound: boundOf(options),
      });
      session.noteOnce('Constraints 1-6', 'set_load has no effect on timing, as in Vivado.');
    },
  ),
];

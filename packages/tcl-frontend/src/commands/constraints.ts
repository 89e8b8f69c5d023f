import { WeftError } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { listOf, toList, toStr, type Value } from '@weft/tcl';
import { z } from 'zod';
import { toDecimal } from '../arguments.ts';
import { defineCommand, type Command } from '../command.ts';
import { createClock } from '../constraints/create-clock.ts';
import { setProperty } from '../constraints/set-property.ts';
import { AbsenceError } from '../errors.ts';
import { collection } from '../objects/model.ts';
import { readProperty } from '../objects/properties.ts';
import { leaves, READABLE_KINDS, resolveObjects } from '../objects/resolve.ts';
import { word } from '../parameters.ts';

interface PropertyWords {
  readonly dict?: Value;
  readonly name?: Value;
  readonly value?: Value;
  readonly objects?: readonly Value[];
}

/** With `-dict`, every positional word is an object. */
function splitPropertyWords({
  dict,
  name,
  value,
  objects = [],
}: PropertyWords): [string[], readonly Value[]] {
  const pairs = (dict === undefined ? [name ?? '', value ?? ''] : toList(dict)).map(toStr);
  const targets =
    dict === undefined ? objects : [name, value, ...objects].filter((item) => item !== undefined);
  if (targets.length === 0) {
    throw new WeftError('Tcl 1-2', 'set_property needs a name and a value, or -dict, and then the objects.');
  }
  if (pairs.length % 2 === 0) return [pairs, targets];
  throw new WeftError('Tcl 1-2', `set_property -dict has no value for '${pairs.at(-1)}'.`);
}

const setPropertyCommand = defineCommand({
  name: 'set_property',
  summary: 'Set properties of ports, cells, nets, design rules or the design',
  inXdc: true,
  options: () =>
    z.object({
      dict: word().optional().describe('Names and values in turn, in place of one name and value'),
      name: word().optional().meta({ description: 'The property, in any case', positional: true }),
      value: word().optional().meta({ description: 'Its value. An empty one removes it', positional: true }),
      objects: z.array(word()).optional().meta({ description: 'The objects to change', positional: true }),
    }),
  run(session, options) {
    const [pairs, targets] = splitPropertyWords(options);
    if (leaves(targets).length === 0) {
      const names = pairs.filter((_, i) => i % 2 === 0).join(', ');
      return session.nothingToConstrain(`set_property has no object to set ${names} on.`);
    }
    const objects = resolveObjects(session, targets, READABLE_KINDS);
    for (let i = 0; i < pairs.length; i += 2) {
      setProperty(session, objects, {
        name: pairs[i],
        value: pairs[i + 1].trim(),
        source: session.location(),
      });
    }
  },
});

function extreme(name: string, values: readonly string[], sign: number): string {
  const set = values.filter((value) => value !== '');
  if (set.some((value) => typeof toDecimal(value) !== 'number')) {
    throw new WeftError('Tcl 1-2', `get_property -min and -max need numbers, which ${name} does not hold.`);
  }
  return set.reduce(
    (best, value) => (sign * (Number(value) - Number(best)) > 0 ? value : best),
    set[0] ?? '',
  );
}

const getPropertyCommand = defineCommand({
  name: 'get_property',
  summary: 'Give the value of a property, or a list of values for several objects',
  inXdc: true,
  options: () =>
    z.object({
      min: flag('Give only the least value'),
      max: flag('Give only the greatest value'),
      name: z.string().meta({ description: 'The property, in any case', positional: true }),
      object: z.array(word()).meta({ description: 'The objects to read', positional: true }),
    }),
  run(session, { name, object, min, max }) {
    const values = resolveObjects(session, object, READABLE_KINDS).map((item) =>
      readProperty(session, item, name),
    );
    if (values.length === 0)
      throw new AbsenceError('Tcl 1-3', `get_property has no object to read ${name} from.`);
    if (min || max) return extreme(name, values, max ? 1 : -1);
    return values.length === 1 ? values[0] : listOf(values);
  },
});

const createClockCommand = defineCommand({
  name: 'create_clock',
  summary: 'Define a clock',
  inXdc: true,
  options: () =>
    z.object({
      period: z.number().describe('The period in nanoseconds'),
      name: z.string().optional().describe("The clock's name. Default: that of its first source"),
      waveform: z.array(z.number()).optional().describe('The times of its rising and its falling edge'),
      add: flag('Keep the clocks that these sources already have'),
      objects: z
        .array(word())
        .optional()
        .meta({ description: 'Ports, pins or nets. Without them the clock is virtual', positional: true }),
    }),
  run(session, { objects, ...clock }) {
    const sources = resolveObjects(session, objects ?? [], ['port', 'pin', 'net']);
    // A query that found nothing must not make a virtual clock.
    if (objects && sources.length === 0) {
      return session.nothingToConstrain('create_clock has no source object, so no clock is defined.');
    }
    const name = createClock(session, { ...clock, sources, source: session.location() });
    return collection([{ kind: 'clock', name }]);
  },
});

export const constraintCommands: readonly Command[] = [
  setPropertyCommand,
  getPropertyCommand,
  createClockCommand,
];

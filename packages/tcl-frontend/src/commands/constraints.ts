import { WeftError } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { listOf, toList, toStr, type Value } from '@weft/tcl';
import { z } from 'zod';
import { toDecimal } from '../arguments.ts';
import { defineCommand, type Command } from '../command.ts';
import { setProperty } from '../constraints/set-property.ts';
import { AbsenceError } from '../errors.ts';
import { throughBuffers } from '../objects/boundary.ts';
import { readProperty } from '../objects/properties.ts';
import { leaves, READABLE_KINDS, resolveObjects } from '../objects/resolve.ts';
import { word } from '../parameters.ts';
import { timingCommands } from '../timing/index.ts';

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
    const objects = resolveObjects(session, targets, READABLE_KINDS).flatMap((each) =>
      throughBuffers(session, each),
    );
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

export const constraintCommands: readonly Command[] = [
  setPropertyCommand,
  getPropertyCommand,
  ...timingCommands,
];

import path from 'node:path';
import { WeftError } from '@weft/ir';
import { flag, type PassManager } from '@weft/pipeline';
import { listOf, toStr, type Value } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { AbsenceError } from '../errors.ts';
import { classOf, isPartKind } from '../objects/device.ts';
import { listProperties, type Listed } from '../objects/properties.ts';
import { READABLE_KINDS, resolveObjects } from '../objects/resolve.ts';
import { word } from '../parameters.ts';
import { Result, resultsIn } from '../results/result.ts';
import type { Session } from '../session.ts';

const objectWord = (): z.ZodOptional<z.ZodType<Value>> =>
  word().optional().meta({ description: 'One object', positional: true });

function propertiesOf(session: Session, command: string, value: Value | undefined): Listed[] {
  const words = value === undefined ? [] : [value];
  const objects = resultsIn(words) ?? resolveObjects(session, words, READABLE_KINDS);
  if (objects.length === 0) throw new AbsenceError('Tcl 1-3', `${command} has no object.`);
  if (objects.length > 1)
    throw new WeftError('Tcl 1-2', `${command} takes one object, not ${objects.length}.`);
  const [object] = objects;
  if (!(object instanceof Result)) return listProperties(session, object);
  return object.properties.map((name) => {
    const fact = object.fact(session, name);
    const type = typeof fact === 'number' ? 'int' : typeof fact === 'boolean' ? 'bool' : 'string';
    return { name, type, readOnly: true, value: toStr(object.read(session, name)) };
  });
}

function table(properties: readonly Listed[]): string {
  const rows = [
    ['Property', 'Type', 'Read-only', 'Value'],
    ...properties.map(({ name, type, readOnly, value }) => [name, type, String(readOnly), value]),
  ];
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  return rows
    .map(
      (row) =>
        `${row
          .map((cell, i) => cell.padEnd(widths[i]))
          .join('  ')
          .trimEnd()}\n`,
    )
    .join('');
}

const listProperty = defineCommand({
  name: 'list_property',
  summary: 'List the properties that Weft has for an object',
  options: () =>
    z.object({
      class: z.string().optional().describe('With no object, a class of device object, such as site'),
      object: objectWord(),
    }),
  run(session, { class: kind, object }) {
    if (object !== undefined || kind === undefined)
      return listOf(propertiesOf(session, 'list_property', object).map(({ name }) => name));
    if (isPartKind(kind))
      return listOf(['CLASS', 'NAME', ...Object.keys(classOf(session, kind).properties)].sort());
    throw new WeftError(
      'Tcl 1-2',
      `list_property -class takes parts and device objects only, not '${kind}'. Give an object.`,
    );
  },
});

export function propertyListCommands(manager: PassManager): Command[] {
  const reportProperty = defineCommand({
    name: 'report_property',
    summary: 'Report the properties of an object, with their values',
    options: () =>
      z.object({
        all: flag('Include those that are not set'),
        file: z.string().min(1).optional().describe('Write the report to this file'),
        append: flag('Add to the end of the file'),
        returnString: flag('Return the report, and do not print it'),
        object: objectWord(),
      }),
    run(session, { all, file, append, returnString, object }) {
      if (append && file === undefined)
        throw new WeftError('Tcl 1-2', 'report_property -append needs -file.');
      const properties = propertiesOf(session, 'report_property', object);
      const text = table(properties.filter(({ value }) => all || value !== ''));
      if (file !== undefined) manager.writeFile(path.resolve(session.interp.cwd, file), text, append);
      else if (!returnString) session.surroundings.host.stdout(text);
      return returnString ? text : '';
    },
  });
  return [listProperty, reportProperty];
}

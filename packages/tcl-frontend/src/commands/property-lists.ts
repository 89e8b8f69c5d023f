// The commands that describe the properties of an object or of a class.

import { WeftError } from '@weft/ir';
import { flag, type PassManager } from '@weft/pipeline';
import { listOf, toStr, type Value } from '@weft/tcl';
import { z } from 'zod';
import { usageError } from '../arguments.ts';
import { defineCommand, type Command } from '../command.ts';
import { AbsenceError, suggestion } from '../errors.ts';
import { matcherOf } from '../objects/patterns.ts';
import { listProperties, type Listed } from '../objects/properties.ts';
import { leaves, READABLE_KINDS, resolveObjects } from '../objects/resolve.ts';
import { word } from '../parameters.ts';
import { Result, resultsIn } from '../results/result.ts';
import type { Session } from '../session.ts';
import { deliverReport, destinationOptions } from './text-report.ts';

interface Subject {
  readonly class?: string;
  readonly object?: Value;
}

const classOption = (): z.ZodOptional<z.ZodString> =>
  z.string().optional().describe('In place of an object: a class, such as cell or site');
const objectWord = (): z.ZodOptional<z.ZodType<Value>> =>
  word().optional().meta({ description: 'One object', positional: true });
const patternOptions = (): { regexp: z.ZodDefault<z.ZodBoolean>; pattern: z.ZodOptional<z.ZodString> } => ({
  regexp: flag('Read the pattern as a regular expression'),
  pattern: z
    .string()
    .optional()
    .meta({ description: 'Only the properties whose names match this', positional: true }),
});

function propertiesOf(session: Session, command: string, { class: named, object: value }: Subject): Listed[] {
  if (value === undefined && named !== undefined) {
    const kind = READABLE_KINDS.find((candidate) => candidate === named.toLowerCase());
    if (kind) return listProperties(session, { kind });
    throw usageError(
      `${command} -class takes one of ${READABLE_KINDS.toSorted().join(', ')}, not '${named}'.`,
    );
  }
  const words = value === undefined ? [] : [value];
  const objects = resultsIn(words) ?? resolveObjects(session, words, READABLE_KINDS);
  if (objects.length === 0) throw new AbsenceError('Tcl 1-3', `${command} has no object.`);
  if (objects.length > 1) throw usageError(`${command} takes one object, not ${objects.length}.`);
  const [object] = objects;
  if (!(object instanceof Result)) return listProperties(session, object);
  return object.properties.map((name) => {
    const fact = object.fact(session, name);
    const type = typeof fact === 'number' ? 'int' : typeof fact === 'boolean' ? 'bool' : 'string';
    return { name, type, readOnly: true, value: () => toStr(object.read(session, name)) };
  });
}

function matching(
  session: Session,
  command: string,
  options: Subject & { readonly regexp: boolean; readonly pattern?: string },
): Listed[] {
  const { class: named, object, regexp } = options;
  // With -class, a word that is no object of a query is the pattern.
  const isPattern =
    named !== undefined && object !== undefined && leaves([object]).every((item) => typeof item === 'string');
  const pattern = isPattern ? toStr(object) : options.pattern;
  const all = propertiesOf(session, command, isPattern ? { class: named } : options);
  const test = pattern === undefined ? undefined : matcherOf(pattern, { regexp, nocase: true });
  return test ? all.filter(({ name }) => test(name)) : all;
}

function table(properties: readonly Listed[]): string {
  const rows = [
    ['Property', 'Type', 'Read-only', 'Value'],
    ...properties.map(({ name, type, readOnly, value }) => [name, type, String(readOnly), value()]),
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
  summary: 'List the properties that Weft has for an object or a class',
  options: () => z.object({ class: classOption(), object: objectWord(), ...patternOptions() }),
  run: (session, options) => listOf(matching(session, 'list_property', options).map(({ name }) => name)),
});

const listPropertyValue = defineCommand({
  name: 'list_property_value',
  summary: 'List the words that an enumerated property takes on this part',
  options: () =>
    z.object({
      default: flag('Give only its default'),
      class: classOption(),
      name: z.string().meta({ description: 'The property, in any case', positional: true }),
      object: objectWord(),
    }),
  run(session, { name, default: onlyDefault, ...subject }) {
    const all = propertiesOf(session, 'list_property_value', subject);
    const found = all.find((property) => property.name.toUpperCase() === name.toUpperCase());
    if (!found) {
      const hint = suggestion(
        name.toUpperCase(),
        all.map((property) => property.name),
      );
      throw new WeftError('Object 1-8', `list_property_value finds no property ${name} there.${hint}`);
    }
    if (onlyDefault) return found.fallback ?? '';
    if (found.choices) return listOf(found.choices);
    throw new WeftError(
      'Object 1-8',
      `${found.name} has no list of values, since its type is ${found.type}.`,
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
        class: classOption(),
        ...destinationOptions(),
        object: objectWord(),
        ...patternOptions(),
      }),
    run(session, options) {
      const properties = matching(session, 'report_property', options);
      const isClass = properties.every(({ value }) => value() === '') && options.class !== undefined;
      const text = table(properties.filter(({ value }) => options.all || isClass || value() !== ''));
      return deliverReport(manager, session, 'report_property', options, text);
    },
  });
  return [listProperty, listPropertyValue, reportProperty];
}

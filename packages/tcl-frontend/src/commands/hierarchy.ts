// Where names are looked up, and how their levels are joined.

import { lookup, WeftError } from '@weft/ir';
import { List, type Value } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { AbsenceError } from '../errors.ts';
import { parentOf } from '../objects/model.ts';
import { leaves, resolveObjects } from '../objects/resolve.ts';
import { irName, rootOf, shownName } from '../objects/scope.ts';
import { exists } from '../objects/search.ts';
import { SEPARATORS } from '../objects/settings.ts';
import { word } from '../parameters.ts';
import { designName, type Session } from '../session.ts';

/** The instance that a path leads to from the current one. It may start with `.` and `..`. */
function follow(session: Session, given: Value): string {
  const { design } = session;
  const items = leaves([given]);
  let [rest] = items;
  // A failure puts the old instance back.
  while (items.length === 1 && typeof rest === 'string') {
    const dots = /^\.\.?/.exec(rest)?.[0] ?? '';
    const next: string | undefined = rest[dots.length];
    if (!dots || (next !== undefined && next !== '/' && next !== session.state.objects.separator)) break;
    if (dots === '..' && rootOf(session) === session.scope)
      throw new WeftError('Object 1-1', 'current_instance cannot go above the top level.');
    if (dots === '..') session.update({ instance: parentOf(design, rootOf(session)) });
    rest = rest.slice(dots.length + 1);
    if (rest === '') return rootOf(session);
  }
  // A script goes back to the top with the word that it was given there. An empty query is a list, and no such word.
  const isTop =
    items.length === 1 &&
    rest === design.top &&
    !exists(session, { kind: 'cell', name: irName(session, rest) });
  if (isTop || (items.length === 0 && !(given instanceof List))) return '';
  const absent = (text: string): never => {
    throw new AbsenceError('Object 1-1', `current_instance: ${text}`);
  };
  const found = resolveObjects(session, items.length === 1 ? [rest] : items, ['cell'], absent);
  if (found.length === 0) absent('the list holds no cell.');
  if (found.length > 1)
    throw new WeftError('Object 1-1', `current_instance takes one instance, not ${found.length}.`);
  if (lookup(design.netlist.instances, found[0].name)) return found[0].name;
  throw new WeftError(
    'Object 1-1',
    `current_instance needs a hierarchical cell, and '${found[0].name}' is a primitive.`,
  );
}

const currentInstance = defineCommand({
  name: 'current_instance',
  summary: 'Choose the instance in which names are looked up, and give its name',
  inXdc: true,
  options: () =>
    z.object({
      instance: word().optional().meta({
        description:
          'A path from the current instance, in which .. goes up and . stays. Default: the top level',
        positional: true,
      }),
    }),
  run(session, { instance: given }) {
    const { design } = session;
    session.update({ instance: given === undefined ? '' : follow(session, given) });
    const name = rootOf(session);
    if (name) return shownName(session, { kind: 'cell', name });
    if (given !== undefined) return '';
    if (!session.reading)
      session.log.info(
        'Object 1-2',
        `Names are looked up at the top level of design '${designName(design)}'.`,
      );
    return design.top;
  },
});

export const hierarchyCommands: readonly Command[] = [
  currentInstance,
  defineCommand({
    name: 'get_hierarchy_separator',
    summary: 'Give the character between the levels of a name',
    inXdc: true,
    options: () => z.object({}),
    run: ({ state }) => state.objects.separator,
  }),
  defineCommand({
    name: 'set_hierarchy_separator',
    summary: 'Choose the character between the levels of a name',
    inXdc: true,
    differs: 'Reports and written files keep the slash, and a name with slashes is still found.',
    options: () =>
      z.object({
        separator: z.enum(SEPARATORS).default('/').meta({ description: 'The character', positional: true }),
      }),
    run: (session, { separator }) => session.update({ objects: { ...session.state.objects, separator } }),
  }),
];

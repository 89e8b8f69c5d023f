import { rows, WeftError, type Direction } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { Handle, toStr, type Value } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { compileFilter } from '../objects/filter.ts';
import { collection, findNet, type DesignObject, type Kind } from '../objects/model.ts';
import { matcher } from '../objects/patterns.ts';
import { readProperty } from '../objects/properties.ts';
import { related, type Connected } from '../objects/related.ts';
import { leaves, resolveObjects } from '../objects/resolve.ts';
import { clocksOf, designName, search, type SearchStyle } from '../objects/search.ts';
import { word } from '../parameters.ts';
import type { Session } from '../session.ts';

interface Query extends SearchStyle {
  readonly patterns?: readonly Value[];
  readonly filter?: string;
  readonly ofObjects?: readonly Value[];
  readonly leaf?: boolean;
  readonly segments?: boolean;
  readonly topNetOfHierarchicalGroup?: boolean;
}

/** The kinds that `-of_objects` takes, for each kind that it finds. */
const NEIGHBOURS: Readonly<Record<Connected, readonly Connected[]>> = {
  port: ['net', 'cell'],
  cell: ['pin', 'net'],
  net: ['pin', 'port', 'cell'],
  pin: ['cell', 'net'],
};

function patternsOf({ patterns, regexp }: Query): (Handle | string)[] {
  if (!patterns) return [regexp ? '.*' : '*'];
  // Reading a regular expression as a list would eat its backslashes.
  if (regexp) return patterns.flatMap((value) => toStr(value).match(/\S+/g) ?? []).map(unbraced);
  return leaves(patterns);
}

function unbraced(pattern: string): string {
  return /^\{.*\}$/.test(pattern) ? pattern.slice(1, -1) : pattern;
}

function byPatterns(session: Session, kind: Kind, query: Query): { names: string[]; warned: boolean } {
  let warned = false;
  const found = patternsOf(query).flatMap((pattern) => {
    const objects =
      pattern instanceof Handle ? search(session, kind, pattern.text) : search(session, kind, pattern, query);
    if (objects.length === 0) session.log.warning('Tcl 1-7', `No ${kind} matches '${toStr(pattern)}'.`);
    warned ||= objects.length === 0;
    return objects;
  });
  return { names: found.map(({ name }) => name), warned };
}

function byNeighbours(session: Session, kind: Connected, query: Query, words: readonly Value[]): string[] {
  if (query.patterns || query.hierarchical) {
    throw new WeftError('Tcl 1-2', `get_${kind}s -of_objects takes no pattern and no -hierarchical.`);
  }
  return related(session, kind, resolveObjects(session, words, NEIGHBOURS[kind]), query.leaf ?? false).sort();
}

function segmentsOf(session: Session, name: string, query: Query): readonly string[] {
  const net = findNet(session.design, name)!;
  return query.topNetOfHierarchicalGroup ? [net.name] : [net.name, ...net.aliases];
}

function runQuery(session: Session, kind: Kind, query: Query): Value {
  const { filter, nocase, ofObjects } = query;
  const passes = compileFilter(filter ?? '', (pattern) => matcher(session, pattern, query), nocase);
  const { names, warned } = ofObjects
    ? { names: byNeighbours(session, kind as Connected, query, ofObjects), warned: false }
    : byPatterns(session, kind, query);
  const widen = query.segments || query.topNetOfHierarchicalGroup;
  const objects = [...new Set(widen ? names.flatMap((name) => segmentsOf(session, name, query)) : names)]
    .map((name): DesignObject => ({ kind, name }))
    .filter((object) => passes((property) => readProperty(session, object, property)));
  if (objects.length === 0 && !warned) {
    session.log.warning('Tcl 1-7', `No ${kind} matches ${filter ? `the filter '${filter}'` : 'the query'}.`);
  }
  return collection(objects);
}

function queryCommand(kind: Kind, summary: string, extra: () => z.ZodRawShape = () => ({})): Command {
  return defineCommand({
    name: `get_${kind}s`,
    summary,
    inXdc: true,
    options: () =>
      z.object({
        regexp: flag('Read patterns as regular expressions, which must match a whole name'),
        nocase: flag('Ignore case'),
        filter: z.string().optional().describe('Keep the objects whose properties satisfy this expression'),
        ...extra(),
        patterns: z
          .array(word())
          .optional()
          .meta({ description: 'Names, in which * and ? are wild', positional: true }),
      }),
    run: (session, options) => runQuery(session, kind, options),
  });
}

function ofObjects(kind: Connected): z.ZodRawShape {
  const description = `Find those that touch these objects: ${NEIGHBOURS[kind].map((k) => `${k}s`).join(', ')}`;
  return { ofObjects: z.array(word()).optional().describe(description) };
}

function inHierarchy(kind: Connected): z.ZodRawShape {
  return { hierarchical: flag('Try the pattern inside every instance'), ...ofObjects(kind) };
}

function allPorts(name: string, summary: string, excluded: Direction): Command {
  return defineCommand({
    name,
    summary,
    inXdc: true,
    options: () => z.object({}),
    run({ design }) {
      const ports = rows(design.netlist.ports).filter(({ direction }) => direction !== excluded);
      return collection(ports.map((port) => ({ kind: 'port', name: port.name })));
    },
  });
}

export const queryCommands: readonly Command[] = [
  queryCommand('port', 'Find top-level ports', () => ofObjects('port')),
  queryCommand('cell', 'Find primitives and instances', () => inHierarchy('cell')),
  queryCommand('net', 'Find nets', () => ({
    ...inHierarchy('net'),
    segments: flag('Give the name that each net has at every level'),
    topNetOfHierarchicalGroup: flag('Give each net under its main name'),
  })),
  queryCommand('pin', 'Find pins of primitives and instances', () => ({
    ...inHierarchy('pin'),
    leaf: flag('With -of_objects, follow nets through the hierarchy to the pins of primitives'),
  })),
  queryCommand('clock', 'Find clocks, derived ones included'),
  queryCommand('drc_check', 'Find design rules, to set their SEVERITY'),
  allPorts('all_inputs', 'List the input and bidirectional ports', 'out'),
  allPorts('all_outputs', 'List the output and bidirectional ports', 'in'),
  defineCommand({
    name: 'all_clocks',
    summary: 'List the clocks',
    inXdc: true,
    options: () => z.object({}),
    run: (session) => collection(clocksOf(session).map(({ name }) => ({ kind: 'clock', name }))),
  }),
  defineCommand({
    name: 'current_design',
    summary: 'Give the open design',
    inXdc: true,
    options: () =>
      z.object({
        design: z.string().optional().meta({ description: 'The name that it must have', positional: true }),
      }),
    run(session, { design }) {
      const name = designName(session.design);
      if ((design ?? name) === name) return collection([{ kind: 'design', name }]);
      throw new WeftError('Common 1-14', `The one open design is '${name}', not '${design}'.`);
    },
  }),
];

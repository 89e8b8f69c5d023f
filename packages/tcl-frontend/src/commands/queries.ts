import { DEVICE_KINDS } from '@weft/device';
import { rows, WeftError, type Direction } from '@weft/ir';
import { flag } from '@weft/pipeline';
import type { Value } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { asPort, boundaryPins, throughBuffers } from '../objects/boundary.ts';
import { isPartKind } from '../objects/device.ts';
import { relatedOnDevice } from '../objects/device-related.ts';
import { collection, findNet, type DesignObject, type Kind } from '../objects/model.ts';
import { related, type Connected } from '../objects/related.ts';
import { resolveObjects } from '../objects/resolve.ts';
import { designName, exists, search, searchBoundary, type SearchStyle } from '../objects/search.ts';
import { word } from '../parameters.ts';
import type { Session } from '../session.ts';
import { clockQueryCommands } from './clock-queries.ts';
import { coneCommands } from './cones.ts';
import { byPatterns, filtered, queryOptions, type Query } from './query.ts';
import { registerQueryCommands } from './register-queries.ts';

interface NetlistQuery extends Query {
  readonly leaf?: boolean;
  readonly propThruBuffers?: boolean;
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

function byNeighbours(
  session: Session,
  kind: Connected,
  query: NetlistQuery,
  words: readonly Value[],
): string[] {
  if (query.patterns || query.hierarchical) {
    throw new WeftError('Tcl 1-2', `get_${kind}s -of_objects takes no pattern and no -hierarchical.`);
  }
  const objects = resolveObjects(session, words, [...NEIGHBOURS[kind], ...DEVICE_KINDS]);
  const inNetlist = objects.filter((object): object is DesignObject<Connected> => !isPartKind(object.kind));
  const onDevice = objects.filter((object) => isPartKind(object.kind));
  const names = related(session, kind, inNetlist, query.leaf ?? false);
  return [...names, ...relatedOnDevice(session, kind, onDevice)].sort();
}

function segmentsOf(session: Session, name: string, query: NetlistQuery): readonly string[] {
  const net = findNet(session.design, name)!;
  return query.topNetOfHierarchicalGroup ? [net.name] : [net.name, ...net.aliases];
}

function scopedPorts(session: Session, query: NetlistQuery): Value {
  const find = (pattern: string, style: SearchStyle): DesignObject[] =>
    style.isName && exists(session, { kind: 'port', name: pattern })
      ? [{ kind: 'port', name: pattern }]
      : searchBoundary(session, pattern, style);
  const { names, warned } = byPatterns(session, 'port', query, find);
  const objects = query.propThruBuffers ? names.flatMap((each) => throughBuffers(session, each)) : names;
  return filtered(session, 'port', query, objects, warned);
}

function runQuery(session: Session, kind: Kind, query: NetlistQuery): Value {
  if (kind === 'port' && session.scope && !query.ofObjects) return scopedPorts(session, query);
  const find = (pattern: string, style: SearchStyle): string[] =>
    search(session, kind, pattern, style).map(({ name }) => name);
  const { names, warned } = query.ofObjects
    ? { names: byNeighbours(session, kind as Connected, query, query.ofObjects), warned: false }
    : byPatterns(session, kind, query, find);
  const widen = query.segments || query.topNetOfHierarchicalGroup;
  return filtered(
    session,
    kind,
    query,
    widen ? names.flatMap((name) => segmentsOf(session, name, query)) : names,
    warned,
  );
}

function queryCommand(kind: Kind, summary: string, extra: () => z.ZodRawShape = () => ({})): Command {
  return defineCommand({
    name: `get_${kind}s`,
    summary,
    inXdc: true,
    options: () => queryOptions(extra()),
    run: (session, options) => runQuery(session, kind, options),
  });
}

function ofObjects(kind: Connected): z.ZodRawShape {
  const description = `Find those that touch these objects: ${NEIGHBOURS[kind].map((k) => `${k}s`).join(', ')}, or device objects`;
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
    run(session) {
      const isWanted = ({ direction }: { direction?: Direction }): boolean => direction !== excluded;
      if (session.scope)
        return collection(
          boundaryPins(session)
            .filter(isWanted)
            .flatMap((pin) => asPort(session, pin)),
        );
      const ports = rows(session.design.netlist.ports).filter(isWanted);
      return collection(ports.map((port) => ({ kind: 'port', name: port.name })));
    },
  });
}

export const queryCommands: readonly Command[] = [
  queryCommand('port', 'Find the ports of the design or, in a scoped file, of the instance', () => ({
    ...ofObjects('port'),
    scopedToCurrentInstance: flag('In a scoped file, look at the instance, as is always done'),
    propThruBuffers: flag("In a scoped file, go through IO buffers to the design's ports"),
  })),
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
  queryCommand('drc_check', 'Find design rules, to set their SEVERITY'),
  allPorts('all_inputs', 'List the input and bidirectional ports', 'out'),
  allPorts('all_outputs', 'List the output and bidirectional ports', 'in'),
  ...clockQueryCommands,
  ...registerQueryCommands,
  ...coneCommands,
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

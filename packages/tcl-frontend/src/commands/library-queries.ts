// The queries of the part's library of primitives.

import { flag } from '@weft/pipeline';
import type { Value } from '@weft/tcl';
import { z } from 'zod';
import { usageError } from '../arguments.ts';
import { defineCommand, type Command } from '../command.ts';
import { isInLibrary, libraryName, libraryPins, type LibraryKind } from '../objects/library.ts';
import { findCell, scopeOf, type DesignObject } from '../objects/model.ts';
import { resolveObjects } from '../objects/resolve.ts';
import { search } from '../objects/search.ts';
import { word } from '../parameters.ts';
import type { Session } from '../session.ts';
import { byPatterns, filtered, queryOptions, type Query } from './query.ts';

const NEIGHBOURS = ['cell', 'pin', 'lib_cell', 'lib_pin'] as const;

/** The instance of a module has nothing in the library. */
function relatedIn(
  session: Session,
  kind: LibraryKind,
  object: DesignObject<(typeof NEIGHBOURS)[number]>,
): string[] {
  const owner = object.kind.endsWith('pin') ? scopeOf(object.name) : object.name;
  const cell = object.kind.startsWith('lib') ? undefined : findCell(session.design, owner);
  const type = !cell ? owner : 'type' in cell ? cell.type : cell.module;
  if (!isInLibrary(session, 'lib_cell', type)) return [];
  if (kind !== 'lib_pin') return [kind === 'lib' ? libraryName(session) : type];
  return owner === object.name ? libraryPins(session, type) : [type + object.name.slice(owner.length)];
}

function runQuery(session: Session, kind: LibraryKind, query: Query): Value {
  if (query.ofObjects) {
    if (query.patterns) throw usageError(`get_${kind}s -of_objects takes no pattern.`);
    const objects = resolveObjects(session, query.ofObjects, NEIGHBOURS);
    return filtered(
      session,
      kind,
      query,
      objects.flatMap((object) => relatedIn(session, kind, object)),
    );
  }
  const { names, warned } = byPatterns(session, kind, query, (pattern, style) =>
    search(session, kind, pattern, style),
  );
  return filtered(session, kind, query, names, warned);
}

function libraryQuery(kind: LibraryKind, summary: string, extra: () => z.ZodRawShape = () => ({})): Command {
  return defineCommand({
    name: `get_${kind}s`,
    summary,
    options: () =>
      queryOptions({
        ofObjects: z
          .array(word())
          .optional()
          .describe('Find those of these cells, pins, library cells or library pins'),
        ...extra(),
      }),
    run: (session, options) => runQuery(session, kind, options),
  });
}

export const libraryQueryCommands: readonly Command[] = [
  libraryQuery('lib', "Find the library of the open design's part"),
  libraryQuery('lib_cell', 'Find primitives in the library, as LIBRARY/CELL or CELL', () => ({
    retarget: flag('Add the primitives of older families', { noEffect: 'they are always listed' }),
    includeUnsupported: flag('Add the cells that are for tests only', { noEffect: 'the library has none' }),
  })),
  libraryQuery('lib_pin', 'Find pins of primitives in the library, as LIBRARY/CELL/PIN or CELL/PIN'),
];

import { flag } from '@weft/pipeline';
import { collectionOf, Handle } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { leaves, READABLE_KINDS, resolveObjects } from '../objects/resolve.ts';
import { word } from '../parameters.ts';
import { resultFilter, resultsIn } from '../results/result.ts';
import { hierarchyCommands } from './hierarchy.ts';
import { libraryQueryCommands } from './library-queries.ts';
import { filterFor, shownCollection } from './query.ts';

const filterCommand = defineCommand({
  name: 'filter',
  summary: 'Keep the objects of a list whose properties satisfy an expression',
  inXdc: true,
  options: () =>
    z.object({
      regexp: flag('Read the patterns of =~ and !~ as regular expressions, which must match a whole value'),
      nocase: flag('Ignore case'),
      objects: word().optional().meta({ description: 'The list', positional: true }),
      filter: z.string().optional().meta({ description: 'The expression', positional: true }),
    }),
  run(session, { objects = '', ...query }) {
    const results = resultsIn([objects]);
    if (results) {
      const kept = new Set(results.filter(resultFilter(session, query)));
      return collectionOf(
        leaves([objects]).filter(
          (item): item is Handle => item instanceof Handle && kept.has(item.payload as never),
        ),
      );
    }
    const all = resolveObjects(session, [objects], READABLE_KINDS);
    // With no objects, the expression is still checked.
    const kind = all.at(0)?.kind ?? 'design';
    return shownCollection(session, kind, all.filter(filterFor(session, kind, query)));
  },
});

export function objectCommands(): Command[] {
  return [filterCommand, ...hierarchyCommands, ...libraryQueryCommands];
}

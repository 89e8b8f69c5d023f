// What all the `get_` commands share: patterns, and `-filter`.

import { flag } from '@weft/pipeline';
import { Handle, toStr, type Value } from '@weft/tcl';
import { z } from 'zod';
import { compileFilter } from '../objects/filter.ts';
import { collection, type DesignObject, type Kind } from '../objects/model.ts';
import { matcher } from '../objects/patterns.ts';
import { readProperty } from '../objects/properties.ts';
import { leaves } from '../objects/resolve.ts';
import type { SearchStyle } from '../objects/search.ts';
import { word } from '../parameters.ts';
import type { Session } from '../session.ts';

export interface Query extends SearchStyle {
  readonly patterns?: readonly Value[];
  readonly filter?: string;
  readonly ofObjects?: readonly Value[];
}

export function queryOptions(extra: z.ZodRawShape): z.ZodObject {
  return z.object({
    regexp: flag('Read patterns as regular expressions, which must match a whole name'),
    nocase: flag('Ignore case'),
    filter: z.string().optional().describe('Keep the objects whose properties satisfy this expression'),
    ...extra,
    patterns: z
      .array(word())
      .optional()
      .meta({ description: 'Names, in which * and ? are wild', positional: true }),
  });
}

function unbraced(pattern: string): string {
  return /^\{.*\}$/.test(pattern) ? pattern.slice(1, -1) : pattern;
}

export function patternsOf({ patterns, regexp }: Query): (Handle | string)[] {
  if (!patterns) return [regexp ? '.*' : '*'];
  // Reading a regular expression as a list would eat its backslashes.
  if (regexp) return patterns.flatMap((value) => toStr(value).match(/\S+/g) ?? []).map(unbraced);
  return leaves(patterns);
}

/** `warned` tells whether a pattern matched nothing, which has been reported. */
export function byPatterns<Found>(
  session: Session,
  kind: Kind,
  query: Query,
  find: (pattern: string, style: SearchStyle) => readonly Found[],
): { names: Found[]; warned: boolean } {
  let warned = false;
  const names: Found[] = [];
  for (const pattern of patternsOf(query)) {
    const found = pattern instanceof Handle ? find(pattern.text, { isName: true }) : find(pattern, query);
    if (found.length === 0) session.log.warning('Tcl 1-7', `No ${kind} matches '${toStr(pattern)}'.`);
    warned ||= found.length === 0;
    for (const each of found) names.push(each);
  }
  return { names, warned };
}

/** The result of a query: each of `names` once, if it passes the filter. */
export function filtered(
  session: Session,
  kind: Kind,
  query: Query,
  names: readonly (string | DesignObject)[],
  warned = false,
): Value {
  const { filter, nocase } = query;
  const passes = compileFilter(filter ?? '', (pattern) => matcher(session, pattern, query), nocase);
  const seen = new Set<string>();
  const objects = names
    .map((name): DesignObject => (typeof name === 'string' ? { kind, name } : name))
    .filter((object) => passes((property) => readProperty(session, object, property)))
    .filter(({ name }) => !seen.has(name) && seen.add(name));
  if (objects.length === 0 && !warned) {
    session.log.warning('Tcl 1-7', `No ${kind} matches ${filter ? `the filter '${filter}'` : 'the query'}.`);
  }
  return collection(objects);
}

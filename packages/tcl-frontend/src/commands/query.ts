// What all the `get_` commands share: patterns, and `-filter`.

import { memo } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { collectionOf, Handle, listOf, toStr, type Value } from '@weft/tcl';
import { z } from 'zod';
import { toDecimal, usageError } from '../arguments.ts';
import { compileFilter, type Filter } from '../objects/filter.ts';
import type { DesignObject, Kind } from '../objects/model.ts';
import type { Candidate } from '../objects/names.ts';
import { matcherOf } from '../objects/patterns.ts';
import { typeOfProperty, propertyReader } from '../objects/properties.ts';
import { leaves } from '../objects/resolve.ts';
import { shownName } from '../objects/scope.ts';
import type { SearchStyle } from '../objects/search.ts';
import { word } from '../parameters.ts';
import type { Session } from '../session.ts';

export interface Query extends SearchStyle {
  readonly patterns?: readonly Value[];
  readonly filter?: string;
  readonly ofObjects?: readonly Value[];
}

/** One that has no kind is of the kind that the query finds. */
export type Found = Candidate & { readonly kind?: Kind };

export function filterOption(): z.ZodOptional<z.ZodString> {
  return z.string().optional().describe('Keep the objects whose properties satisfy this expression');
}

export function queryOptions(extra: z.ZodRawShape): z.ZodObject {
  return z.object({
    regexp: flag('Read patterns as regular expressions, which must match a whole name'),
    nocase: flag('Ignore case'),
    filter: filterOption(),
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
  if (!regexp) return leaves(patterns);
  // Reading a regular expression as a list would eat its backslashes.
  return patterns.flatMap<Handle | string>((value) =>
    value instanceof Handle ? value : (toStr(value).match(/\S+/g) ?? []).map(unbraced),
  );
}

/** `warned` tells whether a pattern matched nothing, which has been reported. */
export function byPatterns<Item>(
  session: Session,
  kind: Kind,
  query: Query,
  find: (pattern: string, style: SearchStyle) => readonly Item[],
): { names: Item[]; groups: (readonly Item[])[]; warned: boolean } {
  let warned = false;
  const groups = patternsOf(query).map((pattern) => {
    const found =
      pattern instanceof Handle
        ? find((pattern.payload as DesignObject).name, { isName: true })
        : find(pattern, query);
    if (found.length === 0) session.log.warning('Tcl 1-7', `No ${kind} matches '${toStr(pattern)}'.`);
    warned ||= found.length === 0;
    return found;
  });
  return {
    groups,
    warned,
    get names() {
      return groups.flat();
    },
  };
}

/** The test that `-filter` makes of an object. */
export function filterFor(session: Session, kind: Kind, query: Query): Filter<Found> {
  const { filter, regexp, nocase } = query;
  if (filter === undefined) return () => true;
  const compiled = memo((own: Kind) =>
    compileFilter<Found>(filter, {
      nocase,
      reader: memo((name) => propertyReader(session, own, name)),
      matcher: (pattern, anyCase) => matcherOf(pattern, { regexp, nocase: anyCase }),
      typeOf: (name) => typeOfProperty(session, own, name),
    }),
  );
  const usual = compiled(kind);
  return (item) => (item.kind === undefined ? usual : compiled(item.kind))(item);
}

/** A list of objects, under the names that the script sees. */
export function shownCollection(session: Session, kind: Kind, items: readonly Found[]): Value {
  return collectionOf(
    items.map((item) => {
      const object = { kind: item.kind ?? kind, name: item.name };
      return new Handle(shownName(session, object), object);
    }),
  );
}

export function distinct<Item extends Candidate>(
  items: readonly Item[],
  keyOf = (item: Item): string => item.name,
): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

/** The result of a query, with a warning if it is empty and none has been given. */
export function answer(
  session: Session,
  kind: Kind,
  { filter }: Query,
  items: readonly Found[],
  warned: boolean,
): Value {
  if (items.length === 0 && !warned)
    session.log.warning('Tcl 1-7', `No ${kind} matches ${filter ? `the filter '${filter}'` : 'the query'}.`);
  return shownCollection(session, kind, items);
}

/** Each of `names` once, if it passes the filter. */
export function filtered(
  session: Session,
  kind: Kind,
  query: Query,
  names: readonly (string | DesignObject)[],
  warned = false,
): Value {
  const items = distinct(names.map((name): Found => (typeof name === 'string' ? { name } : name)));
  return answer(session, kind, query, items.filter(filterFor(session, kind, query)), warned);
}

/** What `get_property` gives: one value, a list of them, or the least or greatest of those that are set. */
export function propertyAnswer(
  name: string,
  values: readonly Value[],
  { min, max }: { readonly min: boolean; readonly max: boolean },
): Value {
  if (min && max) throw usageError('get_property takes only one of -min and -max.');
  if (!min && !max) return values.length === 1 ? values[0] : listOf(values);
  const set = values.map(toStr).filter((value) => value !== '');
  if (set.some((value) => typeof toDecimal(value) !== 'number'))
    throw usageError(`get_property -min and -max need numbers, which ${name} does not hold.`);
  return set.sort((a, b) => Number(a) - Number(b)).at(max ? -1 : 0) ?? '';
}

// Objects that timing analysis makes. A name cannot find one again, so each carries its own facts.

import { WeftError } from '@weft/ir';
import { collectionOf, Handle, toStr, type Value } from '@weft/tcl';
import { compileFilter, type Filter } from '../objects/filter.ts';
import type { DesignObject } from '../objects/model.ts';
import { matcherOf, type MatchStyle } from '../objects/patterns.ts';
import { leaves } from '../objects/resolve.ts';
import type { Session } from '../session.ts';

/** A number is a count, so a time comes as text. */
export type Fact = string | number | boolean | DesignObject | undefined;
export type Readers<Subject> = Readonly<Record<string, (subject: Subject, session: Session) => Fact>>;

export interface ResultClass<Subject> {
  readonly kind: string;
  readonly readers: Readers<Subject>;
  /** The design objects that it touches, in order. */
  touches(subject: Subject): readonly DesignObject[];
}

export class Result<Subject = unknown> {
  constructor(
    private readonly type: ResultClass<Subject>,
    readonly name: string,
    private readonly subject: Subject,
  ) {}

  get kind(): string {
    return this.type.kind;
  }

  /** CLASS, and then the others by name. */
  get properties(): string[] {
    return ['CLASS', ...['NAME', ...Object.keys(this.type.readers)].sort()];
  }

  subjectIf<Other>(type: ResultClass<Other>): Other | undefined {
    return this.kind === type.kind ? (this.subject as unknown as Other) : undefined;
  }

  touches(kind: string): string[] {
    return this.type.touches(this.subject).flatMap((object) => (object.kind === kind ? object.name : []));
  }

  fact(session: Session, property: string): Fact {
    const name = property.toUpperCase();
    if (name === 'NAME' || name === 'CLASS') return name === 'NAME' ? this.name : this.kind;
    const reader = this.type.readers[name];
    if (reader) return reader(this.subject, session);
    const text = `Weft does not support the ${this.kind} property ${name}. It has ${this.properties.join(', ')}.`;
    throw new WeftError('Tcl 1-11', text);
  }

  /** A pin or a clock comes as an object, so that it keeps its class. */
  read(session: Session, property: string): Value {
    const fact = this.fact(session, property) ?? '';
    return typeof fact === 'object'
      ? new Handle(fact.name, fact)
      : typeof fact === 'boolean'
        ? Number(fact)
        : fact;
  }
}

export const nanoseconds = (picoseconds: number | undefined): string | undefined =>
  picoseconds === undefined ? undefined : (picoseconds / 1000).toFixed(3);

/** The results in an argument, or `undefined` if it holds other objects. It may not hold both. */
export function resultsIn(words: readonly Value[] | undefined): Result[] | undefined {
  const items = leaves(words ?? []);
  const results = items.flatMap((item) =>
    item instanceof Handle && item.payload instanceof Result ? item.payload : [],
  );
  if (results.length === 0) return undefined;
  if (results.length === items.length) return results;
  throw new WeftError('Tcl 1-4', `A list cannot hold other objects beside a ${results[0].kind}.`);
}

export function resultFilter<Subject>(
  session: Session,
  { filter = '', regexp, nocase }: MatchStyle & { readonly filter?: string },
): Filter<Result<Subject>> {
  return compileFilter<Result<Subject>>(filter, {
    nocase,
    reader: (name) => (result) => toStr(result.read(session, name)),
    matcher: (pattern) => matcherOf(pattern, { regexp, nocase }),
  });
}

/** What a query returns: the results that pass its filter. */
export function resultList<Subject>(
  session: Session,
  kind: string,
  results: readonly Result<Subject>[],
  query: MatchStyle & { readonly filter?: string },
): Value {
  const kept = results.filter(resultFilter(session, query));
  const { filter } = query;
  if (kept.length === 0)
    session.log.warning('Tcl 1-7', `No ${kind} matches ${filter ? `the filter '${filter}'` : 'the query'}.`);
  // A list puts back the braces that such a name has.
  return collectionOf(kept.map((result) => new Handle(result.name.replace(/^\{(.*)\}$/s, '$1'), result)));
}

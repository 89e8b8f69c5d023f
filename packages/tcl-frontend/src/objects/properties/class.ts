// How a class of object describes its properties.

import type { PropertyValue } from '@weft/device';
import type { Session } from '../../session.ts';
import { busOf } from '../model.ts';
import type { Candidate } from '../names.ts';

export type PropertyType = 'string' | 'int' | 'long' | 'double' | 'bool' | 'enum' | 'hex' | 'binary';

/** Its type, or for an enum its words, and how it is worked out. */
export type Computed<Subject> = readonly [
  type: PropertyType | readonly string[],
  read: (subject: Subject, session: Session) => PropertyValue | undefined,
];

export type ComputedTable<Subject> = Readonly<Record<string, Computed<Subject>>>;

/** Names are in upper case. */
export interface PropertyClass<Subject> {
  subject(session: Session, item: Candidate): Subject | undefined;
  /** Where one has a value, it hides a stored one. */
  readonly computed: ComputedTable<Subject>;
  /** An attribute, a parameter, or what `set_property` gave. */
  stored?(subject: Subject, name: string, session: Session): string | undefined;
  storedNames?(subject: Subject, session: Session): readonly string[];
}

export const DIRECTIONS = ['IN', 'OUT', 'INOUT'];

export function own<Value>(
  record: Readonly<Record<string, Value>> | undefined,
  key: string,
): Value | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

export interface Bus {
  /** The bit's name, without its path. */
  readonly bit: string;
  /** Names of the same form, among which the other bits are. */
  siblings(): readonly string[];
  readonly ascending?: boolean;
}

/** The properties of one bit of a bus. `busFor` gives nothing for a scalar. */
export function busProperties<Subject>(
  busFor: (subject: Subject, session: Session) => Bus | undefined,
): ComputedTable<Subject> {
  const isBit = (bus: Bus | undefined): bus is Bus => bus !== undefined && busOf(bus.bit) !== bus.bit;
  const ofIndexes =
    (pick: (indexes: readonly number[]) => number | undefined): Computed<Subject>[1] =>
    (subject, session) => {
      const bus = busFor(subject, session);
      if (!isBit(bus)) return undefined;
      const stem = busOf(bus.bit);
      const indexes = bus
        .siblings()
        .flatMap((name) =>
          name !== stem && busOf(name) === stem ? Number(name.slice(stem.length + 1, -1)) : [],
        );
      return pick(indexes.sort((a, b) => (bus.ascending ? a - b : b - a)));
    };
  return {
    BUS_NAME: [
      'string',
      (subject, session) => {
        const bus = busFor(subject, session);
        return isBit(bus) ? busOf(bus.bit) : undefined;
      },
    ],
    BUS_START: ['int', ofIndexes((indexes) => indexes.at(0))],
    BUS_STOP: ['int', ofIndexes((indexes) => indexes.at(-1))],
    BUS_WIDTH: ['int', ofIndexes(({ length }) => length)],
  };
}

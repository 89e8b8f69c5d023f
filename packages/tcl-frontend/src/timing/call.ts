// What the timing constraint commands share: their numbers, their objects, and how they are recorded.

import {
  timingObject,
  WeftError,
  withFields,
  type Bound,
  type CheckKind,
  type Constraints,
  type Edge,
  type Terminal,
  type TimingConstraint,
  type TimingObject,
} from '@weft/ir';
import { flagName } from '@weft/pipeline';
import type { Value } from '@weft/tcl';
import { z } from 'zod';
import { defineCommand, type Command } from '../command.ts';
import { isDeclared } from '../objects/clocks.ts';
import { leaves, resolveObjects } from '../objects/resolve.ts';
import { withRule } from '../objects/structure.ts';
import { word } from '../parameters.ts';
import type { Session } from '../session.ts';
import { review } from './review.ts';

export type ObjectKind = TimingObject['kind'];
export type Words = readonly Value[];

/** One second. */
export const MAX_TIME = 1e12;

export const words = (description: string): z.ZodOptional<z.ZodArray<z.ZodType<Value>>> =>
  z.array(word()).optional().describe(description);
export const operands = (description: string): z.ZodArray<z.ZodType<Value>> =>
  z.array(word()).meta({ description, positional: true });
export const amount = (description: string): z.ZodNumber =>
  z.number().meta({ description, positional: true });

/** Of a pair of flags, the one that was given. Both mean the same as neither. */
export const edgeOf = (given: { rise: boolean; fall: boolean }): Edge | undefined =>
  given.rise === given.fall ? undefined : given.rise ? 'rise' : 'fall';
export const boundOf = (given: { min: boolean; max: boolean }): Bound | undefined =>
  given.min === given.max ? undefined : given.min ? 'min' : 'max';
export const checkOf = (given: { setup: boolean; hold: boolean }): CheckKind | undefined =>
  given.setup === given.hold ? undefined : given.setup ? 'setup' : 'hold';

/** A frozen copy without what is undefined or false, so that equal constraints are equal data. */
export function compact<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return Object.freeze(value.map(compact)) as T;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined && item !== false);
  return Object.freeze(Object.fromEntries(entries.map(([key, item]) => [key, compact(item)]))) as T;
}

export function updateConstraints(session: Session, fields: Partial<Constraints>): void {
  const { design } = session;
  session.design = withFields(design, { constraints: { ...design.constraints, ...fields } });
  if (!session.reading) session.update({ hasTypedTiming: true });
}

const dashed = (key: string): string => `-${flagName(key, z.unknown())}`;

/** One run of a constraint command. */
export class Call {
  constructor(
    readonly session: Session,
    readonly command: string,
    /** The key of each flag, as it was written. */
    readonly order: readonly string[],
  ) {}

  refuse(text: string): never {
    throw new WeftError('Constraints 1-15', `${this.command} ${text}.`);
  }

  /** The constraint is kept, but does less than it says. */
  warn(text: string): void {
    if (!this.session.forgiving) this.session.log.critical('Constraints 1-1', `${this.command}: ${text}`);
  }

  /** Which of some options was given. They exclude each other. */
  oneOf<Key extends string>(...keys: Key[]): Key | undefined {
    const given = keys.filter((key) => this.order.includes(key));
    if (given.length > 1) this.refuse(`takes only one of ${given.map(dashed).join(' and ')}`);
    return given.at(0);
  }

  /** In picoseconds. */
  time(value: number, least = -MAX_TIME): number {
    const time = Math.round(value * this.session.state.units.picoseconds) + 0;
    if (time >= least && time <= MAX_TIME) return time;
    return this.refuse(`needs a time between ${least < 0 ? '-1 s' : '0'} and 1 s, not ${value}`);
  }

  /** `key` is the option that gave the words, if one did. No objects is a warning, and never means all of them. */
  objects(given: Words, kinds: readonly ObjectKind[], key?: string): TimingObject[] {
    const { session } = this;
    let warned = false;
    const onAbsent = (text: string): void => {
      warned = true;
      this.warn(text);
    };
    const found = leaves(given).flatMap((item) => {
      // The user's clocks come first, as in SDC. Derived ones come late, as finding them takes the timing graph.
      const isClock = typeof item === 'string' && kinds.includes('clock') && isDeclared(session.design, item);
      return isClock
        ? [{ kind: 'clock', name: item } as const]
        : resolveObjects(session, [item], kinds, onAbsent);
    });
    if (found.length === 0 && !warned)
      this.warn(`${key ? dashed(key) : 'its list'} has no objects, so it constrains nothing.`);
    return [...new Map(found.map((each) => [`${each.kind} ${each.name}`, timingObject(each)])).values()];
  }

  terminals(given: Words, key?: string, kinds: Terminal['kind'][] = ['port', 'pin', 'net']): Terminal[] {
    return this.objects(given, kinds, key) as Terminal[];
  }

  names(given: Words, kind: 'port' | 'clock', key?: string): string[] {
    return this.objects(given, [kind], key).flatMap((object) => (object.kind === 'pin' ? [] : object.name));
  }

  single<T>(found: readonly T[], key: string): T | undefined {
    if (found.length > 1) this.refuse(`takes one object for ${dashed(key)}, not ${found.length}`);
    return found.at(0);
  }

  add(constraint: TimingConstraint): void {
    const { session } = this;
    const rule = compact({ ...constraint, source: session.location() });
    updateConstraints(session, { timing: withRule(session.design.constraints.timing, rule) });
    if (session.forgiving) return;
    if (session.unreviewed) session.unreviewed.push(rule);
    else review(session, [rule]);
  }
}

export function timingCommand<Shape extends z.ZodRawShape>(
  name: string,
  summary: string,
  shape: () => Shape,
  run: (call: Call, options: z.output<z.ZodObject<Shape>>) => Value | void,
): Command {
  return defineCommand({
    name,
    summary,
    inXdc: true,
    options: () => z.object(shape()),
    run: (session, options, order) => run(new Call(session, name, order), options),
  });
}

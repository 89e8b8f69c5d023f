// The records of a checkpoint, in version 1 of its format. A change here needs a new version and a migration.

import {
  once,
  STAGES,
  type Cell,
  type Header,
  type Instance,
  type InstancePin,
  type Net,
  type Pack,
  type Placement,
  type Port,
  type Position,
  type Property,
  type RecordKind,
  type SourceFile,
} from '@weft/ir';
import { z } from 'zod';
import { constraintsSchema, locationSchema } from './constraint-schema.ts';

/** A route as it is stored. */
export interface NamedRoute {
  readonly name: string;
  readonly pips: readonly string[];
}

/** It fails to compile when the type gains or loses a field. */
function record<T>(shape: { readonly [Key in keyof Required<T>]: z.ZodType<T[Key]> }): z.ZodType<T> {
  return z.strictObject(shape as z.ZodRawShape) as z.ZodType as z.ZodType<T>;
}

const schemas = once((): Readonly<Record<RecordKind, z.ZodType>> => {
  const [name, source] = [z.string(), locationSchema()];
  const [maybeText, names, mark] = [name.optional(), z.array(name), z.literal(true).optional()];
  const texts = z.record(name, name);
  const direction = z.enum(['in', 'out', 'inout']);
  const properties = z.record(name, record<Property>({ value: name, source, levels: texts.optional() }));
  const pinProperties = z.record(name, properties).optional();
  const offset = z.int().min(-0xffff).max(0xffff);
  const pack = record<Pack>({
    name,
    kind: name,
    cells: texts,
    slots: names.optional(),
    macro: z
      .strictObject({ root: name, dx: offset, dy: offset, index: offset, step: offset.optional() })
      .optional(),
  });
  const placement = record<Placement>({ name, slot: name });
  const route = record<NamedRoute>({ name, pips: names });
  const boundaryPin = record<InstancePin>({
    direction,
    net: maybeText,
    open: z.enum(['inside', 'outside']).optional(),
    ascending: mark,
  });
  const sourceFile = record<SourceFile>({
    path: name,
    language: z.enum(['verilog', 'systemverilog', 'vhdl', 'json', 'edif', 'checkpoint']),
    standard: z.literal('2008').optional(),
    library: maybeText,
  });
  const userProperty = record<NonNullable<Header['userProperties']>[number]>({
    name,
    owner: z.enum(['design', 'net', 'cell', 'pin', 'port']),
    type: z.enum(['string', 'int', 'long', 'double', 'bool', 'enum']),
    choices: names.optional(),
    fallback: maybeText,
    description: maybeText,
  });
  return {
    design: record<Header>({
      stage: z.enum(STAGES).exclude(['sources']),
      name,
      top: name,
      part: name,
      outOfContext: z.boolean(),
      edited: z.literal(true).optional(),
      guided: z.literal(true).optional(),
      sources: z.array(sourceFile),
      properties,
      userProperties: z.array(userProperty).optional(),
      constraints: constraintsSchema(),
    }),
    port: record<Port>({
      name,
      direction,
      net: name,
      bus: maybeText,
      ascending: mark,
      order: z.number().int().optional(),
      properties,
      source,
    }),
    instance: record<Instance>({
      name,
      module: name,
      parent: maybeText,
      blackBox: mark,
      pins: z.record(name, boundaryPin),
      properties,
      pinProperties,
      source,
    }),
    cell: record<Cell>({
      name,
      type: name,
      parent: maybeText,
      params: texts,
      pins: texts,
      edited: names.optional(),
      properties,
      pinProperties,
      source,
    }),
    net: record<Net>({
      name,
      aliases: names,
      segments: z.record(name, names).optional(),
      ascending: names.optional(),
      properties,
    }),
    pack,
    position: record<Position>({ name, x: z.number(), y: z.number() }),
    placement,
    route,
    'previous-pack': pack,
    'previous-placement': placement,
    'previous-route': route,
  };
});

/** What is wrong with a record, as a phrase. */
export function recordFault(kind: RecordKind, value: unknown): string | undefined {
  const issue = schemas()[kind].safeParse(value).error?.issues[0];
  return issue && `${[kind, ...issue.path.map(String)].join('.')}: ${issue.message}`;
}

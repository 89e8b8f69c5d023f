// A pass from outside may be plain JavaScript, so nothing that it declares is taken on trust.

import { IR_VERSION, STAGES, WeftError, type SourceLocation, type Stage } from '@weft/ir';
import { flagName, nearest, type Pass } from '@weft/pipeline';
import { z } from 'zod';

type Test = (value: unknown) => boolean;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const isStage = (value: unknown): value is Stage => STAGES.includes(value as Stage);

const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';
const isFunction: Test = (value) => typeof value === 'function';
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const listOf =
  (test: Test): Test =>
  (list) =>
    Array.isArray(list) && list.every(test);

/** What each field must be. */
const FIELDS: Readonly<Record<keyof Pass, readonly [string, Test]>> = {
  name: ['a letter, then letters, digits, _ or -', (name) => isText(name) && /^[a-z][\w-]*$/i.test(name)],
  version: ['a string, such as "1.0.0"', isText],
  summary: ['a string', isText],
  differs: ['a string', optional(isText)],
  alters: [
    "a list of 'function' or 'constraints'",
    optional(listOf((item) => item === 'function' || item === 'constraints')),
  ],
  options: ["a z.object({...}), with z from 'weft'", (schema) => schema instanceof z.ZodObject],
  needs: [`one of ${STAGES.join(', ')}`, isStage],
  yields: ["a function, such as () => 'placed'", optional(isFunction)],
  irVersions: ['a list of numbers', optional(listOf(Number.isInteger))],
  cacheable: ['true or false', optional((value) => typeof value === 'boolean')],
  run: ['a function', isFunction],
};

function optionsFault(schema: z.ZodObject): string | undefined {
  const flags = new Set(['help', 'quiet', 'verbose']);
  for (const [key, field] of Object.entries<z.ZodType>(schema.shape)) {
    if (!(field instanceof z.ZodType))
      return `must have as its option '${key}' a schema, such as z.number().`;
    const flag = flagName(key, field);
    if (!/^[a-z]\w*$/i.test(flag)) return `cannot have an option '${key}', as '-${flag}' is no Tcl flag.`;
    if (flags.has(flag)) return `cannot have an option '${key}', as its command has '-${flag}' already.`;
    flags.add(flag);
  }
  try {
    z.toJSONSchema(schema, { io: 'output' });
    return undefined;
  } catch (error) {
    return `must have options that are plain data, as checkpoints store them. ${(error as Error).message}.`;
  }
}

function faultOf(pass: Record<string, unknown>): string | undefined {
  // Other fields are the author's own business, but a misspelt one would be lost in silence.
  const absent = Object.keys(FIELDS).filter((key) => pass[key] === undefined);
  for (const key of Object.keys(pass).filter((each) => !Object.hasOwn(FIELDS, each))) {
    const meant = nearest(key, absent);
    if (meant) return `has a field '${key}'. Did you mean '${meant}'?`;
  }
  for (const [key, [wanted, test]] of Object.entries(FIELDS))
    if (!test(pass[key])) return `must have as '${key}' ${wanted}.`;
  return optionsFault(pass.options as z.ZodObject);
}

/** `place` gives the line of a pass, by its name. */
export function checkDeclaration(
  value: unknown,
  place?: (name: unknown) => SourceLocation | undefined,
): Pass {
  if (!isRecord(value))
    throw new WeftError('Plugin 1-3', `A pass is an object, not ${typeof value}.`, place?.(''));
  const { name, version, irVersions = [1] } = value;
  const refuse = (id: string, text: string): never => {
    throw new WeftError(id, `${isText(name) ? `Pass '${name}'` : 'A pass'} ${text}`, place?.(name));
  };
  // This comes first, since a pass for another IR may well be declared in another way.
  if (Array.isArray(irVersions) && irVersions.every(Number.isInteger) && !irVersions.includes(IR_VERSION)) {
    const accepted = `accepts IR version ${irVersions.join(' or ') || 'none'}`;
    refuse('Flow 1-8', `${String(version)} ${accepted}, but this Weft has IR version ${IR_VERSION}.`);
  }
  const fault = faultOf(value);
  return fault ? refuse('Plugin 1-3', fault) : (value as unknown as Pass);
}

// How the options of a pass from outside are written in Tcl.

import { WeftError } from '@weft/ir';
import { flag, flagName, optionMeta, type Pass, type Step } from '@weft/pipeline';
import { toList, toStr } from '@weft/tcl';
import { z } from 'zod';
import type { Options } from './plugin.ts';

type JsonSchema = z.core.JSONSchema.JSONSchema;

export const wordsOf = (list: string): string[] => toList(list).map(toStr);

export const jsonSchemaOf = (field: z.ZodType): JsonSchema =>
  z.toJSONSchema(field, { io: 'input', unrepresentable: 'any' });

function typesOf({ type, anyOf }: JsonSchema): string[] {
  return (anyOf?.flatMap(typesOf) ?? [type ?? 'any'].flat()).filter((each) => each !== 'null');
}

/** Whether Tcl's own flags can say it: a switch, a number, a string, or a list of numbers or of strings. */
function isPlain(field: z.ZodType): boolean {
  const schema = jsonSchemaOf(field);
  if (optionMeta(field).objects || schema.type === 'boolean') return true;
  const item = schema.type === 'array' && !schema.prefixItems ? schema.items : schema;
  if (typeof item !== 'object' || Array.isArray(item)) return false;
  const types = typesOf(item);
  return [['string'], ['number', 'integer']].some((kind) => types.every((type) => kind.includes(type)));
}

function parseJson(text: string): unknown[] {
  try {
    return [JSON.parse(text)];
  } catch {
    return [];
  }
}

/** The first thing that a word may stand for and that the option accepts, or else the likeliest. */
function valueOf(field: z.ZodType | undefined, word: string): unknown {
  const number = word.trim() === '' || Number.isNaN(Number(word)) ? [] : [Number(word)];
  const truth = /^(1|true|yes|on)$/i.test(word) ? [true] : /^(0|false|no|off)$/i.test(word) ? [false] : [];
  const readings = [...number, word, ...truth, ...parseJson(word)];
  const fits = (reading: unknown): boolean => field?.safeParse(reading).success === true;
  if (readings.some(fits)) return readings.find(fits);
  const isList = field !== undefined && jsonSchemaOf(field).type === 'array';
  const lists = isList ? [wordsOf(word), wordsOf(word).map(Number)] : [];
  return lists.find(fits) ?? parseJson(word)[0] ?? readings[0];
}

/** Reads a dictionary whose keys are a pass's flags, or the keys of its schema. */
export function optionsFrom(pass: Pass | undefined, dictionary: string): Options {
  const refuse = (text: string): never => {
    throw new WeftError('Plugin 1-7', text);
  };
  const words = wordsOf(dictionary);
  if (words.length % 2 === 1)
    refuse(`-options takes names and values in pairs, and '${words.at(-1)}' has no value.`);
  const fields = Object.entries<z.ZodType>(pass?.options.shape ?? {});
  const options = new Map<string, unknown>();
  for (let i = 0; i < words.length; i += 2) {
    const name = words[i].replace(/^-/, '');
    const [key = name, field] = fields.find(([own, each]) => [own, flagName(own, each)].includes(name)) ?? [];
    if (options.has(key)) refuse(`-options gives '${name}' twice.`);
    options.set(key, valueOf(field, words[i + 1]));
  }
  return Object.fromEntries(options);
}

/** The command that runs a new pass alone. */
export function commandFor({ name, summary, options }: Pass): Step {
  const shape: Record<string, z.ZodType> = {};
  const negated = new Map<string, string>();
  const worded = new Map<string, z.ZodType>();
  for (const [key, field] of Object.entries<z.ZodType>(options.shape)) {
    const meta = optionMeta(field);
    const { success: isOptional, data: fallback } = field.safeParse(undefined);
    shape[key] = field;
    if (!isPlain(field)) {
      worded.set(key, field);
      shape[key] = (isOptional ? z.string().optional() : z.string()).meta({ ...meta });
    } else if (jsonSchemaOf(field).type === 'boolean' && fallback !== false) {
      // A Tcl switch can only turn a thing on.
      const own = flagName(key, field);
      negated.set(`no ${key}`, key);
      shape[key] = z
        .boolean()
        .optional()
        .meta({ ...meta });
      shape[`no ${key}`] = flag(`The opposite of -${own}`, { flag: `no_${own}` });
    }
  }
  const plan: Step['plan'] = (given) => {
    const chosen = new Map<string, unknown>();
    for (const [key, value] of Object.entries(given)) {
      const opposite = negated.get(key);
      if (opposite === undefined)
        chosen.set(key, worded.has(key) ? valueOf(worded.get(key), String(value)) : value);
      else if (value && given[opposite]) {
        const own = flagName(opposite, shape[opposite]);
        throw new WeftError('Flow 1-2', `${name} takes -${own} or -no_${own}, not both.`);
      } else if (value) chosen.set(opposite, false);
    }
    return [{ pass: name, options: Object.fromEntries(chosen) }];
  };
  return { name, summary, options: z.object(shape), plan };
}

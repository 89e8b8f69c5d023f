import { inspect } from 'node:util';
import { WeftError } from '@weft/ir';
import { z } from 'zod';
import { nearest } from './messages.ts';
import type { ObjectKind, ObjectName, OptionMeta } from './pass.ts';

/** An option that is off unless given. */
export function flag(description: string, meta: Partial<OptionMeta> = {}): z.ZodDefault<z.ZodBoolean> {
  return z
    .boolean()
    .default(false)
    .meta({ description, ...meta });
}

/** An option that names design objects. */
export function objectList(
  description: string,
  objects: readonly [ObjectKind, ...ObjectKind[]],
): z.ZodOptional<z.ZodType<ObjectName[]>> {
  return z
    .array(z.strictObject({ kind: z.enum(objects), name: z.string() }))
    .optional()
    .meta({ description, objects });
}

/** The metadata of a field. Call `.meta()` or `.describe()` last on it. */
export function optionMeta(field: z.ZodType): OptionMeta {
  return { description: '', ...field.meta() };
}

/** The Tcl flag of a field, without its dash. */
export function flagName(key: string, field: z.ZodType): string {
  return optionMeta(field).flag ?? key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** Validates options, and refuses one that the schema does not have. */
export function parseOptions<Schema extends z.ZodObject>(
  owner: string,
  schema: Schema,
  given: Readonly<Record<string, unknown>>,
): z.output<Schema> {
  const known = Object.keys(schema.shape);
  const stray = Object.keys(given).find((key) => !known.includes(key));
  if (stray !== undefined) {
    const guess = nearest(stray, known);
    throw new WeftError(
      'Flow 1-1',
      `${owner} has no option '${stray}'.${guess ? ` Did you mean '${guess}'?` : ''}`,
    );
  }
  // Each schema is used a few times, so compiling it would cost more than it saves.
  const parsed = schema.safeParse(given, { jitless: true });
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const key = String(issue.path[0] ?? '');
  if (!key) throw new WeftError('Flow 1-2', `${owner}: ${issue.message}.`);
  const name = flagName(key, schema.shape[key] as z.ZodType);
  const value = given[key];
  const shown = typeof value === 'string' ? JSON.stringify(value) : inspect(value, { breakLength: Infinity });
  const problem = value === undefined ? 'is required' : `cannot be ${shown}. ${issue.message}`;
  throw new WeftError('Flow 1-2', `Option '${name}' of ${owner} ${problem}.`);
}

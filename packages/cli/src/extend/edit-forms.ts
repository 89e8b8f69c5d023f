import { once, WeftError, type SourceLocation } from '@weft/ir';
import { suggestion } from '@weft/tcl-frontend';
import { z } from 'zod';
import { isRecord } from './declaration.ts';
import type { Edit } from './plan-edits.ts';

/** The ways to write an edit, with passes by name. */
export const editForms = once(() => {
  const name = (description: string): z.ZodString => z.string().min(1).describe(description);
  const options = z.record(z.string(), z.unknown()).describe('Options of the pass');
  const insert = name('The pass to add');
  const replace = z.union([name('A pass or a step'), z.array(name('A pass')).min(1)]);
  return [
    z.strictObject({ replace, with: name('The pass that takes its place'), options: options.optional() }),
    z.strictObject({ insert, before: name('A pass or a step'), options: options.optional() }),
    z.strictObject({ insert, after: name('A pass or a step'), options: options.optional() }),
    z.strictObject({ remove: name('A pass or a step') }),
    z.strictObject({ pass: name('The pass that gets the options'), options }),
  ] as const;
});

/** The pass that an edit gives as a value, if it does. */
export function passesIn(written: unknown): unknown[] {
  return isRecord(written) ? [written.with, written.insert].filter(isRecord) : [];
}

export function parseEdit(written: unknown, location?: SourceLocation, owner?: string): Edit {
  const fields = Object.entries(isRecord(written) ? written : {}).filter(([, value]) => value !== undefined);
  const byName = fields.map(([key, value]) => [
    key,
    passesIn(written).includes(value) && isRecord(value) ? value.name : value,
  ]);
  const { data } = z.union(editForms()).safeParse(Object.fromEntries(byName));
  if (!data) {
    const keys = editForms().flatMap((form) => Object.keys(form.shape));
    const [stray] = fields.find(([key]) => !keys.includes(key)) ?? [];
    const forms = 'replace and with, insert and before, insert and after, remove, or pass and options';
    const text = stray
      ? `An edit has no setting '${stray}'.${suggestion(stray, keys)}`
      : `An edit has ${forms}.`;
    throw new WeftError('Plugin 1-7', text, location);
  }
  const base = { options: ('options' in data && data.options) || {}, location, owner };
  if ('replace' in data) return { ...base, kind: 'replace', places: [data.replace].flat(), pass: data.with };
  if ('before' in data) return { ...base, kind: 'before', places: [data.before], pass: data.insert };
  if ('after' in data) return { ...base, kind: 'after', places: [data.after], pass: data.insert };
  if ('remove' in data) return { ...base, kind: 'remove', places: [data.remove] };
  return { ...base, kind: 'options', places: [data.pass], pass: data.pass };
}

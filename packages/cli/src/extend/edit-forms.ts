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

function faultOf(edit: Readonly<Record<string, unknown>>): string {
  const known = editForms().flatMap((form) => Object.keys(form.shape));
  const stray = Object.keys(edit).find((key) => !known.includes(key));
  if (stray) return `An edit has no setting '${stray}'.${suggestion(stray, known)}`;
  for (const form of editForms()) {
    const { issues = [] } = form.safeParse(edit).error ?? {};
    const hasItsKeys = issues.every(({ path: [key] }) => key !== undefined && key in edit);
    if (hasItsKeys) return `'${String(issues[0].path[0])}' of this edit is wrong. ${issues[0].message}.`;
  }
  return 'An edit has replace and with, insert and before, insert and after, remove, or pass and options.';
}

export function parseEdit(written: unknown, location?: SourceLocation, owner?: string): Edit {
  const fields = Object.entries(isRecord(written) ? written : {}).filter(([, value]) => value !== undefined);
  const nameOf = (value: unknown): unknown =>
    passesIn(written).includes(value) && isRecord(value) ? value.name : value;
  const edit = Object.fromEntries(fields.map(([key, value]) => [key, nameOf(value)]));
  const { data } = z.union(editForms()).safeParse(edit);
  if (!data) throw new WeftError('Plugin 1-7', faultOf(edit), location);
  const base = { options: ('options' in data && data.options) || {}, location, owner };
  if ('replace' in data) return { ...base, kind: 'replace', places: [data.replace].flat(), pass: data.with };
  if ('before' in data) return { ...base, kind: 'before', places: [data.before], pass: data.insert };
  if ('after' in data) return { ...base, kind: 'after', places: [data.after], pass: data.insert };
  if ('remove' in data) return { ...base, kind: 'remove', places: [data.remove] };
  return { ...base, kind: 'options', places: [data.pass], pass: data.pass };
}

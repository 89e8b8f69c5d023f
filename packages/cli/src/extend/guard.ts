// A pass from outside may be plain JavaScript, so nothing about it is taken on trust.

import {
  EMPTY_TABLE,
  IR_VERSION,
  STAGES,
  WeftError,
  withFields,
  type Design,
  type SourceLocation,
  type Stage,
} from '@weft/ir';
import { flagName, type Pass, type PluginSources } from '@weft/pipeline';
import { suggestion } from '@weft/tcl-frontend';
import { z } from 'zod';
import { blame } from './blame.ts';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isStage = (value: unknown): value is Stage => STAGES.includes(value as Stage);
const optional = (check: (value: unknown) => boolean) => (value: unknown) =>
  value === undefined || check(value);

/** What each field must be. */
const FIELDS: Readonly<Record<keyof Pass, [string, (value: unknown) => boolean]>> = {
  name: [
    'a letter, then letters, digits, _ or -',
    (name) => isText(name) && /^[a-z][\w-]*$/i.test(String(name)),
  ],
  version: ['a string, such as "1.0.0"', isText],
  summary: ['a string', isText],
  differs: ['a string', optional(isText)],
  alters: [
    "a list of 'function' or 'constraints'",
    optional(
      (list) => Array.isArray(list) && list.every((item) => item === 'function' || item === 'constraints'),
    ),
  ],
  options: ["a z.object({...}), with z from 'weft'", (schema) => schema instanceof z.ZodObject],
  needs: [`one of ${STAGES.join(', ')}`, isStage],
  yields: ["a function, such as () => 'placed'", optional((value) => typeof value === 'function')],
  irVersions: ['a list of numbers', optional((list) => Array.isArray(list) && list.every(Number.isInteger))],
  cacheable: ['true or false', optional((value) => typeof value === 'boolean')],
  run: ['a function', (value) => typeof value === 'function'],
};

/** Where the text gives a pass its name, which is the nearest that a value comes to having a line. */
export function placeOf(name: unknown, sources: PluginSources | undefined): SourceLocation | undefined {
  if (!sources) return undefined;
  for (const [file, text] of sources.files) {
    const naming = [...text.matchAll(/\bname["']?\s*[:=]\s*(["'`])(.*?)\1/g)].find(
      (match) => match[2] === name,
    );
    if (naming) return { file, line: text.slice(0, naming.index).split('\n').length };
  }
  return { file: sources.entry };
}

function declarationFault(pass: Record<string, unknown>): string | undefined {
  const stray = Object.keys(pass).find((key) => !Object.hasOwn(FIELDS, key));
  const hint = stray && suggestion(stray, Object.keys(FIELDS));
  // Other fields are the author's own business, but a misspelt one would be lost in silence.
  if (hint) return `has a field '${stray}'.${hint}`;
  const [key, [wanted] = []] = Object.entries(FIELDS).find(([name, [, check]]) => !check(pass[name])) ?? [];
  if (key) return `must have as '${key}' ${wanted}.`;
  const schema = pass.options as z.ZodObject;
  const taken = Object.entries<z.ZodType>(schema.shape).find(([name, field]) =>
    ['help', 'quiet', 'verbose'].includes(flagName(name, field)),
  );
  if (taken) return `cannot have an option '${taken[0]}', which every Tcl command has.`;
  try {
    z.toJSONSchema(schema, { io: 'output' });
    return undefined;
  } catch (error) {
    return `must have options that are plain data, as checkpoints store them. ${(error as Error).message}.`;
  }
}

function resultFault(before: Design, after: unknown, promised: Stage | undefined): string | undefined {
  if (after instanceof Promise) {
    after.catch(() => {});
    return 'returned a promise. A pass is synchronous';
  }
  if (!isRecord(after) || after.irVersion !== IR_VERSION || !isStage(after.stage) || !isRecord(after.netlist))
    return 'did not return a design';
  const { cells, nets, ports, instances } = after.netlist;
  const { packs, positions, placement, routes } = after;
  const [broken] =
    Object.entries({ cells, nets, ports, instances, packs, positions, placement, routes }).find(
      ([, table]) =>
        !Array.isArray(table) || table.length !== EMPTY_TABLE.length || !table.every(Array.isArray),
    ) ?? [];
  if (broken) return `returned a design whose '${broken}' is no table. Make one with tableOf`;
  if (promised && after.stage !== promised && (after as unknown) !== before)
    return `declares that it yields a design at the stage '${promised}', but returned one at '${after.stage}'`;
  if (promised && STAGES.indexOf(after.stage) < STAGES.indexOf(promised))
    return `declares that it yields a design at the stage '${promised}', but left it at '${after.stage}'`;
  return undefined;
}

/** Checks a declaration, and gives a pass whose every failure is a numbered error in its author's file. */
export function guard(value: unknown, sources: PluginSources | undefined): Pass {
  if (!isRecord(value))
    throw new WeftError('Plugin 1-3', `A pass is an object, not ${String(value)}.`, placeOf('', sources));
  const title = isText(value.name) ? `Pass '${String(value.name)}'` : 'A pass';
  const refuse = (id: string, fault: string): never => {
    throw new WeftError(id, `${title} ${fault}`, placeOf(value.name, sources));
  };
  const fault = declarationFault(value);
  if (fault) refuse('Plugin 1-3', fault);
  const pass = value as unknown as Pass;
  const attempt = <T>(body: () => T): T => {
    try {
      return body();
    } catch (error) {
      throw blame(error, sources, 'Plugin 1-5', `${title} failed`);
    }
  };
  const yields = (options: Record<string, unknown>): Stage => {
    const stage = attempt(() => pass.yields?.(options));
    return isStage(stage) ? stage : refuse('Plugin 1-3', `must yield one of ${STAGES.join(', ')}.`);
  };
  const { name, version, summary, options, needs, irVersions, cacheable, alters } = pass;
  return {
    ...{ name, version, summary, options, needs, irVersions, cacheable, alters },
    ...(pass.yields && { yields }),
    run(design, chosen, context) {
      const after = attempt(() => pass.run(design, chosen, context));
      const wrong = resultFault(design, after, pass.yields && yields(chosen));
      if (wrong) refuse('Plugin 1-6', `${wrong}.`);
      // Analyses are cached by identity, so nothing may change the result later.
      return after === design ? design : withFields(after, {});
    },
  };
}

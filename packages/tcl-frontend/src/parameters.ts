import { flagName, optionMeta, type OptionMeta } from '@weft/pipeline';
import type { Value } from '@weft/tcl';
import { z } from 'zod';

/** How a Tcl word becomes a value. A `word` stays a Tcl value, so that design objects keep their class. */
export type WordType = 'switch' | 'number' | 'text' | 'word' | 'objects';

/** A field of an option schema, as Tcl sees it. */
export interface Parameter {
  readonly key: string;
  /** Without its dash. A positional argument can be given under it too. */
  readonly flag: string;
  readonly meta: OptionMeta;
  readonly type: WordType;
  readonly isList: boolean;
  readonly required: boolean;
  readonly choices?: readonly string[];
  readonly fallback?: unknown;
}

/** Every command takes these. */
export const COMMON_FLAGS = ['quiet', 'verbose', 'help'] as const;
export type CommonFlag = (typeof COMMON_FLAGS)[number];

/** A field that receives its Tcl value untouched. */
export function word(): z.ZodType<Value> {
  return z.custom<Value>((value) => value !== undefined);
}

interface Definition {
  readonly type: string;
  readonly innerType?: z.ZodType;
  readonly in?: z.ZodType;
  readonly out?: z.ZodType;
  readonly element?: z.ZodType;
  readonly options?: readonly z.ZodType[];
  readonly entries?: Readonly<Record<string, string>>;
  readonly values?: readonly unknown[];
  readonly defaultValue?: unknown;
}

/** The definitions from a field down to the type that it wraps, which comes last. */
function layers(field: z.ZodType): Definition[] {
  const definition = field.def as Definition;
  const piped = definition.in?.def.type === 'transform' ? definition.out : definition.in;
  const inner = definition.innerType ?? piped;
  return inner ? [definition, ...layers(inner)] : [definition];
}

function core(field: z.ZodType): Definition {
  return layers(field).at(-1)!;
}

function wordType({ type, values, options }: Definition): WordType {
  if (type === 'boolean') return 'switch';
  if (type === 'custom') return 'word';
  if (type === 'number' || values?.every((value) => typeof value === 'number')) return 'number';
  return options?.some((option) => wordType(core(option)) === 'number') ? 'number' : 'text';
}

export function parametersOf(shape: Readonly<Record<string, z.ZodType>>): Parameter[] {
  return Object.entries(shape).map(([key, field]) => {
    const meta = optionMeta(field);
    const { element } = core(field);
    const item = core(element ?? field);
    return {
      key,
      flag: flagName(key, field),
      meta,
      type: meta.objects ? 'objects' : wordType(item),
      isList: element !== undefined,
      required: !layers(field).some(({ type }) => ['optional', 'default', 'prefault'].includes(type)),
      choices: item.entries && Object.values(item.entries),
      fallback: layers(field).find(({ defaultValue }) => defaultValue !== undefined)?.defaultValue,
    };
  });
}

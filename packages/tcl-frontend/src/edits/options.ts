import type { Direction } from '@weft/ir';
import type { Value } from '@weft/tcl';
import { z } from 'zod';
import { usageError } from '../arguments.ts';
import { word } from '../parameters.ts';
import type { Range } from './buses.ts';

/** Bit indexes fit the 32 bits of every netlist format. */
const index = (description: string): z.ZodOptional<z.ZodInt32> => z.int32().optional().describe(description);

export const positionals = (description: string): z.ZodArray<z.ZodType<Value>> =>
  z.array(word()).meta({ description, positional: true });

export const newRange = (): Record<'from' | 'to', ReturnType<typeof index>> => ({
  from: index('The first index of the bus'),
  to: index('The last index of the bus'),
});

export const range = (): Record<'from' | 'to' | 'busFrom' | 'busTo', ReturnType<typeof index>> => ({
  ...newRange(),
  busFrom: index('The older spelling of -from'),
  busTo: index('The older spelling of -to'),
});

export function rangeOf({ from, to, busFrom, busTo }: Range & { busFrom?: number; busTo?: number }): Range {
  if (from !== undefined && busFrom !== undefined) throw usageError('-from and -bus_from are one option.');
  if (to !== undefined && busTo !== undefined) throw usageError('-to and -bus_to are one option.');
  return { from: from ?? busFrom, to: to ?? busTo };
}

export const direction = (): z.ZodPipe<
  z.ZodEnum<{ IN: 'IN'; OUT: 'OUT'; INOUT: 'INOUT' }>,
  z.ZodTransform<Direction>
> =>
  z
    .enum(['IN', 'OUT', 'INOUT'])
    .transform((text) => text.toLowerCase() as Direction)
    .describe('Which way the signal goes');

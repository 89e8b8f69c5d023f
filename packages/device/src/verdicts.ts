import { parseFlag } from '@weft/ir';
import type { PropertyVerdict } from './family.ts';

export const HONOURED: PropertyVerdict = { verdict: 'honoured' };
export const refused = (reason: string): PropertyVerdict => ({ verdict: 'refused', reason });
export const noEffect = (reason: string): PropertyVerdict => ({ verdict: 'no effect', reason });

export function judgeFlag(value: string): PropertyVerdict {
  return parseFlag(value) === undefined ? refused('it must be TRUE or FALSE') : HONOURED;
}

// What can be wrong with a generated clock, in words.

import { otherEdge } from '@weft/device';
import type { Edge, GeneratedClock } from '@weft/ir';
import type { SourcePath } from './source-path.ts';

/** Why a clock was not made. */
export function absence({ masterPin, master }: GeneratedClock, hasPin: boolean): string {
  if (!hasPin) return 'its pin is not in the design';
  if (!masterPin) return 'it has no -source, and no clock is derived at its pin';
  return `${master ? `clock ${master} does not reach` : 'no clock reaches'} its source`;
}

/** `cause` is the master's edge that the constraint says makes the clock rise. */
export function latencyFault(
  { feeds, triggers }: SourcePath,
  master: string,
  pin: string,
  cause: Edge,
): string | undefined {
  if (feeds.length === 0) return `no path leads from ${master} to ${pin}, so its latency is taken as 0`;
  if (triggers.size === 0 || triggers.has(cause)) return undefined;
  return `${pin} changes on the ${otherEdge(cause)} edge of ${master}, so its latency does not fit its waveform`;
}

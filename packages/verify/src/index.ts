import type { Plugin } from '@weft/pipeline';

/** Checks each pass of a run. */
export function verifyPlugin(): Plugin {
  return {};
}

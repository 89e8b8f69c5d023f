// What the two notations for hand-written netlists share: `sketch.ts` and `pads.ts`.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bitgenPlugin } from '@weft/bitgen';
import { CONST0, CONST1, isConstant, type Design } from '@weft/ir';
import { placePlugin } from '@weft/place';
import { routePlugin } from '@weft/route';
import { createHarness } from '@weft/testing';
import { readbackPlugin, xc7 } from '@weft/xc7';

export const PART = 'xc7a35tcsg324-1';
const CONSTANTS: Readonly<Record<string, string>> = { 0: CONST0, 1: CONST1 };

export const valued = (values: object) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, { value }]));

/** Reads `PIN=net`, `PARAMETER:value` and `@PROPERTY:value`. The nets `0` and `1` are constants. */
export function cellOf(type: string, name: string, words: readonly string[]) {
  const entries = (pattern: RegExp) =>
    words.flatMap((word) => (pattern.test(word) ? [pattern.exec(word).slice(1)] : []));
  return {
    name,
    type,
    pins: Object.fromEntries(entries(/^(.*)=(.*)$/).map(([pin, net]) => [pin, CONSTANTS[net] ?? net])),
    params: Object.fromEntries(entries(/^(\w+):(.*)$/)),
    properties: valued(Object.fromEntries(entries(/^@(\w+):(.*)$/))),
  };
}

export const netsOf = (cells): string[] =>
  [...new Set<string>(cells.flatMap(({ pins }) => Object.values(pins)))].filter((net) => !isConstant(net));

/** Takes a design as far as the pass `pack`, where all that is refused before placement fails. */
export function pack(design: Design, folder?: string) {
  const plugins = [{ families: [xc7] }, placePlugin, routePlugin, bitgenPlugin, readbackPlugin];
  const { run, messages } = createHarness(plugins, folder);
  return { run, messages, design: run(design, 'pack') };
}

/** The routed design, and its lines of FASM. */
export function implement(run, packed: Design, folder: string) {
  const design = run(run(packed, 'place_design'), 'route_design');
  run(design, 'write_fasm', { file: 'design.fasm' });
  return { design, fasm: readFileSync(join(folder, 'design.fasm'), 'utf8').split('\n') };
}

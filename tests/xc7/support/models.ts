import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { XC7_CELL_MODELS } from '../../support/tools.ts';

const OWN = fileURLToPath(new URL('models', import.meta.url));

/**
 * The files with a model of each primitive: Yosys's, and every `.v` in `models/`. One of ours replaces Yosys's
 * of the same name, which is for those that Yosys declares with no behaviour or without all their parameters.
 */
export function cellModels(work: string): string[] {
  const own = readdirSync(OWN)
    .filter((name) => name.endsWith('.v'))
    .map((name) => join(OWN, name));
  const defined = own.flatMap((file) => [...readFileSync(file, 'utf8').matchAll(/^module (\w+)/gm)]);
  const replaced = new Set(defined.map(([, name]) => name));
  const yosys = readFileSync(XC7_CELL_MODELS, 'utf8').replace(/^module (\w+)/gm, (header, name: string) =>
    replaced.has(name) ? `${header}_yosys` : header,
  );
  writeFileSync(join(work, 'cells_sim.v'), yosys);
  return [join(work, 'cells_sim.v'), ...own];
}

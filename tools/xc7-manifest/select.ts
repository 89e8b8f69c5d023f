import type { Manifest } from '../../packages/xc7/src/data/manifest.ts';
import { allParts } from '../../packages/xc7/src/data/parts.ts';

const FOLDERS = new Set(
  allParts().flatMap(({ series, fabric, folder }) => [series, `${series}/${fabric}`, `${series}/${folder}`]),
).add('artix7/timings');
const PROCESSOR_DELAYS = 'zynq7/timings/PSS2.sdf';
const UNREAD = /^(mask_|node_wires|element_counts|xc7)|origin_info|\.(yaml|sh|md)$/;

/** Keeps, of the git blob ids of a database's files, those that Weft may read. */
export function manifestOf(commit: string, ids: Iterable<readonly [path: string, id: string]>): Manifest {
  const folders: Record<string, Record<string, string>> = {};
  for (const [path, id] of ids) {
    const [, folder = '', name = ''] = /^(.*)\/(.*)$/.exec(path) ?? [];
    if (path === PROCESSOR_DELAYS || (FOLDERS.has(folder) && !UNREAD.test(name)))
      (folders[folder] ??= {})[name] = id;
  }
  return { commit, folders };
}

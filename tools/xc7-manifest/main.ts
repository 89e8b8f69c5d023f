// Pins the 7-series device data: `npm run xc7-manifest -- CLONE COMMIT`, for a clone of openXC7/prjxray-db.

import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { manifestOf } from './select.ts';

const [clone, revision] = process.argv.slice(2);
if (!revision) {
  console.error('Usage: npm run xc7-manifest -- CLONE COMMIT');
  process.exit(1);
}

const git = (...words: string[]): string =>
  execFileSync('git', ['-C', clone, ...words])
    .toString()
    .trim();
const commit = git('rev-parse', '--verify', `${revision}^{commit}`);
const ids = git('ls-tree', '-r', commit)
  .split('\n')
  .map((line) => line.split(/\s/))
  .map(([, , id, path]) => [path, id] as const);
const file = new URL('../../packages/xc7/src/data/manifest.json', import.meta.url);
fs.writeFileSync(file, `${JSON.stringify(manifestOf(commit, ids), undefined, 2)}\n`);

// xc7check.py knows only the pinned database, so it is given a copy that also has the bits which Weft adds.

import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { clockSupplement } from '../../../packages/xc7/src/compile/clock-supplement.ts';
import { tempFolder } from '../../support/folders.ts';
import { mustRun } from '../../support/process.ts';
import { DATABASE, XC7CHECK } from './database.ts';

const RUNNER = fileURLToPath(new URL('run-xc7check.py', import.meta.url));

/** Runs `xc7check.py` on an Artix-7 bitstream, and gives the loads of each site pin. */
export async function checkWithSupplement(bitstream: string, part: string) {
  const source = join(DATABASE, 'artix7');
  const additions = fs.readdirSync(source).map((name) => {
    const type = /^segbits_(\w+)\.db$/.exec(name)?.[1].toUpperCase() ?? '';
    const rows = clockSupplement('artix7', type).map(
      ([feature, bits]) => `${type}.${feature} ${bits.join(' ')}\n`,
    );
    return [name, rows.join('')];
  });
  const folder = tempFolder({});
  // The runner keeps the tables that it has read under the name of their folder.
  const copy = join(folder, createHash('sha1').update(additions.join()).digest('hex'));
  fs.mkdirSync(copy);
  for (const [name, rows] of additions) {
    if (rows) fs.writeFileSync(join(copy, name), rows + fs.readFileSync(join(source, name), 'utf8'));
    else fs.symlinkSync(join(source, name), join(copy, name));
  }
  const cache = join(DATABASE, '..', `xc7check-${fs.statSync(XC7CHECK).size}`);
  await mustRun('python3', [RUNNER, XC7CHECK, cache, copy, part, bitstream, '--nets', 'nets'], folder);
  return { nets: JSON.parse(fs.readFileSync(join(folder, 'nets'), 'utf8')) };
}

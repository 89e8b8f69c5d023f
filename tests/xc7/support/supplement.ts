// xc7check.py knows only the pinned database, so it is given a copy that also has the bits which Weft adds.

import fs from 'node:fs';
import { join } from 'node:path';
import { clockSupplement } from '../../../packages/xc7/src/compile/clock-supplement.ts';
import { tempFolder } from '../../support/folders.ts';
import { mustRun } from '../../support/process.ts';
import { DATABASE, XC7CHECK } from './database.ts';

/** Runs `xc7check.py` on an Artix-7 bitstream, and gives its features and the loads of each site pin. */
export async function checkWithSupplement(bitstream: string, part: string) {
  const folder = tempFolder({});
  for (const name of fs.readdirSync(join(DATABASE, 'artix7'))) {
    const [file, type] = [
      join(DATABASE, 'artix7', name),
      /^segbits_(\w+)\.db$/.exec(name)?.[1].toUpperCase(),
    ];
    const rows = clockSupplement('artix7', type ?? '').map(
      ([feature, bits]) => `${type}.${feature} ${bits.join(' ')}\n`,
    );
    if (rows.length === 0) fs.symlinkSync(file, join(folder, name));
    else fs.writeFileSync(join(folder, name), rows.join('') + fs.readFileSync(file, 'utf8'));
  }
  await mustRun('python3', [XC7CHECK, folder, part, bitstream, '--fasm', 'fasm', '--nets', 'nets'], folder);
  const read = (name: string): string => fs.readFileSync(join(folder, name), 'utf8');
  return { fasm: read('fasm').split('\n'), nets: JSON.parse(read('nets')) };
}

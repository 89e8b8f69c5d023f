import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { assemble, toHex } from './assemble.ts';

try {
  const [source, output, ...extra] = process.argv.slice(2);
  if (!output || extra.length > 0) throw new Error('Usage: tsx tools/firmware/main.ts SOURCE.s OUTPUT.hex');
  writeFileSync(`${output}.tmp`, toHex(assemble(readFileSync(source, 'utf8'), source)));
  renameSync(`${output}.tmp`, output);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}

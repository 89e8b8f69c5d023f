import { WeftError } from '@weft/ir';
import { cacheStore, isCacheOn, MEBIBYTE } from './caching.ts';
import type { Run } from './run.ts';
import { misuse, parseWords } from './subcommand.ts';

/** `weft cache`, and `weft cache clear`. Device data is no part of it. */
export function cacheCommand({ output }: Run, words: readonly string[]): number {
  const verb = parseWords('cache', words, {}).positionals.join(' ');
  if (verb !== '' && verb !== 'clear') misuse("'weft cache' takes 'clear', or nothing.");
  const store = cacheStore();
  try {
    if (verb === 'clear') store.clear();
    const files = store.list();
    const held = files.reduce((sum, { bytes }) => sum + bytes, 0) / MEBIBYTE;
    output.line(`Folder:  ${store.folder}`);
    output.line(`Entries: ${files.length}`);
    output.line(`Size:    ${held.toFixed(1)} of ${store.limit / MEBIBYTE} MiB`);
  } catch (error) {
    throw new WeftError('Cache 1-5', `Cannot ${verb || 'list'} the cache: ${(error as Error).message}.`);
  }
  output.line(`State:   ${isCacheOn() ? 'on' : 'off'}`);
  return 0;
}

import path from 'node:path';
import { WeftError } from '@weft/ir';
import { CACHE_FORMAT, cacheRoot, CacheStore, PassCache, type PassManager } from '@weft/pipeline';
import { leaveReproducer } from './reproducer.ts';

/** The build puts a hash of all of Weft's code and data here, Yosys's version included. */
const BUILD = 'WEFT_BUILD_STAMP_PLACEHOLDER';

const DEFAULT_MEBIBYTES = 1024;
export const MEBIBYTE = 2 ** 20;

function refuse(name: string, wanted: string): never {
  throw new WeftError('Cache 1-4', `${name} must be ${wanted}, and not '${process.env[name]}'.`);
}

export function isCacheOn(): boolean {
  const setting = (process.env.WEFT_PASS_CACHE || 'on').toLowerCase();
  if (setting !== 'on' && setting !== 'off') refuse('WEFT_PASS_CACHE', "'on' or 'off'");
  // Run from its sources, Weft cannot tell when its own code has changed.
  return setting === 'on' && /^[0-9a-f]+$/.test(BUILD);
}

export function cacheStore(): CacheStore {
  const size = process.env.WEFT_PASS_CACHE_SIZE || String(DEFAULT_MEBIBYTES);
  if (!/^[1-9]\d{0,8}$/.test(size)) refuse('WEFT_PASS_CACHE_SIZE', 'a whole number of MiB');
  return new CacheStore(path.join(cacheRoot(), CACHE_FORMAT), Number(size) * MEBIBYTE);
}

/** Gives a manager the pass cache, and has it leave a reproducer when a pass is at fault. */
export function equip(manager: PassManager): void {
  // Another engine may round Math.exp and its kin differently.
  const build = `${BUILD} ${process.versions.v8} ${process.arch}`;
  if (isCacheOn()) manager.cache = new PassCache(cacheStore(), build, manager.log);
  manager.explain = (failure) => leaveReproducer(failure, manager);
}

import os from 'node:os';
import path from 'node:path';

/** A script may change folder, which must not move what a relative path in the environment names. */
const START = process.cwd();

function platformFolder(): string {
  const { LOCALAPPDATA, XDG_CACHE_HOME = '' } = process.env;
  if (process.platform === 'win32')
    return path.join(LOCALAPPDATA || path.join(os.homedir(), 'AppData', 'Local'), 'weft', 'Cache');
  if (path.isAbsolute(XDG_CACHE_HOME)) return path.join(XDG_CACHE_HOME, 'weft');
  return path.join(os.homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache', 'weft');
}

/** The folder of all that Weft keeps between runs: device data, and the results of passes. */
export const cacheRoot = (): string => path.resolve(START, process.env.WEFT_CACHE || platformFolder());

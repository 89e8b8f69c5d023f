export { DEFAULT_SEED, FAIL_ON_TIMING, MAX_SEED } from './commands/settings.ts';
export { suggestion } from './errors.ts';
export { hdlLanguage } from './files.ts';
export { constraintsPlugin } from './plugin.ts';
export { Shell } from './shell.ts';

export * from './container.ts';
export { decodeText, readText, writeAtomically } from './files.ts';
export type { PassManager, RunSettings } from './manager.ts';
export * from './messages.ts';
export type * from './observer.ts';
export * from './options.ts';
export * from './pass.ts';
export { Random } from './random.ts';

export * from './device.ts';
export type * from './family.ts';
export type * from './library.ts';
export type * from './recipe.ts';
export type * from './timing.ts';
export * from './routing.ts';
export * from './verdicts.ts';

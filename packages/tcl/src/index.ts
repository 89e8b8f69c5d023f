export { List } from './containers.ts';
export { TclError, TclExit } from './errors.ts';
export { Interp } from './interp.ts';
export { formatList } from './list-syntax.ts';
export type { Host } from './machine.ts';
export { toBoolean, toNumber } from './number.ts';
export { isComplete } from './parser.ts';
export { compilePattern } from './regexp/pattern.ts';
export { Handle, type Value, collectionOf, listOf, toList, toStr } from './value.ts';

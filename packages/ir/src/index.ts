export * from './design.ts';
export { editNetlist, NetlistEditor } from './edit.ts';
export * from './errors.ts';
export * from './flat.ts';
export * from './memo.ts';
export * from './table.ts';
export { parseDesign, printDesign } from './text.ts';
export * from './values.ts';
export { verifyDesign } from './verify.ts';

export { xc7 } from './family.ts';
export { readbackPlugin } from './readback/plugin.ts';

export { xc7 } from './facade.ts';
export { readbackPlugin } from './readback/plugin.ts';

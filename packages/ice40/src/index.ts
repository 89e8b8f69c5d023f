export { ice40 } from './family.ts';
export { library } from './library/library.ts';

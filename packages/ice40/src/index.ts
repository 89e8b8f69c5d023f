export { library } from './library/library.ts';

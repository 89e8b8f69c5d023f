export { Kernel, startThreads, type Host } from './kernel.ts';

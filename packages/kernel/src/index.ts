export { Kernel, startThreads, type Host } from './kernel.ts';
export { MAX_THREADS } from './team.ts';
export { Wasm, type WasmModule } from './webassembly.ts';

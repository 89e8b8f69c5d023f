// TypeScript declares WebAssembly only along with the DOM. This is the part that Weft uses.

export interface WasmModule {
  readonly [Symbol.toStringTag]: 'WebAssembly.Module';
}

export interface WasmMemory {
  readonly buffer: ArrayBufferLike;
  grow(pages: number): number;
}

export interface WasmGlobal {
  value: number;
}

export interface WasmRuntime {
  readonly Module: (new (bytes: Uint8Array) => WasmModule) & {
    imports(module: WasmModule): { name: string }[];
  };
  readonly Instance: new <Exports>(module: WasmModule, imports: object) => { readonly exports: Exports };
  readonly Memory: new (limits: { initial: number; maximum: number; shared: boolean }) => WasmMemory;
}

export const { WebAssembly: Wasm } = globalThis as unknown as { WebAssembly: WasmRuntime };

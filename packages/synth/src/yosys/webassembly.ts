// TypeScript declares WebAssembly only along with the DOM. This is the part that Weft uses.

export interface WasmModule {
  readonly [Symbol.toStringTag]: 'WebAssembly.Module';
}

interface Runtime {
  readonly Module: (new (bytes: Uint8Array) => WasmModule) & {
    imports(module: WasmModule): { name: string }[];
  };
  readonly Instance: new (
    module: WasmModule,
    imports: object,
  ) => { readonly exports: { readonly memory: { readonly buffer: ArrayBuffer }; _start(): void } };
}

export const { WebAssembly: Wasm } = globalThis as unknown as { WebAssembly: Runtime };

import { readFileSync } from 'node:fs';
import { packagePath } from './package-path.js';

/** The part of the WebAssembly API in use: TypeScript declares it only together with the DOM. */
interface WebAssemblyApi {
  readonly Module: new (bytes: Uint8Array) => object;
  readonly Instance: new (module: object, imports: object) => { readonly exports: unknown };
}

/** Growing it detaches every view of `buffer`. */
export interface WasmMemory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

const { Module, Instance } = (globalThis as unknown as { WebAssembly: WebAssemblyApi }).WebAssembly;
const modules = new Map<string, object>();

/** The exports of a new instance, with its own memory, of what the build made from `NAME/assembly/index.ts`. */
export function instantiateWasm(name: string, imports: object = {}): unknown {
  const module = modules.get(name) ?? new Module(readFileSync(packagePath('dist', `${name}.wasm`)));
  modules.set(name, module);
  return new Instance(module, imports).exports;
}

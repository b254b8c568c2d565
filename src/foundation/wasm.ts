import { readFileSync } from 'node:fs';
import { MediaError } from './errors.js';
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

const modules = new Map<string, object>();

/** The exports of a new instance, with its own memory, of what the build made from `NAME/assembly/index.ts`. */
export function instantiateWasm(name: string, imports: object = {}): unknown {
  const api = (globalThis as { WebAssembly?: WebAssemblyApi }).WebAssembly;
  if (!api) throw new MediaError('unavailable', 'this Node has WebAssembly turned off; run it without --jitless');
  const module = modules.get(name) ?? new api.Module(readFileSync(packagePath('dist', `${name}.wasm`)));
  modules.set(name, module);
  return new api.Instance(module, imports).exports;
}

import { instantiateWasm, type WasmMemory } from '../../foundation/wasm.js';

/** The loops work on whole vectors, and may read and write this far beyond the end of a block. */
const SLACK_BYTES = 64;

interface HeapExports {
  readonly memory: WasmMemory;
  allocate(bytes: number): number;
}

/** An instance of a WebAssembly module whose functions work on blocks of its memory. All are freed with it. */
export class WasmHeap<Kernels> {
  readonly kernels: Kernels & HeapExports;

  constructor(moduleName: string) {
    this.kernels = instantiateWasm(moduleName) as Kernels & HeapExports;
  }

  /** The address of a new block of zeros. Views that were made before are no longer valid. */
  allocate(bytes: number): number {
    return this.kernels.allocate(bytes + SLACK_BYTES);
  }

  /** The address of a new copy. */
  add(values: ArrayBufferView): number {
    const address = this.allocate(values.byteLength);
    this.write(address, values);
    return address;
  }

  write(address: number, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
    this.bytes(address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
  }

  bytes(address: number, count: number): Uint8Array {
    return new Uint8Array(this.kernels.memory.buffer, address, count);
  }

  ints(address: number, count: number): Int32Array {
    return new Int32Array(this.kernels.memory.buffer, address, count);
  }

  floats(address: number, count: number): Float32Array {
    return new Float32Array(this.kernels.memory.buffer, address, count);
  }
}

import { instantiateWasm, type WasmMemory } from '../../src/foundation/wasm.js';
import type { Packet } from './audio-codec.js';
import { damaged } from './refusals.js';
import { SampleViews } from './sample-views.js';

/** The most that FLAC's STREAMINFO can state. It keeps positions in bits within 32-bit numbers. */
const MAX_PACKET_BYTES = 2 ** 24;
const MAX_SLACK_BYTES = 2 ** 16;
const WORD_BYTES = 4;

/** Where something lies in the module's memory. 0 stands for nothing. */
export type Address = number;

/** The bit reader that the codecs share. Past the end it gives zeros, and `remainingBits` turns negative. */
export interface BitCalls {
  /** Starts over on the packet. */
  loadBits(sizeBytes: number, isLowFirst: boolean): void;
  /** Up to 31. */
  readBits(count: number): number;
  readBitsLowFirst(count: number): number;
  /** Also backwards. */
  skipBits(count: number): void;
  alignToByte(): void;
  remainingBits(): number;
}

interface MemoryCalls {
  readonly memory: WasmMemory;
  fitPacket(sizeBytes: number): Address;
  allocateWords(count: number): Address;
  outputSamples(): Address;
}

/**
 * An instance of `assembly/`, whose memory goes when its codec does. `Calls` are the exports for that codec. They throw
 * a `malformed` MediaError for damage.
 */
export class CodecModule<Calls = unknown> {
  readonly calls: Calls & BitCalls & MemoryCalls;
  private cachedBytes = Buffer.alloc(0);
  private output = new SampleViews(new Float32Array(0));

  constructor() {
    const reject = (cause: Address): never => {
      throw damaged(this.textAt(cause));
    };
    this.calls = instantiateWasm('soft', { host: { reject } }) as Calls & BitCalls & MemoryCalls;
  }

  putPacket({ data, sizeBytes }: Packet): void {
    if (sizeBytes > MAX_PACKET_BYTES) throw damaged(`a packet has more than ${MAX_PACKET_BYTES} bytes`);
    // A buffer is about as large as its stream's packets, so all of it is copied rather than a view being made.
    const copied = data.length <= sizeBytes + MAX_SLACK_BYTES ? data : data.subarray(0, sizeBytes);
    const address = this.calls.fitPacket(copied.length);
    this.bytes.set(copied, address);
  }

  /** Also starts the bit reader on it. */
  readPacket(packet: Packet, isLowFirst = false): void {
    this.putPacket(packet);
    this.calls.loadBits(packet.sizeBytes, isLowFirst);
  }

  /** The first samples of what the packet has decoded to. */
  samples(count: number): Float32Array {
    const address = this.calls.outputSamples();
    // A view that growth has detached is at 0.
    if (this.output.all.byteOffset !== address) {
      this.output = new SampleViews(new Float32Array(this.calls.memory.buffer, address));
    }
    return this.output.first(count);
  }

  /** Copies a table into the module for good. It holds floats if `values` is a Float32Array, and else integers. */
  store(values: ArrayLike<number>): Address {
    const address = this.calls.allocateWords(values.length);
    new (values instanceof Float32Array ? Float32Array : Int32Array)(this.calls.memory.buffer, address).set(values);
    return address;
  }

  private get bytes(): Buffer {
    if (this.cachedBytes.length === 0) this.cachedBytes = Buffer.from(this.calls.memory.buffer);
    return this.cachedBytes;
  }

  /** AssemblyScript keeps a string's size in bytes just before it. */
  private textAt(address: Address): string {
    return this.bytes.toString('utf16le', address, address + this.bytes.readUInt32LE(address - WORD_BYTES));
  }
}

const MAX_SPARE_BUFFERS = 16;

/** Reuses the memory of frames, which would otherwise keep the garbage collector busy. */
export class BufferPool {
  private readonly spare: Uint8Array[] = [];

  /** It has an ArrayBuffer of its own, and any contents. */
  take(sizeBytes: number): Uint8Array {
    const last = this.spare.pop();
    return last?.length === sizeBytes ? last : new Uint8Array(sizeBytes);
  }

  giveBack(data: Uint8Array): void {
    if (this.spare.length < MAX_SPARE_BUFFERS) this.spare.push(data);
  }
}

/** The noise for substituted bands (ISO 14496-3, 4.6.13). It depends on the packet alone, so a seek repeats it. */
export class Noise {
  /** In an array, where a whole 32-bit number needs no allocation. */
  private readonly state = new Int32Array(1);
  private seed: Uint8Array | undefined;

  /** `packet` must stay as it is while it is decoded. */
  restart(packet: Uint8Array): void {
    this.seed = packet;
  }

  /** Fills a band so that the root of its energy is `gains[band]`. */
  fill(gains: Float64Array, band: number, lines: Float32Array, start: number, end: number): void {
    let state = this.seed ? hash(this.seed) : this.state[0]!;
    let energy = 0;
    for (let line = start; line < end; line++) {
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      lines[line] = state;
      energy += lines[line]! * lines[line]!;
    }
    const scale = gains[band]! / Math.sqrt(energy);
    for (let line = start; line < end; line++) lines[line]! *= scale;
    this.state[0] = state;
    this.seed = undefined;
  }
}

/** FNV-1a, but never zero, which the xorshift generator would not leave. */
function hash(data: Uint8Array): number {
  let value = 0x811c9dc5 | 0;
  for (let index = 0; index < data.length; index++) value = Math.imul(value ^ data[index]!, 0x01000193);
  return value || 1;
}

import { US_PER_SECOND } from '../../src/foundation/time.js';
import { samePcmFormat, type PcmFormat } from '../../src/media/decoded-format.js';
import { ensureCapacity, type OMXBuffer } from '../../src/omx/omx-component.js';

/** An output buffer leaves once it holds this much: each costs the pipeline the same, whatever its size. */
const FULL_SECONDS = 0.2;
const MAX_FULL_SAMPLES = 2 ** 18;
const { BYTES_PER_ELEMENT } = Float32Array;

/** Gathers interleaved sound without a gap or a change of format in an output buffer. */
export class PcmBatch {
  format: PcmFormat | undefined;
  timeUs = 0;
  private sampleCount = 0;
  private fullCount = Infinity;
  private buffer: OMXBuffer | undefined;
  private room: Float32Array = new Float32Array(0);

  get sizeBytes(): number {
    return this.sampleCount * BYTES_PER_ELEMENT;
  }

  get isFull(): boolean {
    return this.sampleCount >= this.fullCount;
  }

  clear(): void {
    this.sampleCount = 0;
  }

  /** What it has gathered in another buffer went with that, when the port was flushed. */
  moveTo(buffer: OMXBuffer): void {
    if (buffer !== this.buffer) this.clear();
    this.buffer = buffer;
  }

  /** Copies sound to the end, unless that would hide a gap or a change of format, or it does not fit. */
  append(format: PcmFormat, samples: Float32Array, timeUs: number): boolean {
    if (this.sampleCount === 0) {
      this.begin(this.buffer!, format, samples.length, timeUs);
    } else {
      const dueFrames = ((timeUs - this.timeUs) * format.sampleRate) / US_PER_SECOND;
      const hasGap = Math.abs(dueFrames - this.sampleCount / format.channelCount) >= 0.5;
      if (hasGap || !samePcmFormat(this.format!, format)) return false;
      if (this.sampleCount + samples.length > this.room.length) return false;
    }
    this.room.set(samples, this.sampleCount);
    this.sampleCount += samples.length;
    return true;
  }

  private begin(buffer: OMXBuffer, format: PcmFormat, firstCount: number, timeUs: number): void {
    this.format = format;
    this.timeUs = timeUs;
    this.fullCount = Math.min(MAX_FULL_SAMPLES, Math.ceil(FULL_SECONDS * format.sampleRate) * format.channelCount);
    ensureCapacity(buffer, (this.fullCount + firstCount) * BYTES_PER_ELEMENT);
    this.room = new Float32Array(buffer.data.buffer, 0, Math.floor(buffer.data.length / BYTES_PER_ELEMENT));
  }
}

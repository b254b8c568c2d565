import { BufferFlag, type OMXBuffer } from '../../omx/omx-component.js';

/** Counts what goes into a component and what comes out. */
export class FlowMeter {
  packetsIn = 0;
  inputsReturned = 0;
  framesOut = 0;
  private inputTimeUs = 0;
  /** That of the latest output since the last flush; until there is one, that of the first packet. */
  private outputTimeUs: number | undefined;

  /** How far, in media time, its input is ahead of its output. */
  get leadUs(): number {
    return this.inputTimeUs - (this.outputTimeUs ?? this.inputTimeUs);
  }

  onInput({ sizeBytes, timeUs, flags }: OMXBuffer): void {
    if (sizeBytes === 0 || flags & BufferFlag.CODEC_CONFIG) return;
    this.packetsIn++;
    this.inputTimeUs = timeUs;
    this.outputTimeUs ??= timeUs;
  }

  onOutput({ sizeBytes, timeUs }: OMXBuffer): void {
    if (sizeBytes === 0) return;
    this.framesOut++;
    this.outputTimeUs = timeUs;
  }

  onFlushed(): void {
    this.outputTimeUs = undefined;
  }
}

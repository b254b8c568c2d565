import { US_PER_SECOND } from '../../foundation/time.js';
import { BufferFlag, type OMXBuffer } from '../../omx/omx-component.js';

/** Together, more than any codec holds back for reordering, look-ahead and its threads. */
const MAX_DELAY = { packets: 100, us: 3 * US_PER_SECOND };

/** Counts what goes into a component and what comes out. */
export class FlowMeter {
  packetsIn = 0;
  framesOut = 0;
  /** Grows with every sign that the component is getting on. */
  progress = 0;
  /** The times of the latest packets since the last flush, as a ring. */
  private readonly inputTimesUs: number[] = [];
  private packetsSinceFlush = 0;
  /** That of the latest output since the last flush; until there is one, just before the first packet's. */
  private outputTimeUs: number | undefined;

  /**
   * Whether far more has gone in than has come out. A component behind a pipe takes input long after it has hung.
   * One that has never given anything may only be waiting for a key frame.
   */
  get isOverdue(): boolean {
    const { inputTimesUs: ring, packetsSinceFlush: count, outputTimeUs = Infinity } = this;
    if (this.framesOut === 0 || count < MAX_DELAY.packets) return false;
    const [oldestUs, newestUs] = [ring[count % MAX_DELAY.packets]!, ring[(count - 1) % MAX_DELAY.packets]!];
    return oldestUs > outputTimeUs && newestUs > outputTimeUs + MAX_DELAY.us;
  }

  onInput({ sizeBytes, timeUs, flags }: OMXBuffer): void {
    if (sizeBytes === 0 || flags & BufferFlag.CODEC_CONFIG) return;
    this.packetsIn++;
    this.inputTimesUs[this.packetsSinceFlush++ % MAX_DELAY.packets] = timeUs;
    this.outputTimeUs ??= timeUs - 1;
  }

  onInputReturned(): void {
    if (!this.isOverdue) this.progress++;
  }

  onOutput({ sizeBytes, timeUs }: OMXBuffer): void {
    if (sizeBytes === 0) return;
    this.framesOut++;
    this.progress++;
    this.outputTimeUs = timeUs;
  }

  onFlushed(): void {
    this.packetsSinceFlush = 0;
    this.outputTimeUs = undefined;
  }
}

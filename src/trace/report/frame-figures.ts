import { formatCount, formatDuration } from '../page/format.js';
import type { Headline } from '../page/page-data.js';
import { DROPPED_FRAME_NOTE } from '../tracer.js';
import { Distribution, spread } from './distribution.js';
import type { TraceRecord } from './trace-record.js';

/** What became of the frames, and how well they kept to the clock. */
export class FrameFigures {
  private readonly fates = { shown: 0, late: 0, skipped: 0 };
  private dropped = 0;
  private sentToSurface = 0;
  private droppedAtCapture = 0;
  private isRecording = false;
  private readonly lateness = new Distribution();
  private readonly corrections = new Distribution();

  add(record: TraceRecord): void {
    if (record.event === 'buffer') {
      if (record.from === 'DOWNSTREAM' && record.to === 'NATIVE_WINDOW') this.sentToSurface++;
    } else if (record.event === 'frame') {
      this.fates[record.outcome]++;
      this.dropped = record.dropped;
      if (record.outcome === 'shown' && record.lateUs !== undefined) this.lateness.add(record.lateUs);
    } else if (record.event === 'clock') {
      // While paused, the clock is only being placed.
      if (record.stepUs !== undefined && record.rate > 0) this.corrections.add(Math.abs(record.stepUs));
    } else if (record.layer === 'Capture' || record.layer === 'Recorder') {
      this.isRecording = true;
      if (record.event === 'note' && record.text.includes(DROPPED_FRAME_NOTE)) this.droppedAtCapture++;
    }
  }

  headlines(): Headline[] {
    return [...this.frames(), ...this.sync()];
  }

  private frames(): Headline[] {
    const { shown, late, skipped } = this.fates;
    if (this.isRecording) {
      const value = `${formatCount(this.droppedAtCapture)} dropped`;
      return [{ label: 'Frames', value, detail: 'from a full capture queue', isBad: this.droppedAtCapture > 0 }];
    }
    if (shown + late + skipped === 0) {
      const value = `${formatCount(this.sentToSurface)} sent to the Surface`;
      return this.sentToSurface > 0 ? [{ label: 'Frames', value, detail: 'the trace tells no drops or lateness' }] : [];
    }
    const undecoded = Math.max(0, this.dropped - late - skipped);
    const causes = [
      [late, 'too late'],
      [skipped, 'passed over by the Surface'],
      [undecoded, 'not decoded, to catch up'],
    ] as const;
    const dropped = late + skipped + undecoded;
    const detail = causes.flatMap(([count, cause]) => (count > 0 ? `${formatCount(count)} ${cause}` : [])).join('; ');
    const value = `${formatCount(shown)} shown, ${formatCount(dropped)} dropped`;
    return [{ label: 'Frames', value, detail, isBad: dropped > 0 }];
  }

  private sync(): Headline[] {
    const { lateness, corrections } = this;
    // Frames that wait for no clock, as with --untimed, set it instead.
    if (lateness.count === 0 && this.fates.shown > 0) return [];
    const headlines: Headline[] = [];
    if (lateness.count > 0) {
      const [median, most, worst] = spread(lateness);
      headlines.push({ label: 'Lateness', value: `${median} median`, detail: `95% within ${most}, worst ${worst}` });
    }
    if (corrections.count > 0) {
      const detail = `the largest by ${formatDuration(corrections.max)}`;
      headlines.push({ label: 'Clock corrections', value: formatCount(corrections.count), detail });
    }
    return headlines;
  }
}

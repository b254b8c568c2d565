import { usToTicks } from '../foundation/time.js';
import { entryEndUs, type AudioEntry } from './render-entries.js';

/** Bounds it where timestamps do not advance. A sink's queue at the highest speed is far fewer. */
const MAX_ENTRIES = 4096;

/** Mono sound, for a display. */
export interface SoundGlimpse {
  readonly samples: Float32Array;
  readonly sampleRate: number;
}

/** Copies of the entries that are in the sink, so that they can be taken back from it, or looked at. */
export class UnheardSound {
  private entries: AudioEntry[] = [];

  get first(): AudioEntry | undefined {
    return this.entries[0];
  }

  add(entry: AudioEntry): void {
    this.entries.push({ ...entry, samples: entry.samples.slice(), release: () => undefined });
    if (this.entries.length > MAX_ENTRIES) this.entries.shift();
  }

  forgetUntil(heardUs: number): void {
    while (this.first && entryEndUs(this.first) <= heardUs) this.entries.shift();
  }

  takeAll(): AudioEntry[] {
    return this.entries.splice(0);
  }

  /** So many frames from `timeUs` on, mixed down, with silence where there are too few. */
  glimpse(timeUs: number, frames: number): SoundGlimpse | undefined {
    if (!this.first) return undefined;
    const { sampleRate } = this.first.format;
    const mono = new Float32Array(frames);
    let filled = 0;
    for (const { samples, format, timeUs: entryUs } of this.entries) {
      const { channelCount } = format;
      let at = filled > 0 ? 0 : Math.max(0, usToTicks(timeUs - entryUs, sampleRate)) * channelCount;
      for (; at < samples.length && filled < frames; filled++) {
        for (const end = at + channelCount; at < end; at++) mono[filled]! += samples[at]! / channelCount;
      }
    }
    return { samples: mono, sampleRate };
  }
}

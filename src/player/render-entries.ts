import { ticksToUs, usToTicks } from '../foundation/time.js';
import type { PcmFormat } from '../media/decoded-format.js';
import type { FrameOutcome } from '../media/surface.js';
import type { StillSource } from './still-picture.js';

/** Decoded sound on its way to the sink. `samples` is valid until `release`, which is called exactly once. */
export interface AudioEntry {
  readonly kind: 'audio';
  readonly timeUs: number;
  readonly format: PcmFormat;
  readonly samples: Float32Array;
  release(): void;
}

export function entryEndUs({ timeUs, samples, format }: AudioEntry): number {
  return timeUs + ticksToUs(samples.length / format.channelCount, format.sampleRate);
}

/** What is left of an entry from `timeUs` on. */
export function entryFrom(entry: AudioEntry, timeUs: number): AudioEntry {
  const { sampleRate, channelCount } = entry.format;
  const frames = Math.max(0, usToTicks(timeUs - entry.timeUs, sampleRate));
  const samples = entry.samples.subarray(frames * channelCount);
  return { ...entry, samples, timeUs: entry.timeUs + ticksToUs(frames, sampleRate) };
}

/** What stays known of a picture after its buffer has been given back. */
export interface ShownPicture {
  readonly timeUs: number;
  /** That of the picture that was decoded before it, if one was since the last seek. */
  readonly previousUs: number | undefined;
  /** Undefined where its packets were too large to keep. */
  readonly stillSource: (() => StillSource) | undefined;
}

/** A decoded picture on its way to the Surface. Exactly one of `render` and `release` is called. */
export interface VideoEntry extends ShownPicture {
  readonly kind: 'video';
  render(): Promise<FrameOutcome>;
  release(): void;
}

export type RenderEntry = AudioEntry | VideoEntry;

/** One track's entries in the Renderer. */
export class EntryQueue<Entry extends RenderEntry> {
  readonly entries: Entry[] = [];
  /** `gap`: the source has nothing for this track for a long way ahead, though more may come. */
  supply: 'flowing' | 'gap' | 'ended' = 'flowing';

  get head(): Entry | undefined {
    return this.entries[0];
  }

  /** Whether there is nothing more to wait for before playback can begin. */
  get primed(): boolean {
    return this.entries.length > 0 || this.supply !== 'flowing';
  }

  get exhausted(): boolean {
    return this.entries.length === 0 && this.supply === 'ended';
  }

  push(entry: Entry): void {
    this.entries.push(entry);
    this.supply = 'flowing';
  }

  flush(): void {
    for (const entry of this.entries.splice(0)) entry.release();
    this.supply = 'flowing';
  }
}

import { ticksToUs, usToTicks } from '../../foundation/time.js';
import type { AudioFormat } from '../../media/media-format.js';
import type { MediaSample, TrackSegment } from '../../media/media-sample.js';
import { audioPrerollUs } from '../audio-preroll.js';
import { framesOf, type Block } from './block.js';
import { nsToUs } from './nanoseconds.js';
import { findPacketLayout, type PacketLayout } from './packet-layout.js';
import { createPacketTimer, type PacketTimer } from './packet-timer.js';
import type { TrackEntry } from './track-entry.js';

/** The times of a block and of its track's first may each have been rounded or truncated to a tick. */
const ROUNDING_TICKS = 2;

/**
 * Turns the blocks of an audio track into samples. A block's time is rounded, as a rule to a millisecond, so packets are
 * counted instead. After a seek or a gap the count starts again from the nearest point of the grid that the codec sets.
 */
export class AudioTrackReader {
  /** Undefined if its first block lies far into the file. */
  readonly startUs: number | undefined;
  /** How far before a time decoding has to start. */
  readonly seekPreRollUs: number;
  /** A packet's time depends on the packet before it. */
  readonly needsHistory: boolean;
  private timer: PacketTimer;
  private readonly firstSegment: TrackSegment;
  private segment: TrackSegment;
  private readonly delayFrames: number;
  private readonly toleranceFrames: number;
  private readonly grid: PacketLayout['grid'];
  private readonly statesEnds: boolean;
  /** Of the last block. NaN at the start and after a seek. */
  private endFrame = NaN;

  constructor(
    readonly entry: TrackEntry,
    private readonly trackIndex: number,
    private readonly format: AudioFormat,
    firstBlocks: readonly Block[],
    tickNs: number,
  ) {
    const timer = createPacketTimer(format, entry.defaultDurationNs);
    this.timer = createPacketTimer(format, entry.defaultDurationNs);
    this.needsHistory = timer.primingFrames !== undefined;
    this.seekPreRollUs = audioPrerollUs(format) + nsToUs(entry.seekPreRollNs) + this.toUs(timer.primingFrames ?? 0);
    this.delayFrames = this.toFrames(entry.codecDelayNs) || (timer.preSkipFrames ?? 0);
    this.toleranceFrames = this.toFrames(ROUNDING_TICKS * tickNs);

    const [first] = firstBlocks;
    const opening = firstBlocks.map((block) => {
      const phaseFrames = timer.phaseFrames?.() ?? 0;
      const durations = framesOf(block, entry.encoding).map((packet) => timer.measure(packet));
      return { statedFrame: this.toFrames(block.timeNs), phaseFrames, durations };
    });
    const layout = findPacketLayout(opening, timer, this.toleranceFrames);
    this.grid = layout?.grid;
    this.statesEnds = layout?.statesEnds ?? false;
    let startFrame = 0;
    if (first && layout) {
      const wantedFrame = this.toFrames(first.timeNs + Math.max(0, -first.discardPaddingNs));
      startFrame = Math.max(wantedFrame, layout.soundFrame - this.delayFrames);
      this.startUs = this.toUs(startFrame);
    }
    const isCut = this.delayFrames > 0 || (first?.discardPaddingNs ?? 0) < 0;
    this.segment = this.firstSegment = { format, startUs: isCut ? this.toUs(startFrame) : -Infinity, endUs: Infinity };
  }

  /** Forgets the blocks so far. `history` is the block before the next, if `needsHistory`. */
  restart(history?: Block): void {
    this.timer = createPacketTimer(this.format, this.entry.defaultDurationNs);
    this.segment = this.firstSegment;
    this.endFrame = NaN;
    if (history) for (const packet of framesOf(history, this.entry.encoding)) this.timer.measure(packet);
  }

  /** The block time at which sound for a time on the timeline is stored. */
  storedTimeUs(timeUs: number): number {
    return timeUs + this.toUs(this.delayFrames - this.toleranceFrames);
  }

  /** Takes blocks in order, as `samples` does. */
  endUs(block: Block): number {
    this.samples(block);
    return this.toUs(this.endFrame - Math.max(0, this.toFrames(block.discardPaddingNs)));
  }

  samples(block: Block): MediaSample[] {
    const { trackIndex, segment, timer } = this;
    const packets = framesOf(block, this.entry.encoding);
    const phaseFrames = timer.phaseFrames?.() ?? 0;
    const sharedFrames = this.toFrames((block.durationNs ?? 0) / Math.max(1, packets.length));
    const durations = packets.map((packet) => timer.measure(packet) || sharedFrames);
    const statedFrame = this.toFrames(block.timeNs) - (this.statesEnds ? (durations[0] ?? 0) : 0);
    let frame = this.exactFrame(statedFrame, phaseFrames) - this.delayFrames;
    this.endFrame = durations.reduce((sum, frames) => sum + frames, frame);
    const padding = Math.max(0, this.toFrames(block.discardPaddingNs));
    // Padding ends a segment. Sound after it comes from another encoding that was joined on.
    if (padding > 0) this.segment = { format: this.format, startUs: -Infinity, endUs: Infinity };
    let isMarked = padding === 0;
    return packets.map((data, index) => {
      const sample = { kind: 'sample', trackIndex, segment, data, timeUs: this.toUs(frame), isSync: true } as const;
      frame += durations[index]!;
      if (isMarked || frame <= this.endFrame - padding) return sample;
      isMarked = true;
      return { ...sample, paddingFrames: padding };
    });
  }

  private exactFrame(statedFrame: number, phaseFrames: number): number {
    const isNear = (frame: number): boolean => Math.abs(frame - statedFrame) <= this.toleranceFrames;
    const countedFrame = this.endFrame + this.delayFrames;
    if (isNear(countedFrame)) return countedFrame;
    if (!this.grid) return statedFrame;
    const { stepFrames } = this.grid;
    const originFrame = this.grid.originFrame + phaseFrames;
    const nearest = originFrame + Math.round((statedFrame - originFrame) / stepFrames) * stepFrames;
    return isNear(nearest) ? nearest : statedFrame;
  }

  private toFrames(timeNs: number): number {
    return usToTicks(nsToUs(timeNs), this.format.sampleRate);
  }

  private toUs(frames: number): number {
    return ticksToUs(frames, this.format.sampleRate);
  }
}

import { MediaError } from '../../foundation/errors.js';
import { ticksToUs, usToTicks } from '../../foundation/time.js';
import { MAX_SAMPLE_BYTES } from '../../media/media-sample.js';
import { XiphMetadata } from '../xiph/xiph-metadata.js';
import type { OggCodec, OggMapping } from './ogg-codecs.js';
import type { OggPage } from './ogg-page.js';
import { PacketAssembler } from './packet-assembler.js';

const MAX_HEADER_PACKETS = 1024;
/** Some 30 years. A granule position beyond it is ignored, and packets are timed by counting. */
const MAX_SECONDS = 1e9;
/** Some muxers write positions that are rounded, or a Vorbis packet behind. Within that, counting is believed. */
const GRANULE_SLACK_US = 10_000;

export interface TimedPacket {
  readonly data: Uint8Array;
  /** Where its sound starts, as a granule position. */
  readonly startFrame: number;
  readonly paddingFrames?: number;
}

/** One logical stream of Vorbis, Opus or FLAC: turns its pages into a codec's description, and then into timed packets. */
export class AudioStream {
  readonly metadata = new XiphMetadata();
  /** Set when the first packet of sound has been read. */
  codec: OggCodec | undefined;
  /** The granule position of the first sound that is presented. Set with `codec`. */
  startFrame = 0;
  /** The granule position at the end of the packets given so far. Undefined before the first, and after `jump`. */
  endFrame: number | undefined;
  hasEnded = false;
  private readonly headers: [Uint8Array, ...Uint8Array[]];
  private headerBytes = 0;
  private assembler = new PacketAssembler();
  private previousGranule: number | undefined;
  private hasJumped = false;

  constructor(
    readonly serial: number,
    private readonly mapping: OggMapping,
    firstPacket: Uint8Array,
  ) {
    this.headers = [firstPacket];
  }

  /** The page's granule position, if it is one of this stream's pages of sound and has a credible one. */
  granuleOf({ serial, granule }: OggPage): number | undefined {
    const limit = MAX_SECONDS * (this.codec?.format.sampleRate ?? 0);
    return serial === this.serial && granule !== undefined && granule < limit ? granule : undefined;
  }

  /** The time of a granule position. */
  timeUs(granule: number): number {
    const { preSkipFrames, format } = this.describe();
    return ticksToUs(granule - preSkipFrames, format.sampleRate);
  }

  /** Prepares for pages from elsewhere. The first with a granule position then only sets the time. */
  jump(): void {
    this.assembler = new PacketAssembler();
    this.endFrame = undefined;
    this.hasEnded = false;
    this.hasJumped = true;
  }

  add(page: OggPage, onLostPages: () => void): TimedPacket[] {
    const all = this.assembler.add(page).filter((packet) => packet.length > 0);
    // A radio server sends the headers and then joins the stream wherever it is: that gap is no loss.
    const lostPages = this.assembler.lostPages && this.codec !== undefined;
    if (lostPages) onLostPages();
    this.hasEnded = page.isLast;
    const packets = all.filter((packet) => !this.mapping.isHeader(packet));
    const isStart = !this.codec;
    if (isStart) this.keepHeaders(all.filter((packet) => this.mapping.isHeader(packet)));
    if (isStart && packets.length === 0) return [];
    const codec = this.describe();
    const durations = packets.map((packet) => codec.packetFrames(packet));
    const granule = this.granuleOf(page);
    const { previousGranule } = this;
    if (packets.length > 0 || this.hasJumped) this.previousGranule = granule;
    if (this.hasJumped) {
      this.endFrame = granule;
      this.hasJumped = granule === undefined;
      return [];
    }
    if (packets.length === 0) return [];

    const totalFrames = durations.reduce((sum, frames) => sum + frames);
    const silentFrames = isStart && codec.primingFrames > 0 ? durations[0]! : 0;
    const countedFrame = this.endFrame ?? -silentFrames;
    // On the last page alone, a position that falls short of the packets cuts their end instead of moving their start.
    const shortfall = (previousGranule ?? countedFrame) + totalFrames - (granule ?? Infinity);
    const paddingFrames = page.isLast && !lostPages ? Math.min(totalFrames, Math.max(0, shortfall)) : 0;
    const statedFrame = granule === undefined ? countedFrame : granule + paddingFrames - totalFrames;
    const slackFrames = Math.max(codec.primingFrames, usToTicks(GRANULE_SLACK_US, codec.format.sampleRate));
    const runsOn = !isStart && !lostPages && Math.abs(statedFrame - countedFrame) <= slackFrames;
    let frame = runsOn ? countedFrame : statedFrame;
    if (isStart) {
      this.startFrame = codec.preSkipFrames > 0 ? frame + codec.preSkipFrames : Math.max(0, frame + silentFrames);
    }
    const endFrame = (this.endFrame = frame + totalFrames - paddingFrames);
    return packets.map((data, index) => {
      const startFrame = frame;
      frame += durations[index]!;
      return startFrame <= endFrame && frame > endFrame ? { data, startFrame, paddingFrames } : { data, startFrame };
    });
  }

  /** Reads the headers gathered so far, unless that has been done. */
  describe(): OggCodec {
    return (this.codec ??= this.mapping.readHeaders(this.headers, this.metadata));
  }

  private keepHeaders(packets: readonly Uint8Array[]): void {
    for (const packet of packets) {
      this.headerBytes += packet.length;
      if (this.headers.push(packet) > MAX_HEADER_PACKETS || this.headerBytes > MAX_SAMPLE_BYTES) {
        throw new MediaError('limit', 'its headers are too many or too large');
      }
    }
  }
}

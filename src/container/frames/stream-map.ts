import type { SeekHint } from './frame-syntax.js';
import { StreamPart } from './stream-part.js';
import { startUsOf, type Cursor, type StreamWalker } from './stream-walker.js';

/** A local stream up to this size is counted when it opens, unless it states its length. */
const MAX_COUNTED_BYTES = 16 * 1024 * 1024;
const LOCAL_PROBES = 32;
const PROBE_BYTES = 192 * 1024;
/** A summary still describes a stream whose size differs from the stated one by tags of up to this share. */
const REMOTE_SIZE_TOLERANCE = 0.05;
/** Writers disagree on whether the summary's own packet and an ID3v1 tag count. */
const SIZE_TOLERANCE_BYTES = 2048;

/** Relates bytes to times without reading the whole stream: by the encoder's summary, or else by its average rate. */
export class StreamMap {
  private constructor(
    private readonly walker: StreamWalker,
    /** In rising order, from the start of the stream to its end. */
    private readonly hints: readonly SeekHint[],
  ) {}

  /** Undefined where neither a summary nor the size tells how long the stream is. */
  static async survey(walker: StreamWalker, isRemote: boolean): Promise<StreamMap | undefined> {
    const { first, scanner } = walker;
    const isLocal = !isRemote && scanner.reader.source.seekable;
    const sizeBytes = scanner.end - first.position;
    const { codedFrames, sizeBytes: statedBytes = sizeBytes, seekHints = [] } = first.part.summary;
    const mapOf = (frame: number, offsetBytes: number, between: readonly SeekHint[] = []): StreamMap =>
      new StreamMap(walker, [{ frame: 0, offsetBytes: 0 }, ...between, { frame, offsetBytes }]);
    const toleranceBytes = SIZE_TOLERANCE_BYTES + (isLocal ? 0 : REMOTE_SIZE_TOLERANCE * sizeBytes);
    const canMeasure = scanner.reader.source.sizeBytes !== undefined;
    if (codedFrames && (!canMeasure || Math.abs(statedBytes - sizeBytes) <= toleranceBytes))
      return mapOf(codedFrames, statedBytes, seekHints);
    if (!canMeasure) return undefined;

    const countsAll = isLocal && sizeBytes <= MAX_COUNTED_BYTES;
    const probes = isLocal && !countsAll ? LOCAL_PROBES : 1;
    let [probedUs, probedBytes] = [0, 0];
    for (let probe = 0; probe < probes; probe++) {
      const from = probe === 0 ? first : await jump(walker, Math.floor((sizeBytes * probe) / probes), () => 0);
      if (!from) {
        probedBytes += PROBE_BYTES;
        continue;
      }
      const last = await walker.walk(from, ({ position }) => !countsAll && position > from.position + PROBE_BYTES);
      probedUs += last.part.timeUs(last.frame + last.header.frames) - startUsOf(from);
      probedBytes += last.position + last.header.sizeBytes - from.position;
    }
    return mapOf(first.part.frameAt(startUsOf(first) + (probedUs * sizeBytes) / probedBytes), sizeBytes);
  }

  get endUs(): number {
    const { part } = this.walker.first;
    const { frame } = this.hints.at(-1)!;
    return frame === part.summary.codedFrames ? part.endUs(frame) : part.timeUs(frame);
  }

  /** Counted from the first packet. */
  offsetAt(timeUs: number): number {
    return Math.floor(this.interpolate('frame', 'offsetBytes', this.walker.first.part.frameAt(timeUs)));
  }

  /** The first packet from an offset on, with an estimated time. */
  cursorAt(offsetBytes: number): Promise<Cursor | undefined> {
    return jump(this.walker, offsetBytes, (foundBytes) => this.interpolate('offsetBytes', 'frame', foundBytes));
  }

  private interpolate(from: keyof SeekHint, to: keyof SeekHint, value: number): number {
    const index = this.hints.findIndex((hint) => hint[from] > value);
    if (index <= 0) return this.hints.at(index)![to];
    const [low, high] = [this.hints[index - 1]!, this.hints[index]!];
    return low[to] + ((value - low[from]) * (high[to] - low[to])) / (high[from] - low[from]);
  }
}

async function jump(
  { first, scanner }: StreamWalker,
  offsetBytes: number,
  frameAtOffset: (offsetBytes: number) => number,
): Promise<Cursor | undefined> {
  const from = first.position + offsetBytes;
  const packet = await scanner.find(from, from + PROBE_BYTES);
  if (!packet) return undefined;
  const { header, position } = packet;
  // On a whole packet, which at a constant bit rate is the right one.
  const frame = Math.round(frameAtOffset(position - first.position) / first.header.frames) * first.header.frames;
  if (header.formatKey === first.header.formatKey)
    return { ...packet, part: first.part.withOpenEnd(), frame, index: undefined };
  const format = scanner.syntax.describe(header, await scanner.reader.read(position, header.sizeBytes));
  return { ...packet, part: new StreamPart(format, first.part.timeUs(frame)), frame: 0, index: undefined };
}

import { MAX_U32, u32, type ByteParts } from '../../foundation/byte-parts.js';
import { fullBox } from './box-builder.js';
import type { IndexedSample } from './sample-list.js';
import { RunList, WordList } from './word-list.js';

/** The most that a sample adds to stsz, stts, ctts and stss, and a chunk to stsc and co64. */
export const TableBytes = { SAMPLE: 24, CHUNK: 20 } as const;

/** A sample whose position in the file is known. */
export type PlacedSample = Omit<IndexedSample, 'nextIndex'>;

/** Collects the sample tables of one track: four bytes a sample, and more only for what varies. */
export class TableBuilder {
  /** The end of the sample that is presented last. */
  presentationEnd = -Infinity;
  first: PlacedSample | undefined;
  last: PlacedSample | undefined;
  private lastPresentationTime = -Infinity;
  private readonly sizes = new WordList();
  private hasOneSize = true;
  /** Of all samples but the last. */
  private readonly durations = new RunList();
  private readonly offsets = new RunList();
  private offsetRange = { min: 0, max: 0 };
  /** Undefined while every sample is a sync sample. */
  private syncNumbers: WordList | undefined;
  private readonly chunkPositions: number[] = [];
  private readonly chunkRuns = new WordList();
  private chunkLength = 0;
  private lastChunkRun = { length: 0, description: 0 };

  constructor(private readonly isSound: boolean) {}

  get sampleCount(): number {
    return this.sizes.length;
  }

  /** The most that the rows of its tables take. */
  get sizeBytes(): number {
    const words = this.sizes.length + (this.syncNumbers?.length ?? 0) + this.chunkRuns.length;
    return 4 * words + 8 * (this.durations.rows + this.offsets.rows + this.chunkPositions.length) + TableBytes.CHUNK;
  }

  /** In decoding order. A sample lasts until the next is decoded, whatever its own duration says. */
  add(sample: PlacedSample): void {
    const { last } = this;
    const { position, sizeBytes, decodeTime, presentationTime } = sample;
    if (last) this.durations.push(decodeTime - last.decodeTime);
    if (!last || position !== last.position + last.sizeBytes || sample.description !== last.description) {
      this.closeChunk();
      this.chunkPositions.push(position);
    }
    this.chunkLength++;
    if (!sample.isSync && !this.syncNumbers) {
      this.syncNumbers = new WordList();
      for (let number = 1; number <= this.sampleCount; number++) this.syncNumbers.push(number);
    }
    this.sizes.push(sizeBytes);
    if (sample.isSync) this.syncNumbers?.push(this.sampleCount);
    this.hasOneSize &&= sizeBytes === (last ?? sample).sizeBytes;
    const offset = presentationTime - decodeTime;
    this.offsets.push(offset);
    this.offsetRange.min = Math.min(this.offsetRange.min, offset);
    this.offsetRange.max = Math.max(this.offsetRange.max, offset);
    if (presentationTime >= this.lastPresentationTime) {
      this.lastPresentationTime = presentationTime;
      this.presentationEnd = presentationTime + sample.duration;
    }
    this.first ??= sample;
    this.last = sample;
  }

  /** Call it once, with a sample added. `mediaEnd` is where the presentation ends, counted from the first sample. */
  build({ mediaEnd }: { readonly mediaEnd: number }): { boxes: ByteParts; mediaDuration: number } {
    const [first, last] = [this.first!, this.last!];
    const lastStart = last.decodeTime - first.decodeTime;
    // The last packet of sound leaves out its padding. The last picture makes the track as long as its presentation.
    const end = this.isSound ? mediaEnd : this.presentationEnd - first.presentationTime;
    const lastDuration = end > lastStart ? end - lastStart : last.duration;
    this.durations.push(lastDuration);
    this.closeChunk();
    const { sizes, syncNumbers, chunkRuns, offsetRange } = this;
    const boxes = [
      fullBox('stts', 0, 0, this.durations.parts()),
      offsetRange.min < offsetRange.max ? fullBox('ctts', Number(offsetRange.min < 0), 0, this.offsets.parts()) : [],
      syncNumbers ? fullBox('stss', 0, 0, u32(syncNumbers.length), syncNumbers.parts()) : [],
      fullBox('stsc', 0, 0, u32(chunkRuns.length / 3), chunkRuns.parts()),
      this.hasOneSize && last.sizeBytes > 0
        ? fullBox('stsz', 0, 0, u32(last.sizeBytes), u32(sizes.length))
        : fullBox('stsz', 0, 0, u32(0), u32(sizes.length), sizes.parts()),
      this.buildChunkOffsets(),
    ];
    return { boxes: boxes.flat(), mediaDuration: lastStart + lastDuration };
  }

  private closeChunk(): void {
    if (!this.last) return;
    const run = { length: this.chunkLength, description: this.last.description };
    if (run.length !== this.lastChunkRun.length || run.description !== this.lastChunkRun.description) {
      for (const word of [this.chunkPositions.length, run.length, run.description + 1]) this.chunkRuns.push(word);
    }
    this.lastChunkRun = run;
    this.chunkLength = 0;
  }

  private buildChunkOffsets(): ByteParts {
    const isLarge = this.chunkPositions.some((position) => position > MAX_U32);
    const words = new WordList();
    for (const position of this.chunkPositions) {
      if (isLarge) words.push(Math.floor(position / 2 ** 32));
      words.push(position);
    }
    return fullBox(isLarge ? 'co64' : 'stco', 0, 0, u32(this.chunkPositions.length), words.parts());
  }
}

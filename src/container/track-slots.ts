import { totalBytes, type ByteParts } from '../foundation/byte-parts.js';
import { MediaError } from '../foundation/errors.js';
import type { MediaFormat } from '../media/media-format.js';
import type { RecordingFile } from './recording-file.js';

/** A slot starts at a multiple of this, so that the bytes which reveal it lie in one sector. No padding's header is longer. */
const ALIGNMENT_BYTES = 16;
/** For a track's description, with any configuration that only its first sample brings. */
const SLOT_BYTES = 1536;

/**
 * Padding in a file's header that becomes a track's description when the track begins. Only its first sample tells its
 * delay and, for some codecs, its configuration; and a track that never begins then leaves no trace.
 */
export class TrackSlots {
  private readonly slots: { readonly position: number; readonly sizeBytes: number }[] = [];

  constructor(
    private readonly file: RecordingFile,
    private readonly formats: readonly MediaFormat[],
    private readonly padding: (sizeBytes: number) => ByteParts,
  ) {}

  /** The padding to write at `position`. */
  reserve(position: number): ByteParts {
    const align = (count: number): number => Math.ceil(count / ALIGNMENT_BYTES) * ALIGNMENT_BYTES;
    let next = align(position + ALIGNMENT_BYTES);
    const lead = this.padding(next - position);
    for (const { codecConfig } of this.formats) {
      const sizeBytes = align(SLOT_BYTES + (codecConfig?.length ?? 0));
      this.slots.push({ position: next, sizeBytes });
      next += sizeBytes;
    }
    return [...lead, ...this.slots.flatMap(({ sizeBytes }) => this.padding(sizeBytes))];
  }

  async fill(trackIndex: number, description: ByteParts): Promise<void> {
    const { position, sizeBytes } = this.slots[trackIndex]!;
    const spareBytes = sizeBytes - totalBytes(description);
    if (spareBytes < ALIGNMENT_BYTES) throw new MediaError('limit', "a track's codec configuration is too large");
    await this.file.fillPadding(position, [...description, ...this.padding(spareBytes)], ALIGNMENT_BYTES);
  }
}

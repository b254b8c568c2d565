import type { MediaSource, RawBuffer } from './media-source.js';

/** Reads a source one buffer ahead of the encoder. Any backlog stays in the source, which knows what to drop. */
export class Puller {
  /** Undefined while a read is under way. */
  next: RawBuffer | 'end' | undefined;

  constructor(
    private readonly source: MediaSource,
    private readonly onPulled: () => void,
  ) {}

  /** Forgets `next`, and reads another. */
  pull(): void {
    this.next = undefined;
    void this.source.read().then((buffer) => {
      this.next = buffer ?? 'end';
      this.onPulled();
    });
  }
}

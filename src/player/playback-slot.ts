import { MediaError } from '../foundation/errors.js';
import type { Playback } from './open-playback.js';

/** A player's one open input. An earlier one, even if it was still opening, is closed before the next begins. */
export class PlaybackSlot {
  current: Playback | undefined;
  /** Settles when every earlier input, opened or not, has been closed. */
  private closing: Promise<unknown> = Promise.resolve();
  private tenancy = new AbortController();

  /** Aborted by the next `clear`, after which what was opened under it must not be heard from. */
  get signal(): AbortSignal {
    return this.tenancy.signal;
  }

  /** Settles as `open` does. By then its playback is `current`, unless `clear` came first. */
  async fill(open: () => Promise<Playback>): Promise<void> {
    const { signal } = this;
    const opening = this.closing.then(open);
    this.closing = opening.then(
      (playback) => (signal.aborted ? playback.close() : void (this.current = playback)),
      () => undefined,
    );
    await opening;
  }

  /** Resolves once everything is closed. */
  async clear(): Promise<void> {
    this.tenancy.abort(new MediaError('invalid-operation', 'MediaPlayer was reset while it was preparing'));
    this.tenancy = new AbortController();
    this.closing = Promise.all([this.closing, this.current?.close()]);
    this.current = undefined;
    await this.closing;
  }
}

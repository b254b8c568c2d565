// How the soft codecs turn a stream or a packet down.
import { MediaError } from '../../src/foundation/errors.js';

/** A damaged packet is concealed, and a damaged configuration refused. */
export const damaged = (cause: string): MediaError => new MediaError('malformed', cause);

export const isDamage = (error: unknown): error is MediaError =>
  error instanceof MediaError && error.kind === 'malformed';

/** These two give the stream to the next component. */
export const unsupported = (feature: string): MediaError =>
  new MediaError('unsupported', `it does not decode ${feature}`);

export const nothingDecoded = (cause: string): MediaError =>
  new MediaError('codec', `nothing in the stream could be decoded: ${cause}`);

import { chooseDecoders } from '../codec/list/choose-components.js';
import { MediaCodec } from '../codec/media-codec.js';
import { MediaError, toMediaError } from '../foundation/errors.js';
import type { MediaFormat } from '../media/media-format.js';
import { isUnknownType } from '../media/mime.js';
import type { Surface } from '../media/surface.js';
import type { CodecChoiceContext } from './player-context.js';

/**
 * Gives a configured MediaCodec on the first candidate that can be allocated and configured.
 * `failed` holds the components to pass over, each with its reason. A rejection gives the best candidate's reason.
 */
export async function configureFirstCandidate(
  { environment, codecList, preferences }: CodecChoiceContext,
  format: MediaFormat,
  surface: Surface | undefined,
  failed: ReadonlyMap<string, MediaError>,
  onPassedOver?: (name: string, reason: string) => void,
): Promise<MediaCodec> {
  if (format.encrypted) throw new MediaError('encrypted', 'it is encrypted, and acodec plays no DRM');
  if (isUnknownType(format.mime)) {
    throw new MediaError('unsupported', 'acodec does not know this codec');
  }
  const note = (text: string): void =>
    environment.tracer?.({ layer: 'NuPlayer', id: format.kind, event: 'note', text });
  const passOver = (name: string, reason: string): void => {
    note(`${name} ${reason}`);
    onPassedOver?.(name, reason);
  };
  const { candidates, rejected } = chooseDecoders(codecList, environment.master, format, preferences);
  for (const { name, reason } of rejected) passOver(name, reason);
  let firstError: MediaError | undefined;
  for (const { name } of candidates) {
    firstError ??= failed.get(name);
    if (failed.has(name)) continue;
    let codec: MediaCodec | undefined;
    try {
      codec = await MediaCodec.createByComponentName(name, environment);
      await codec.configure(format, surface);
      note(`${format.mime} goes to ${name} (${codec.backend})`);
      return codec;
    } catch (thrown) {
      await codec?.release();
      const error = toMediaError(thrown);
      passOver(name, `gives way: ${error.message}`);
      // A missing program is the same remedy for every component, so it needs no name, and it says more than a refusal.
      if (error.kind === 'unavailable' && (!firstError || firstError.kind === 'unsupported')) firstError = error;
      firstError ??= new MediaError(error.kind, `${name}: ${error.message}`);
    }
  }
  const [firstRejected] = rejected;
  const reason = firstRejected ? `${firstRejected.name} ${firstRejected.reason}` : `${codecList.path} lists no decoder`;
  throw firstError ?? new MediaError('unsupported', reason);
}

import { chooseDecoders } from '../codec/list/choose-components.js';
import { MediaCodec } from '../codec/media-codec.js';
import { MediaError, toMediaError, withContext } from '../foundation/errors.js';
import type { MediaFormat } from '../media/media-format.js';
import { isUnknownType } from '../media/mime.js';
import type { Surface } from '../media/surface.js';
import type { CodecChoiceContext } from './player-context.js';

/**
 * Gives a configured MediaCodec on the first candidate that can be allocated and configured.
 * `failed` holds the components to pass over, each with its reason.
 */
export async function configureFirstCandidate(
  { environment, codecList, preferences }: CodecChoiceContext,
  format: MediaFormat,
  surface?: Surface,
  failed: ReadonlyMap<string, MediaError> = new Map(),
  onPassedOver?: (name: string, reason: string) => void,
): Promise<MediaCodec> {
  if (format.encrypted) throw new MediaError('encrypted', 'it is encrypted, and acodec plays no DRM');
  if (format.isEmpty)
    throw new MediaError('malformed', 'it is announced, but nothing usable of it comes near the start');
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
  const errors: MediaError[] = [];
  for (const { name } of candidates) {
    const failure = failed.get(name);
    if (failure) {
      errors.push(failure);
      continue;
    }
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
      // A missing program is the same remedy for every component, so it needs no name.
      errors.push(error.kind === 'unavailable' ? error : withContext(name, error));
    }
  }
  const reasons = rejected.map(({ name, reason }) => `${name} ${reason}`);
  if (errors.length === 0) throw new MediaError('unsupported', reasons[0] ?? `${codecList.path} lists no decoder`);
  throw explainFailure(errors, rejected[0] && environment.master.kindOf(rejected[0].name) ? reasons[0] : undefined);
}

/** A fault speaks for itself. Otherwise it takes both halves: what one component lacks, and why another is not there. */
function explainFailure(errors: readonly MediaError[], nearestMiss: string | undefined): MediaError {
  const fault = errors.find(({ kind }) => kind !== 'unsupported' && kind !== 'unavailable');
  if (fault) return fault;
  const lack = errors.find(({ kind }) => kind === 'unsupported');
  const absence = errors.find(({ kind }) => kind === 'unavailable');
  const halves = [lack?.message ?? nearestMiss, absence?.message ?? nearestMiss];
  return new MediaError(absence?.kind ?? 'unsupported', halves.filter(Boolean).join('; '));
}

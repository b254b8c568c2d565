import { chooseComponents } from '../codec/list/choose-components.js';
import { MediaCodec } from '../codec/media-codec.js';
import { MediaError, toMediaError } from '../foundation/errors.js';
import type { MediaFormat } from '../media/media-format.js';
import type { RecorderContext } from './recording-plan.js';

/** Gives the first encoder that can be configured to make `format`. A rejection gives the best candidate's reason. */
export async function configureFirstEncoder(
  { environment, codecList, preferences = {} }: RecorderContext,
  format: MediaFormat,
  note: (text: string) => void,
): Promise<MediaCodec> {
  const { candidates, rejected } = chooseComponents('encoder', codecList, environment.master, format, preferences);
  const refusals = rejected.map(({ name, reason }) => `${name} ${reason}`);
  refusals.forEach(note);
  let firstError: MediaError | undefined;
  for (const { name } of candidates) {
    let codec: MediaCodec | undefined;
    try {
      codec = await MediaCodec.createByComponentName(name, environment);
      await codec.configureEncoder(format);
      note(`${format.mime} comes from ${name} (${codec.backend})`);
      return codec;
    } catch (thrown) {
      await codec?.release();
      const error = toMediaError(thrown);
      note(`${name} gives way: ${error.message}`);
      firstError ??= error;
    }
  }
  throw (
    firstError ?? new MediaError('unsupported', refusals[0] ?? `${codecList.path} lists no encoder for ${format.mime}`)
  );
}

import type { MediaCodecInfo } from '../codec/list/media-codec-list.js';
import { systemClock as clock } from '../foundation/clock.js';
import { MediaError } from '../foundation/errors.js';
import type { CodecChoiceContext } from '../player/player-context.js';
import { MediaCodecList } from './media-codec-list.js';
import type { WarningOptions } from './warnings.js';

/** What steers the choice of components, as the command's flags do. */
export interface CodecOptions extends WarningOptions {
  /** The default is `MediaCodecList.load()`. */
  readonly codecList?: MediaCodecList;
  /** Components to force, each for the types that it serves. */
  readonly codecs?: readonly string[];
  readonly prefer?: 'soft' | 'ffmpeg';
  /** Never start ffmpeg. */
  readonly softOnly?: boolean;
}

/** @internal */
export async function codecContext(options: CodecOptions): Promise<CodecChoiceContext> {
  const { codecs: forced = [], prefer, softOnly } = options;
  const { declared, master } = options.codecList ?? (await MediaCodecList.load(undefined, options));
  const context = { environment: { clock, master }, codecList: declared, preferences: { forced, prefer, softOnly } };
  for (const name of forced) codecNamed(context, name);
  return context;
}

/**
 * The entry of the list with this name or alias. Throws if there is none.
 * @internal
 */
export function codecNamed({ codecList }: CodecChoiceContext, name: string): MediaCodecInfo {
  const codec = codecList.find(name);
  if (!codec) throw new MediaError('unavailable', `${name} is not a component of ${codecList.path}`);
  return codec;
}

import type { MediaCodecInfo, MediaCodecList } from '../codec/list/media-codec-list.js';
import { UsageError, type CommonOptions } from './command.js';
import { suggestion } from './suggest.js';

/** The flags that steer the choice of components. */
export interface CodecChoiceOptions extends CommonOptions {
  readonly codec?: readonly string[];
  readonly prefer?: 'soft' | 'ffmpeg';
  readonly softOnly?: boolean;
}

export function checkForcedDecoder(name: string, codecList: MediaCodecList): void {
  const codec = codecList.find(name);
  if (codec?.encoder) throw new UsageError(`--codec ${name} is an encoder, and playing takes a decoder`);
  if (codec) return;
  const disabled = codecList.disabled.find((other) => other.name === name || other.aliases.includes(name));
  if (disabled) throw new UsageError(`--codec ${name} ${disabled.reason} in ${codecList.path}`);
  const decoders = codecList.codecs.filter(({ encoder }) => !encoder);
  throw new UsageError(`--codec ${notAComponent(name, decoders)}`);
}

/** The complaint about a name, with the nearest of `candidates` as a hint. */
export function notAComponent(name: string, candidates: readonly MediaCodecInfo[]): string {
  const names = candidates.map((codec) => codec.name);
  return `${name} is not a component; acodec list-codecs names them${suggestion(name, names)}`;
}

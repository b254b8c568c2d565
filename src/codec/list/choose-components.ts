import type { MediaFormat } from '../../media/media-format.js';
import type { OMXMaster } from '../../omx/omx-master.js';
import { servesType, type MediaCodecInfo, type MediaCodecList } from './media-codec-list.js';

export interface CodecPreferences {
  /** Each replaces the other candidates for the types that it serves. */
  readonly forced?: readonly string[];
  readonly prefer?: 'soft' | 'ffmpeg';
  readonly softOnly?: boolean;
}

export interface ComponentChoice {
  /** In the order in which to try them. */
  readonly candidates: readonly MediaCodecInfo[];
  /** Those of the right type that are left out. A reason reads on from the name. */
  readonly rejected: readonly { readonly name: string; readonly reason: string }[];
}

export function chooseDecoders(
  list: MediaCodecList,
  master: OMXMaster,
  format: MediaFormat,
  preferences: CodecPreferences,
): ComponentChoice {
  return chooseComponents('decoder', list, master, format, preferences);
}

/** Chooses by the list alone. Whether a component can run is found by trying it. */
export function chooseComponents(
  role: 'decoder' | 'encoder',
  list: MediaCodecList,
  master: OMXMaster,
  format: MediaFormat,
  { forced = [], prefer, softOnly }: CodecPreferences,
): ComponentChoice {
  const matching = list.codecs.filter((codec) => codec.encoder === (role === 'encoder') && servesType(codec, format.mime));
  const named = matching.filter(({ name }) => forced.includes(name));
  const pool = named.length > 0 ? named : matching;
  const isAllowed = ({ name }: MediaCodecInfo): boolean => !softOnly || master.kindOf(name) === 'soft';
  const preference = ({ name }: MediaCodecInfo): number => Number(master.kindOf(name) === prefer);
  return {
    candidates: pool.filter(isAllowed).sort((a, b) => (prefer ? preference(b) - preference(a) : 0)),
    rejected: pool
      .filter((codec) => !isAllowed(codec))
      .map(({ name }) => ({ name, reason: 'is ruled out by --soft-only' })),
  };
}

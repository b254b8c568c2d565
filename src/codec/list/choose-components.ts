import type { MediaFormat } from '../../media/media-format.js';
import type { OMXMaster } from '../../omx/omx-master.js';
import type { CodecDirection } from '../../omx/roles.js';
import { componentFor, componentsFor } from './android-names.js';
import { whyUnsupported } from './match-format.js';
import { capabilitiesFor, servesType, type MediaCodecInfo, type MediaCodecList } from './media-codec-list.js';

/** From this rank on, a component does less than the others, and a preference for its kind does not bring it forward. */
const LAST_RESORT_RANK = 1024;

export interface CodecPreferences {
  /** Each replaces the other candidates for the types that it serves, whatever its limits say. */
  readonly forced?: readonly string[];
  readonly prefer?: 'soft' | 'ffmpeg';
  readonly softOnly?: boolean;
}

export interface ComponentChoice {
  /** In the order in which to try them, each under the name of the component to create. */
  readonly candidates: readonly MediaCodecInfo[];
  /** Those of the right type that are left out, the nearest miss first. A reason reads on from the name. */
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

/**
 * Chooses by the list alone. Whether a component can run is found by trying it.
 * `format` is the coded side: what a decoder is given, or what an encoder is to make.
 */
export function chooseComponents(
  direction: CodecDirection,
  list: MediaCodecList,
  master: OMXMaster,
  format: MediaFormat,
  { forced = [], prefer, softOnly }: CodecPreferences,
): ComponentChoice {
  const hasRole = (codec: MediaCodecInfo): boolean =>
    (codec.encoder ? 'encoder' : 'decoder') === direction && servesType(codec, format.mime);
  const kindOf = ({ name }: { name: string }): string | undefined => master.kindOf(componentFor(name));
  const matching = list.codecs.filter(hasRole);
  const forcedCodecs = forced.flatMap((name) => [name, ...componentsFor(name).slice(1)]).map((name) => list.find(name));
  const named = matching.filter((codec) => forcedCodecs.includes(codec));
  const isForced = named.length > 0;
  const wantedFeatures = format.encrypted ? ['secure-playback'] : [];

  const whyRejected = (codec: MediaCodecInfo): string | undefined => {
    const misfit = isForced ? undefined : whyUnsupported(capabilitiesFor(codec, format.mime), format, wantedFeatures);
    if (misfit !== undefined) return misfit;
    if (kindOf(codec) === undefined) return 'is provided by no plugin';
    return softOnly && kindOf(codec) !== 'soft' ? 'is ruled out by --soft-only' : undefined;
  };

  const candidates = new Map<string, MediaCodecInfo>();
  const rejected = [];
  for (const codec of isForced ? named : matching) {
    const components = componentsFor(codec.name).map((name) => ({ ...codec, name }));
    const usable = components.filter((component) => whyRejected(component) === undefined);
    if (usable.length === 0) rejected.push({ name: codec.name, reason: whyRejected(codec)! });
    for (const component of usable) if (!candidates.has(component.name)) candidates.set(component.name, component);
  }
  if (!isForced) for (const { name, reason } of list.disabled.filter(hasRole)) rejected.push({ name, reason });
  return {
    candidates: moveToFront(
      [...candidates.values()],
      (codec) => kindOf(codec) === prefer && codec.rank < LAST_RESORT_RANK,
    ),
    rejected: moveToFront(rejected, (codec) => kindOf(codec) !== undefined),
  };
}

function moveToFront<Item>(items: readonly Item[], goesFirst: (item: Item) => boolean): Item[] {
  return items.toSorted((a, b) => Number(goesFirst(b)) - Number(goesFirst(a)));
}

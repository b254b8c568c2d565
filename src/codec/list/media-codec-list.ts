import { MediaError } from '../../foundation/errors.js';
import { packagePath } from '../../foundation/package-path.js';
import { readXml, type XmlElement } from './xml-document.js';

/** Android's rank for a vendor codec. */
const DEFAULT_RANK = 256;
const TRUE_WORDS = /^(y|yes|enabled|t|true|1)$/i;

export interface MediaCodecInfo {
  readonly name: string;
  readonly encoder: boolean;
  readonly types: readonly string[];
  /** Lower wins. */
  readonly rank: number;
}

/** The codecs that a media_codecs.xml declares. */
export class MediaCodecList {
  constructor(
    readonly path: string,
    /** In order of choice: by rank, then as written. */
    readonly codecs: readonly MediaCodecInfo[],
  ) {}

  /** A mistake in the file rejects, with its line. Elements that it does not know are ignored, as on Android. */
  static async load(path = packagePath('media_codecs.xml')): Promise<MediaCodecList> {
    const root = await readXml(path);
    if (root.name !== 'MediaCodecs' && root.name !== 'Included')
      throw mistake(root, 'the root element must be MediaCodecs');
    const codecs = root.children
      .filter(({ name }) => name === 'Decoders' || name === 'Encoders')
      .flatMap((section) =>
        section.children
          .filter(({ name, attributes }) => name === 'MediaCodec' && TRUE_WORDS.test(attributes.enabled ?? 'true'))
          .map((element) => readCodec(element, section.name === 'Encoders')),
      );
    const firstOfEach = codecs.filter((codec) => codecs.find(({ name }) => name === codec.name) === codec);
    return new MediaCodecList(
      path,
      firstOfEach.sort((a, b) => a.rank - b.rank),
    );
  }
}

export function servesType(codec: MediaCodecInfo, mime: string): boolean {
  return codec.types.some((type) => type.toLowerCase() === mime.toLowerCase());
}

function readCodec(element: XmlElement, encoder: boolean): MediaCodecInfo {
  const { name, type, rank = String(DEFAULT_RANK) } = element.attributes;
  if (!name) throw mistake(element, 'a MediaCodec needs a name');
  if (!/^\d+$/.test(rank)) throw mistake(element, `the rank "${rank}" is not a whole number`);
  const childTypes = element.children.filter((child) => child.name === 'Type').map((child) => child.attributes.name);
  const types = [type, ...childTypes].filter((candidate) => candidate !== undefined);
  return { name, encoder, types, rank: Number(rank) };
}

function mistake(element: XmlElement, message: string): MediaError {
  return new MediaError('malformed', `${element.location}: ${message}`);
}

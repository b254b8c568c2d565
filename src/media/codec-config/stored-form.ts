import { u32, type ByteParts } from '../../foundation/byte-parts.js';
import { MediaError } from '../../foundation/errors.js';
import type { MediaFormat } from '../media-format.js';
import { Mime } from '../mime.js';
import { buildAv1Record, packAv1Sample } from './av1-record.js';
import { buildAvcRecord, isAvcParameterSet } from './avc-record.js';
import { buildSoleFlacBlock } from './flac-blocks.js';
import { parseFlacStreamInfo } from './flac.js';
import { buildHevcRecord, isHevcParameterSet } from './hevc-record.js';
import { splitNalUnits } from './nal-syntax.js';
import { withOpusPreSkip } from './opus.js';
import { buildVp9Record } from './vp9-record.js';

/** Of a group of pictures and of a picture: what comes before either is MPEG-4's configuration. */
const MPEG4_PICTURE_CODES = [Uint8Array.of(0, 0, 1, 0xb3), Uint8Array.of(0, 0, 1, 0xb6)];

/** A codec's stream as MP4 and Matroska hold it. */
export interface StoredForm {
  /** As MediaFormat.codecConfig, never in Annex B form. For VP9 the fields of vpcC; for FLAC a metadata block. */
  readonly config: Uint8Array;
  /** Copies nothing. */
  readonly pack: (sample: Uint8Array) => ByteParts;
}

/** `delayFrames` of sound are to be cut from the start, which Opus states in its own header too. */
export function findStoredForm(format: MediaFormat, firstSample: Uint8Array, delayFrames: number): StoredForm {
  const { mime, codecConfig = new Uint8Array(0) } = format;
  const plain = (config: Uint8Array): StoredForm => ({ config, pack: (sample) => [sample] });
  const isAnnexB = !codecConfig[0];
  if (format.kind === 'video' && mime === Mime.VP9) return plain(buildVp9Record(format, firstSample));
  switch (mime) {
    case Mime.H264:
      return isAnnexB ? fromAnnexB(codecConfig, firstSample, isAvcParameterSet, buildAvcRecord) : plain(codecConfig);
    case Mime.HEVC:
      return isAnnexB ? fromAnnexB(codecConfig, firstSample, isHevcParameterSet, buildHevcRecord) : plain(codecConfig);
    case Mime.AV1:
      return { config: buildAv1Record(firstSample, codecConfig), pack: packAv1Sample };
    case Mime.MPEG4:
      return plain(codecConfig.length > 0 ? codecConfig : mpeg4Headers(firstSample));
    case Mime.OPUS:
      return plain(withOpusPreSkip(codecConfig, delayFrames));
    case Mime.FLAC:
      parseFlacStreamInfo(codecConfig);
      return plain(buildSoleFlacBlock(codecConfig));
    case Mime.AAC:
    case Mime.VORBIS:
      if (codecConfig.length === 0) throw new MediaError('malformed', `the ${mime} stream has no configuration`);
      return plain(codecConfig);
    default:
      return plain(new Uint8Array(0));
  }
}

function fromAnnexB(
  codecConfig: Uint8Array,
  firstSample: Uint8Array,
  isParameterSet: (unit: Uint8Array) => boolean,
  buildRecord: (units: ByteParts) => Uint8Array,
): StoredForm {
  const stated = splitNalUnits(codecConfig);
  const headers = stated.length > 0 ? stated : splitNalUnits(firstSample).filter(isParameterSet);
  // The record is the only place for parameter sets. Once one changes, though, the pictures need them all in the stream.
  let hasChanged = false;
  const isRepeated = (unit: Uint8Array): boolean => {
    if (!isParameterSet(unit)) return false;
    hasChanged ||= !headers.some((header) => Buffer.compare(header, unit) === 0);
    return !hasChanged;
  };
  return {
    config: buildRecord(headers),
    pack: (sample) => splitNalUnits(sample).flatMap((unit) => (isRepeated(unit) ? [] : [u32(unit.length), unit])),
  };
}

function mpeg4Headers(firstSample: Uint8Array): Uint8Array {
  const bytes = Buffer.from(firstSample);
  const end = MPEG4_PICTURE_CODES.map((code) => bytes.indexOf(code)).find((position) => position >= 0);
  if (!end) throw new MediaError('malformed', 'the MPEG-4 stream has no configuration');
  return bytes.subarray(0, end);
}

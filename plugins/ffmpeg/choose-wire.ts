import { matroskaWire } from '../../src/ffmpeg/matroska-wire.js';
import { nutWire } from '../../src/ffmpeg/nut/nut-writer.js';
import type { Wire } from '../../src/ffmpeg/wire.js';
import type { MediaFormat } from '../../src/media/media-format.js';
import { Mime } from '../../src/media/mime.js';
import type { FfmpegCodec } from './codec-table.js';

/** NUT, unless the decoder needs something that it cannot carry. */
export function chooseWire(format: MediaFormat, codec: FfmpegCodec): Wire {
  const usualTag = Buffer.from(codec.tag ?? '\0\0\0\0', 'latin1').readUInt32LE();
  const tag = codec.describesItself ? usualTag : (format.codecTag ?? usualTag);
  const needsMore =
    format.kind === 'video'
      ? format.hasDecodeTimes
      : format.blockAlignBytes !== undefined || format.mime === Mime.AUDIO_OTHER;
  // ffmpeg would take WavPack in Matroska for the shortened form that is stored there.
  return needsMore && format.codecName !== 'wavpack' ? matroskaWire(format, tag) : nutWire(format, tag);
}

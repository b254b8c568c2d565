import type { FileHandle } from 'node:fs/promises';
import { MediaError } from '../foundation/errors.js';
import type { MediaFormat } from '../media/media-format.js';
import { Mime } from '../media/mime.js';
import type { MediaWriter, WriterFormat, WriterTrack } from './media-writer.js';
import { RecordingFile } from './recording-file.js';

type CreateWriter = (file: RecordingFile, formats: readonly MediaFormat[], extension: string) => Promise<MediaWriter>;

const { AAC, AMR_NB, AMR_WB, AV1, FLAC, H263, H264, HEVC, MPEG4, OPUS, PCM, VORBIS, VP8, VP9 } = Mime;

export const WRITER_FORMATS: readonly WriterFormat[] = [
  writerFormat(
    {
      '.mp4': [H264, HEVC, VP9, AV1, MPEG4, AAC, OPUS, FLAC],
      '.m4a': [AAC, OPUS, FLAC],
      '.3gp': [H264, HEVC, MPEG4, H263, AAC, AMR_NB, AMR_WB],
    },
    async () => (await import('./mp4/mpeg4-writer.js')).createMpeg4Writer,
  ),
  writerFormat(
    {
      '.webm': [VP9, VP8, AV1, OPUS, VORBIS],
      '.mkv': [H264, HEVC, VP8, VP9, AV1, MPEG4, H263, OPUS, AAC, VORBIS, FLAC, PCM],
    },
    async () => (await import('./matroska/webm-writer.js')).createWebmWriter,
  ),
  writerFormat({ '.wav': [PCM] }, async () => (await import('./wav/wav-writer.js')).createWavWriter),
  writerFormat({ '.flac': [FLAC] }, async () => (await import('./flac/flac-writer.js')).createFlacWriter),
];

function writerFormat(
  typesByExtension: Readonly<Record<string, readonly string[]>>,
  load: () => Promise<CreateWriter>,
): WriterFormat {
  const types = (extension: string): readonly string[] => typesByExtension[extension] ?? [];
  const create = (handle: FileHandle, extension: string, tracks: readonly WriterTrack[]): Promise<MediaWriter> =>
    RecordingFile.begin(handle, async (file) => {
      const formats = tracks.map(({ format }) => format);
      const misfit = formats.find(({ mime }) => !types(extension).includes(mime));
      if (misfit) throw new MediaError('unsupported', `a ${extension} file cannot hold ${misfit.mime}`);
      return (await load())(file, formats, extension);
    });
  return { extensions: Object.keys(typesByExtension), types, create };
}

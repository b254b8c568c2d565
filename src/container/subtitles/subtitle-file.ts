import type { DataSource } from '../../datasource/data-source.js';
import { SourceReader } from '../../datasource/source-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { decodeTextFile } from '../../foundation/legacy-text.js';
import {
  MAX_SUBTITLE_SAMPLE_BYTES,
  MAX_SUBTITLE_SAMPLES,
  type SubtitleSample,
  type TextFormat,
} from '../../media/timed-text.js';
import { splitAssScript } from './ass-script.js';
import { splitCueList } from './cue-list.js';

export const MAX_SUBTITLE_FILE_BYTES = 32 * 1024 * 1024;

export interface SubtitleFile {
  readonly format: TextFormat;
  /** In order of their start. */
  readonly samples: readonly SubtitleSample[];
  /** The lines, counted from 1, of the cues that are left out because their times make no sense. */
  readonly badLines: readonly number[];
}

export async function readSubtitleFile(source: DataSource, encoding?: string): Promise<SubtitleFile> {
  const tooLarge = new MediaError('limit', `it is over ${MAX_SUBTITLE_FILE_BYTES >> 20} MiB, too large for subtitles`);
  if ((source.sizeBytes ?? 0) > MAX_SUBTITLE_FILE_BYTES) throw tooLarge;
  const data = await new SourceReader(source).read(0, MAX_SUBTITLE_FILE_BYTES + 1);
  if (data.length > MAX_SUBTITLE_FILE_BYTES) throw tooLarge;
  return parseSubtitleFile(data, encoding);
}

/** Tells SubRip, WebVTT, ASS and SSA apart by content, since names often lie. */
export function parseSubtitleFile(data: Uint8Array, encoding?: string): SubtitleFile {
  // Converting line ends twice leaves two returns; joining files leaves byte-order marks; DOS ends text with Ctrl+Z.
  // eslint-disable-next-line no-control-regex
  const text = decodeTextFile(data, encoding).replace(/[\0\x1a\ufeff]/g, '');
  const lines = text.split(/\r{0,2}\n|\r/);
  const isAss = lines.some((line) => /^\s*\[(Script Info|Events)\]\s*$/i.test(line));
  const syntax = isAss ? 'ass' : text.trimStart().startsWith('WEBVTT') ? 'webvtt' : 'subrip';
  const { header, cues } = syntax === 'ass' ? splitAssScript(lines) : splitCueList(lines, syntax);
  const samples: SubtitleSample[] = [];
  const badLines: number[] = [];
  for (const { lineIndex, startUs = NaN, endUs = NaN, text: cueText } of cues) {
    if (samples.length + badLines.length === MAX_SUBTITLE_SAMPLES) {
      throw new MediaError('limit', `it has more than ${MAX_SUBTITLE_SAMPLES} cues`);
    }
    const bytes = Buffer.from(cueText);
    if (!(endUs >= startUs)) badLines.push(lineIndex + 1);
    else if (bytes.length <= MAX_SUBTITLE_SAMPLE_BYTES) samples.push({ startUs, endUs, data: bytes });
  }
  if (samples.length === 0) throw new MediaError('malformed', 'it has no SRT, ASS, SSA or WebVTT cue');
  samples.sort((a, b) => a.startUs - b.startUs);
  return { format: { syntax, config: Buffer.from(header) }, samples, badLines };
}

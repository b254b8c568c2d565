import { stat } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { openDataSource } from '../../datasource/open-data-source.js';
import { resolveInput } from '../../datasource/input-name.js';
import { namesInFolder, onDisk } from '../../foundation/file-names.js';
import { overlaps } from '../../media/timed-text.js';
import type { SubtitleSource } from './subtitle-tracks.js';

const MAX_FILES_BESIDE = 64;
/** What may follow the name of the film: up to three words such as a language or `forced`, and the extension. */
const SUFFIX = /^((?:\.[a-z]{2,20}(?:[_-][a-z\d]{2,4})?){0,3})\.(?:srt|ass|ssa|vtt)$/;

export interface SubtitleFileName {
  readonly path: string;
  readonly language?: string;
}

/** The subtitle files beside an input: `movie.srt` first, then `movie.en.srt` and the like. Never rejects. */
export async function findSubtitleFiles(input: string): Promise<SubtitleFileName[]> {
  const target = resolveInput(input);
  if (target.kind !== 'path') return [];
  const { dir, name } = parse(target.path);
  const stem = comparable(name);
  const matches = (await namesInFolder(dir || '.').catch(() => [])).sort().flatMap((file) => {
    const words = comparable(file).startsWith(stem) ? SUFFIX.exec(comparable(file).slice(stem.length))?.[1] : undefined;
    return words === undefined ? [] : { path: join(dir, file), words: words.split('.').slice(1) };
  });
  const found: SubtitleFileName[] = [];
  for (const { path, words } of matches.sort((a, b) => a.words.length - b.words.length).slice(0, MAX_FILES_BESIDE)) {
    const language = words.find((word) => /^[a-z]{2,3}([_-]\w+)?$/.test(word));
    if ((await stat(onDisk(path)).catch(() => undefined))?.isFile()) found.push({ path, language });
  }
  return found;
}

export interface SubtitleFileOptions {
  /** Without it, the code page of a file that is not Unicode is guessed. */
  readonly encoding?: string;
  readonly signal?: AbortSignal;
  readonly warn: (message: string) => void;
}

/** `input` is a path or a URL. */
export async function openSubtitleFile(input: string, options: SubtitleFileOptions): Promise<SubtitleSource> {
  const { encoding, signal, warn } = options;
  const { readSubtitleFile } = await import('../../container/subtitles/subtitle-file.js');
  const source = await openDataSource(input, { signal });
  const close = (): Promise<void> => source.close();
  signal?.addEventListener('abort', () => void close());
  const { format, samples, badLines } = await readSubtitleFile(source, encoding).finally(close);
  const others = badLines.length > 1 ? `, as are ${badLines.length - 1} more` : '';
  if (badLines[0]) warn(`the cue at line ${badLines[0]} is left out for its times${others}`);
  return {
    format,
    between: (fromUs, toUs) => Promise.resolve(samples.filter((sample) => overlaps(sample, fromUs, toUs))),
  };
}

function comparable(name: string): string {
  return name.normalize().toLowerCase();
}

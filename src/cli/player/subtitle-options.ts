import { InvalidArgumentError, type Command } from 'commander';
import { isKnownEncoding } from '../../foundation/legacy-text.js';
import { languageOf } from '../../foundation/user-locale.js';
import type { MediaPlayer } from '../../player/media-player.js';
import { isInLanguage } from '../../player/subtitles/subtitle-tracks.js';
import { appendValue } from '../command.js';

export interface SubtitleOptions {
  readonly sub?: readonly string[];
  readonly sid?: number | 'no';
  readonly slang?: readonly string[];
  readonly subEncoding?: string;
}

export function withSubtitleFlags(command: Command): Command {
  return command
    .option('--sub <file>', 'show subtitles from an SRT, ASS, SSA or WebVTT file (repeatable)', appendValue)
    .option('--sid <track>', 'the subtitle track to show, from 1, or no', parseTrack)
    .option('--slang <languages>', 'show subtitles in the first of these that there is, such as de,en', parseLanguages)
    .option('--sub-encoding <name>', 'of subtitle files, such as cp1250; guessed otherwise', parseEncoding);
}

/**
 * Gives a prepared player its subtitle files, and selects a track. Rejects if a file named by --sub cannot be read.
 * Where nothing could show them, only what the user asked for is done.
 */
export async function loadSubtitles(
  { subtitles }: MediaPlayer,
  input: string,
  { sub = [], sid, slang = [], subEncoding }: SubtitleOptions,
  canShow: boolean,
): Promise<void> {
  for (const file of sub) await subtitles.addFile(file, subEncoding);
  if (sub.length === 0) await subtitles.addFilesBeside(input, subEncoding);
  if (sid === 'no') return;
  const [preferred] = slang.flatMap((tag) => subtitles.tracks.filter((track) => isInLanguage(track, tag)));
  await subtitles.select(sid ?? (canShow ? (preferred ?? subtitles.automatic)?.id : undefined));
}

function parseTrack(text: string): number | 'no' {
  if (text === 'no') return text;
  if (!/^[1-9]\d{0,5}$/.test(text)) throw new InvalidArgumentError('Give a number from 1, or no.');
  return Number(text);
}

function parseLanguages(text: string): string[] {
  const tags = text.split(',').map((tag) => tag.trim());
  const isCode = (tag: string): boolean => /^[a-z]{2,3}$/.test(languageOf(tag) ?? '');
  if (!tags.every(isCode)) throw new InvalidArgumentError('Give codes such as en, ger or pt-BR, with commas.');
  return tags;
}

function parseEncoding(name: string): string {
  if (!isKnownEncoding(name)) throw new InvalidArgumentError('Give a name such as utf-8, cp1251, gbk or shift_jis.');
  return name;
}

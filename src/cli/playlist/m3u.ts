import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isHls, readPlaylistBytes } from '../../container/fallback/hls-playlist.js';
import type { DataLocation } from '../../datasource/data-source.js';
import { resolveInput } from '../../datasource/input-name.js';
import { openDataSource } from '../../datasource/open-data-source.js';
import { SourceReader } from '../../datasource/source-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { nameFromBytes, onDisk } from '../../foundation/file-names.js';
import { decodeTextFile } from '../../foundation/legacy-text.js';

/** Two letters at least, since one is a drive on Windows. */
const URL_START = /^[a-z][a-z\d+.-]+:\/\//i;
const CODE_PAGES = [
  ...['cp1252', 'cp1250', 'cp1251', 'cp1253', 'cp1254', 'cp1255', 'cp1256', 'cp1257', 'cp874', 'cp850', 'cp866'],
  ...['koi8-r', 'shift_jis', 'gbk', 'big5', 'cp949'],
];
const MAX_NAMES_TRIED = 20;
const TITLE_LINE = /^#EXTINF:(?:[^",]|"[^"]*")*,(.*)/i;

interface M3uEntry {
  /** As the list has it. */
  readonly name: string;
  readonly title: string | undefined;
}

export interface M3uList {
  readonly entries: readonly M3uEntry[];
  /** What its relative names start from. */
  readonly location: DataLocation;
}

/** Undefined for an HLS playlist, which is one stream and no list of items. */
export async function readM3u(input: string, signal: AbortSignal): Promise<M3uList | undefined> {
  const source = await openDataSource(input, { signal });
  const close = (): void => void source.close();
  signal.addEventListener('abort', close);
  try {
    const bytes = await readPlaylistBytes(new SourceReader(source));
    const text = decodeTextFile(bytes);
    if (isHls(text)) return undefined;
    if (text.includes('\0')) throw new MediaError('malformed', 'it is named as a playlist, but is not text');
    const location = source.location ?? { kind: 'file', path: resolve(input) };
    const mayBeMisread = location.kind === 'file' && !isUtf8(bytes);
    return { entries: (mayBeMisread && entriesOnDisk(bytes, dirname(location.path))) || parseM3u(text), location };
  } finally {
    signal.removeEventListener('abort', close);
    await source.close();
  }
}

/** A few names are little to guess a code page from, but the right one names the most files that are there. */
function entriesOnDisk(bytes: Uint8Array, folder: string): M3uEntry[] | undefined {
  let best: { entries: M3uEntry[]; found: number } | undefined;
  const readings = [undefined, ...CODE_PAGES].map((codePage) => () => decodeTextFile(bytes, codePage));
  // The files' own names may be in that code page too.
  for (const read of [...readings, () => nameFromBytes(bytes)]) {
    const entries = parseM3u(read());
    const telling = entries.filter(({ name }) => /[^ -~]/.test(name)).slice(0, MAX_NAMES_TRIED);
    const found = telling.filter(({ name }) => existsSync(onDisk(localPath(name, folder)))).length;
    if (found > (best?.found ?? 0)) best = { entries, found };
    if (found === telling.length) break;
  }
  return best?.entries;
}

function parseM3u(text: string): M3uEntry[] {
  const entries: M3uEntry[] = [];
  let title: string | undefined;
  for (const line of text.split(/[\r\n]+/).map((spaced) => spaced.trim())) {
    title = TITLE_LINE.exec(line)?.[1]?.trim() ?? title;
    if (line === '' || line.startsWith('#')) continue;
    entries.push({ name: line, title: title === '' ? undefined : title });
    title = undefined;
  }
  return entries;
}

/** The input that an entry stands for. Throws for one that its list may not name. */
export function entryInput(name: string, list: DataLocation): string {
  if (list.kind === 'url') {
    const url = URL.canParse(name, list.url) ? new URL(name, list.url).href : '';
    if (resolveInput(url).kind === 'http') return url;
    throw new MediaError('unsupported', 'a playlist from a server may name only http and https URLs');
  }
  const input = URL_START.test(name) ? name : localPath(name, dirname(list.path));
  if (resolveInput(input).kind !== 'descriptor') return input;
  throw new MediaError('unsupported', 'a playlist may not name standard input or another descriptor');
}

/** A list that was written on Windows has backslashes. */
function localPath(name: string, folder: string): string {
  const path = resolve(folder, name);
  return existsSync(onDisk(path)) ? path : resolve(folder, name.replaceAll('\\', '/'));
}

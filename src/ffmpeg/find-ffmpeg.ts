import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { MediaError } from '../foundation/errors.js';
import { readCache, writeCache } from '../foundation/disk-cache.js';
import type { FfmpegCapabilities } from './query-capabilities.js';

export interface Ffmpeg extends FfmpegCapabilities {
  readonly path: string;
  /** Changes whenever the binary or its libraries do. */
  readonly fingerprint: string;
}

const INSTALL_COMMANDS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'brew install ffmpeg',
  win32: 'winget install ffmpeg',
};

/** Installing another libavcodec leaves the program as it was, but rewrites this. */
const LINKER_CACHE = '/etc/ld.so.cache';

const installations = new Map<string, Promise<Ffmpeg>>();

/** The ffmpeg that ACODEC_FFMPEG names, else the one on PATH. Rejects with an `unavailable` MediaError. */
export async function findFfmpeg(): Promise<Ffmpeg> {
  const where = [process.env.ACODEC_FFMPEG, process.env.PATH].join('\0');
  const installation = installations.get(where) ?? inspect(locate());
  installations.set(where, installation);
  return installation;
}

/** A snapshot build, whose version is no number, counts as new. */
export function isAtLeast(ffmpeg: FfmpegCapabilities, major: number, minor: number): boolean {
  const match = /^(\d+)\.(\d+)/.exec(ffmpeg.version);
  return !match || Number(match[1]) > major || (Number(match[1]) === major && Number(match[2]) >= minor);
}

export function requireDecoder(ffmpeg: Ffmpeg, codecName: string): void {
  if (ffmpeg.decodes.includes(codecName)) return;
  throw new MediaError('unavailable', `${ffmpeg.path} has no ${codecName} decoder; install a newer or fuller ffmpeg`);
}

function locate(): string {
  const named = process.env.ACODEC_FFMPEG ?? '';
  const command = named || 'ffmpeg';
  const folders = /[\\/]/.test(command) ? ['.'] : (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const names = process.platform === 'win32' ? [`${command}.exe`, command] : [command];
  const path = folders.flatMap((folder) => names.map((name) => resolve(folder, name))).find(isProgram);
  if (path !== undefined) return path;
  if (named) throw new MediaError('unavailable', `ACODEC_FFMPEG names ${named}, which is not a program`);
  const install = INSTALL_COMMANDS[process.platform] ?? 'sudo apt install ffmpeg';
  throw new MediaError('unavailable', `ffmpeg was not found; install it (${install}) or set ACODEC_FFMPEG`);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

async function inspect(path: string): Promise<Ffmpeg> {
  const { mtimeMs, size } = statSync(path);
  const libraries = [statSync(LINKER_CACHE, { throwIfNoEntry: false })?.mtimeMs, process.env.LD_LIBRARY_PATH];
  const fingerprint = [path, mtimeMs, size, ...libraries].join(' ');
  const key = `capabilities ${fingerprint}`;
  const cached = readCache(key);
  const capabilities = isCapabilities(cached)
    ? cached
    : await (await import('./query-capabilities.js')).queryCapabilities(path);
  if (capabilities !== cached) writeCache(key, capabilities);
  if (!isAtLeast(capabilities, 4, 4)) {
    throw new MediaError('unavailable', `${path} is ffmpeg ${capabilities.version}; install 4.4 or later`);
  }
  return { ...capabilities, path, fingerprint };
}

function isCapabilities(value: unknown): value is FfmpegCapabilities {
  const { version, decodes, demuxers, hwaccels } = (value ?? {}) as Partial<Record<keyof FfmpegCapabilities, unknown>>;
  return typeof version === 'string' && [decodes, demuxers, hwaccels].every(Array.isArray);
}

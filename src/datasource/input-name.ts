import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MediaError } from '../foundation/errors.js';

export const STDIN_DESCRIPTOR = 0;

/** What the name of an input stands for. */
export type InputTarget =
  | { readonly kind: 'path'; readonly path: string }
  /** One that this process inherited. */
  | { readonly kind: 'descriptor'; readonly descriptor: number }
  | { readonly kind: 'http'; readonly url: URL }
  | { readonly kind: 'refused'; readonly error: MediaError };

/** Two letters at least, since one is a drive on Windows. */
const URL_SCHEME = /^([a-z][a-z\d+.-]+):\/\//i;
const DESCRIPTOR_PATH = /^\/(?:dev|proc\/self)\/fd\/(\d{1,9})$/;

/** A file that exists wins over a URL that is spelt the same. */
export function resolveInput(input: string): InputTarget {
  if (input === '-' || input === '/dev/stdin') return { kind: 'descriptor', descriptor: STDIN_DESCRIPTOR };
  const descriptor = DESCRIPTOR_PATH.exec(input)?.[1];
  if (descriptor && existsSync(input)) return { kind: 'descriptor', descriptor: Number(descriptor) };
  const scheme = schemeOf(input);
  if (!scheme) return { kind: 'path', path: input };
  try {
    if (scheme === 'file') return { kind: 'path', path: fileURLToPath(input) };
    if (scheme === 'http' || scheme === 'https') return { kind: 'http', url: new URL(input) };
  } catch {
    const message = scheme === 'file' ? 'it is not the URL of a file on this machine' : 'it is not a valid URL';
    return { kind: 'refused', error: new MediaError('io', message) };
  }
  const message = `acodec reads http, https and file URLs, not ${scheme}; have another program pipe it to "acodec play -"`;
  return { kind: 'refused', error: new MediaError('unsupported', message) };
}

export function readsStdin(input: string): boolean {
  const target = resolveInput(input);
  return target.kind === 'descriptor' && target.descriptor === STDIN_DESCRIPTOR;
}

/** An input as messages name it: as it was typed, but without the user name and password of a URL. */
export function describeInput(input: string): string {
  if (input === '-') return 'standard input';
  if (!schemeOf(input)) return input;
  // A URL may be invalid just because its password holds a slash.
  return input.replace(URL.canParse(input) ? /\/\/+[^/?#]*@/ : /\/\/.*@/s, '//');
}

/** The last part of an input's name, for where there is little room. */
export function shortInputName(input: string): string {
  const target = resolveInput(input);
  if (target.kind === 'path') return basename(target.path);
  if (target.kind !== 'http') return describeInput(input);
  return percentDecode(basename(target.url.pathname)).toString() || target.url.host;
}

/** Takes a part of a parsed URL, which is ASCII. Unlike decodeURIComponent, it lets a stray % stand. */
export function percentDecode(text: string): Buffer {
  const bytes = text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(bytes, 'latin1');
}

function schemeOf(input: string): string | undefined {
  const scheme = URL_SCHEME.exec(input)?.[1];
  return scheme && !existsSync(input) ? scheme.toLowerCase() : undefined;
}

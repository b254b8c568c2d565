import { latin1Bytes, u32, type ByteParts } from '../../foundation/byte-parts.js';
import type { MediaFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import { box } from './box-builder.js';

/** The ftyp of a file that is being written. It is as long as that of the finished file, which replaces it. */
export function fragmentedFileType(formats: readonly MediaFormat[]): ByteParts {
  return fileType('iso5', 'iso6', codecBrand(formats));
}

export function indexedFileType(formats: readonly MediaFormat[], extension: string): ByteParts {
  if (extension === '.3gp') return fileType('3gp6', 'isom', 'iso2');
  if (extension === '.m4a' && formats.every(({ mime }) => mime === Mime.AAC)) return fileType('M4A ', 'isom', 'iso2');
  return fileType('isom', 'iso2', codecBrand(formats));
}

function codecBrand(formats: readonly MediaFormat[]): string {
  return formats.some(({ mime }) => mime === Mime.AV1) ? 'av01' : 'mp41';
}

function fileType(major: string, ...others: readonly [string, string]): ByteParts {
  return box('ftyp', latin1Bytes(major), u32(0), [major, ...others].map(latin1Bytes));
}

import { legacyDecoder } from '../../foundation/legacy-text.js';
import { MAX_TEXT_BYTES } from '../metadata-limits.js';

/** How much of each field counts towards guessing the code page. */
const MAX_SAMPLED_BYTES = 1024;

export type FieldDecoder = (field: Uint8Array) => string;

/** Decodes the fields of one tag, each up to its first NUL. They should be Latin-1, but taggers write any code page. */
export function fieldDecoder(fields: readonly Uint8Array[]): FieldDecoder {
  const decode = legacyDecoder(fields.map((field) => field.subarray(0, MAX_SAMPLED_BYTES)));
  return (field) => {
    const nul = field.indexOf(0);
    return decode(field.subarray(0, Math.min(nul < 0 ? field.length : nul, MAX_TEXT_BYTES)));
  };
}

import { latin1 } from '../../foundation/byte-reader.js';
import type { Box } from './boxes.js';

/** Common Encryption, Apple's FairPlay and Audible's. */
const PROTECTED_ENTRIES = ['encv', 'enca', 'drms', 'drmi', 'aavd'];

/** Whether a sample entry is encrypted, and the type that it had before. */
export function readProtection(entry: Box, sinf: Box | undefined): { type: string; encrypted: boolean } {
  const encrypted = PROTECTED_ENTRIES.includes(entry.type);
  const frma = encrypted ? sinf?.find('frma') : undefined;
  return { type: frma ? latin1(frma.payload, 0, 4) : entry.type, encrypted };
}

import { inflateSync } from 'node:zlib';
import { MediaError } from '../../foundation/errors.js';
import { Id } from '../../media/ebml/element-ids.js';
import { MAX_SAMPLE_BYTES } from '../../media/media-sample.js';
import type { Element } from './ebml.js';

const MAX_ENCODINGS = 4;
const MAX_PRIVATE_BYTES = 1024 * 1024;
const Scope = { FRAMES: 1, CODEC_PRIVATE: 2 } as const;
const Algorithm = { ZLIB: 0, HEADER_STRIPPING: 3 } as const;

interface Compression {
  readonly scope: number;
  readonly algorithm: number;
  readonly strippedBytes: Uint8Array;
}

/** Undoes what a track's ContentEncodings did. Data that is damaged, or grows too large, gives a `malformed` error. */
export class ContentEncoding {
  readonly isEncrypted: boolean;
  /** Not so for bzip2 and LZO, which the specification has withdrawn. */
  readonly isSupported: boolean;
  private readonly steps: readonly Compression[];

  constructor(entry: Element) {
    const encodings = entry.child(Id.CONTENT_ENCODINGS)?.children(Id.CONTENT_ENCODING, MAX_ENCODINGS + 1) ?? [];
    const order = (encoding: Element): number => encoding.uint(Id.CONTENT_ENCODING_ORDER) ?? 0;
    this.isEncrypted = encodings.some((encoding) => encoding.uint(Id.CONTENT_ENCODING_TYPE));
    const steps = encodings
      .sort((a, b) => order(b) - order(a))
      .map((encoding) => {
        const compression = encoding.child(Id.CONTENT_COMPRESSION);
        return {
          scope: encoding.uint(Id.CONTENT_ENCODING_SCOPE) ?? Scope.FRAMES,
          algorithm: compression?.uint(Id.CONTENT_COMP_ALGO) ?? Algorithm.ZLIB,
          strippedBytes: compression?.child(Id.CONTENT_COMP_SETTINGS)?.body ?? new Uint8Array(0),
        };
      });
    const known: readonly number[] = Object.values(Algorithm);
    this.isSupported = steps.length <= MAX_ENCODINGS && steps.every(({ algorithm }) => known.includes(algorithm));
    this.steps = this.isSupported && !this.isEncrypted ? steps : [];
  }

  decodePrivate(data: Uint8Array): Uint8Array {
    return this.decode(data, Scope.CODEC_PRIVATE, MAX_PRIVATE_BYTES);
  }

  /** The frames of one block share one limit. */
  decodeFrames(frames: Uint8Array[]): Uint8Array[] {
    if (this.steps.length === 0) return frames;
    let leftBytes = MAX_SAMPLE_BYTES;
    return frames.map((frame) => {
      const decoded = this.decode(frame, Scope.FRAMES, leftBytes);
      leftBytes -= decoded.length;
      return decoded;
    });
  }

  private decode(stored: Uint8Array, scope: number, maxBytes: number): Uint8Array {
    let data = stored;
    try {
      for (const step of this.steps.filter((each) => each.scope & scope)) {
        if (step.algorithm === Algorithm.ZLIB) data = inflateSync(data, { maxOutputLength: maxBytes });
        else if (step.strippedBytes.length + data.length <= maxBytes) data = Buffer.concat([step.strippedBytes, data]);
        else throw new RangeError('too large');
      }
    } catch (cause) {
      throw new MediaError('malformed', 'its compressed data is damaged or too large', { cause });
    }
    return data;
  }
}

import type { IncomingMessage } from 'node:http';
import { MediaError } from '../../foundation/errors.js';
import type { ByteStream } from '../data-source.js';
import { byteStream } from '../pipe-stream.js';
import { statusError } from './http-errors.js';

const PARTIAL_CONTENT = 206;
const RANGE_NOT_SATISFIABLE = 416;

/** What a server says of a file, and the part of it that it sends. */
export interface HttpAnswer {
  /** Undefined if the file ends before the position asked for. */
  readonly body: ByteStream | undefined;
  /** The position of the body's first byte. */
  readonly start: number;
  /** The file may go on after the body. */
  readonly isPartial: boolean;
  /** Of the whole file. */
  readonly sizeBytes: number | undefined;
  readonly servesRanges: boolean;
  /** A radio station: each connection gets what is on the air, and any length is made up. */
  readonly isLive: boolean;
  readonly etag: string | undefined;
  readonly lastModified: string | undefined;
}

/** Takes over the response to a request for the bytes from `position` on. Throws unless it is of use. */
export function readAnswer(response: IncomingMessage, position: number): HttpAnswer {
  const { statusCode = 0, headers } = response;
  const range = /^bytes[ =](?:(\d+)-\d+|\*)\/(\d+|\*)$/i.exec(headers['content-range'] ?? '');
  const isPastEnd = statusCode === RANGE_NOT_SATISFIABLE;
  const isPartial = statusCode === PARTIAL_CONTENT;
  const start = isPartial ? Number(range?.[1]) : 0;
  const error = isPastEnd ? undefined : findFault(response, start <= position);
  if (error || isPastEnd) response.destroy();
  if (error) throw error;
  const isLive = Object.keys(headers).some((name) => name.startsWith('icy-'));
  const size = Number(isPartial || isPastEnd ? range?.[2] : headers['content-length']);
  return {
    body: isPastEnd ? undefined : byteStream(response),
    start,
    isPartial: isPartial && !isLive,
    sizeBytes: Number.isSafeInteger(size) && !isLive ? size : undefined,
    // Some servers answer a request for every byte as if it named no range.
    servesRanges: !isLive && (isPartial || headers['accept-ranges'] === 'bytes'),
    isLive,
    etag: headers.etag,
    lastModified: headers['last-modified'],
  };
}

/** Whether nothing that both answers state tells their files apart. */
export function isSameFile(first: HttpAnswer, later: Partial<HttpAnswer>): boolean {
  const facts = ['sizeBytes', 'etag', 'lastModified'] as const;
  return facts.every((fact) => first[fact] === undefined || later[fact] === undefined || first[fact] === later[fact]);
}

/** The value for If-Range, which takes no weak tag, and a date only where there is no tag. */
export function rangeValidator({ etag, lastModified }: HttpAnswer): string | undefined {
  return etag?.startsWith('W/') ? undefined : (etag ?? lastModified);
}

function findFault({ statusCode = 0, headers }: IncomingMessage, startsInTime: boolean): MediaError | undefined {
  if (statusCode < 200 || statusCode >= 300) return statusError(statusCode);
  if (!startsInTime) return new MediaError('io', 'the server sent another part of it than was asked for');
  if (/gzip|deflate|br|zstd|compress/i.test(headers['content-encoding'] ?? '')) {
    return new MediaError('io', 'the server compresses it although asked not to; download it first');
  }
  return undefined;
}

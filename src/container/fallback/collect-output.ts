import type { Readable } from 'node:stream';

/** Drains an output of ffmpeg, and drops what comes past `maxBytes`. The function gives what has been kept so far. */
export function collectOutput(stream: Readable, maxBytes: number): () => Buffer {
  const chunks: Buffer[] = [];
  let sizeBytes = 0;
  stream.on('data', (chunk: Buffer) => {
    if ((sizeBytes += chunk.length) <= maxBytes) chunks.push(chunk);
  });
  return () => Buffer.concat(chunks);
}

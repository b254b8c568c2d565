import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import type { ByteStream } from './data-source.js';
import { STDIN_DESCRIPTOR } from './input-name.js';

/** Takes over the descriptor of a pipe. It is read by the event loop, so no thread ever waits for the writer. */
export function pipeStream(descriptor: number): ByteStream {
  const pipe = descriptor === STDIN_DESCRIPTOR ? process.stdin : new Socket({ fd: descriptor, writable: false });
  return byteStream(pipe);
}

export function byteStream(readable: Readable): ByteStream {
  const chunks = readable[Symbol.asyncIterator]() as AsyncIterator<Uint8Array, undefined>;
  // The next read reports it.
  readable.on('error', () => undefined);
  return {
    read: async () => (await chunks.next()).value,
    close: () => void readable.destroy(),
  };
}

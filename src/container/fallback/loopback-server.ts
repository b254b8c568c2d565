import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';

/** Offers bytes over HTTP with ranges, the only way for ffmpeg to seek in something that is not a file. */
export async function serveOnLoopback(
  sizeBytes: number,
  bytesFrom: (position: number) => AsyncIterable<Uint8Array>,
): Promise<{ url: string; close: () => void }> {
  const path = `/${randomUUID()}`;
  const server = createServer((request, response) => {
    const position = Number(/^bytes=(\d+)-/.exec(request.headers.range ?? '')?.[1] ?? 0);
    if (request.url !== path) return void response.writeHead(404).end();
    if (position >= sizeBytes) return void response.writeHead(416).end();
    response.writeHead(206, {
      'content-range': `bytes ${position}-${sizeBytes - 1}/${sizeBytes}`,
      'content-length': sizeBytes - position,
      connection: 'close',
    });
    // ffmpeg hangs up in order to seek.
    pipeline(bytesFrom(position), response).catch(() => undefined);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`,
    close: () => server.close().closeAllConnections(),
  };
}

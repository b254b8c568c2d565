import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { onTestFinished } from 'vitest';
import { scratchPath } from './fixtures.js';

/** Serves on 127.0.0.1 until the test ends. The handler's third argument counts the requests from 0. */
export async function serve(handler, tls?) {
  const requests = [];
  const listener = (request, response) => handler(request, response, requests.push(request) - 1);
  const server = tls ? https.createServer(tls, listener) : http.createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  onTestFinished(close);
  return { url: `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}/`, requests, close };
}

/** A handler for one file. After `cutAfter` bytes of a body it drops the connection, or with `stall` goes silent. */
export function file(data, options = {}) {
  const { ranges = true, length = true, total = data.length, maxRangeBytes = Infinity } = options;
  const { headers = { etag: '"one"' }, cutAfter = Infinity, stall = false } = options;
  return (request, response) => {
    const validator = request.headers['if-range'];
    const honoursRange = ranges && (!validator || Object.values(headers).includes(validator));
    const range = honoursRange && /^bytes=(\d+)-$/.exec(request.headers.range ?? '');
    const start = range ? Number(range[1]) : 0;
    if (range && start >= data.length) return response.writeHead(416, { 'content-range': `bytes */${total}` }).end();
    const body = range ? data.subarray(start, start + maxRangeBytes) : data;
    response.writeHead(range ? 206 : 200, {
      ...headers,
      ...(length && { 'content-length': body.length }),
      ...(range && { 'content-range': `bytes ${start}-${start + body.length - 1}/${total}` }),
    });
    response.flushHeaders();
    if (body.length <= cutAfter) response.end(body);
    else response.write(body.subarray(0, cutAfter), () => stall || request.socket.end());
  };
}

/** Each request gets the next handler, and the last one gets the rest. */
export const inTurn =
  (...handlers) =>
  (request, response, index) =>
    handlers[Math.min(index, handlers.length - 1)](request, response);

export const status = (code, headers?) => (_, response) => response.writeHead(code, headers).end();
export const redirect = (location) => status(302, { location });

/** A self-signed certificate; `path` suits NODE_EXTRA_CA_CERTS. */
export function certificate(name = 'IP:127.0.0.1') {
  const [keyPath, path] = [scratchPath('key.pem'), scratchPath('cert.pem')];
  const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test -addext subjectAltName=${name}`;
  execFileSync('openssl', [...args.split(' '), '-keyout', keyPath, '-out', path], { stdio: 'pipe' });
  return { key: readFileSync(keyPath), cert: readFileSync(path), path };
}

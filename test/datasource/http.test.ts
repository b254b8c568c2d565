import { once } from 'node:events';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connectionError } from '../../src/datasource/http/http-errors.js';
import { until } from '../support/acodec.js';
import { certificate, file, inTurn, redirect, serve, status } from '../support/http-server.js';
import { expectRange, MIB, noise, open, readRange } from './source-checks.js';

const SMALL = noise(300_000);
const LARGE = noise(96 * MIB);
const DATE = { 'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT' };
const silence = () => undefined;

test.each([
  ['ranges', {}, true, 1],
  ['ranges of a capped length', { maxRangeBytes: 100_000 }, true, 3],
  ['ranges of an unknown total', { total: '*', maxRangeBytes: 200_000 }, false, 3],
  ['no ranges', { ranges: false }, false, 1],
  ['no length', { ranges: false, length: false }, false, 1],
  ['ranges, dropping each connection', { cutAfter: 70_000 }, true, 5],
  ['ranges that it only claims', { ranges: false, headers: { 'accept-ranges': 'bytes' } }, true, 1],
])('reads it all from a server with %s', async (_, options, seekable, requestCount) => {
  const { url, requests } = await serve(file(SMALL, options));
  const source = await open(url);
  await expectRange(source, SMALL);
  expect(source).toMatchObject({ seekable, sizeBytes: SMALL.length, location: { kind: 'url', url } });
  expect(requests).toHaveLength(requestCount);
});

test.each([{}, { ranges: false }])('an empty file has no bytes (%j)', async (options) => {
  await expectRange(await open((await serve(file(Buffer.alloc(0), options))).url), Buffer.alloc(0));
});

test('a server is found by name', async () => {
  const { url } = await serve(file(SMALL, { cutAfter: 200_000 }));
  await expectRange(await open(url.replace('127.0.0.1', 'localhost')), SMALL);
});

test('overlapping reads anywhere give the right bytes', async () => {
  const source = await open((await serve(file(LARGE, { cutAfter: 700_000 }))).url);
  const range = fc.tuple(fc.nat(LARGE.length + 10), fc.nat(MIB));
  const property = fc.asyncProperty(fc.array(range, { maxLength: 6 }), async (ranges) => {
    await Promise.all(ranges.map(([position, length]) => expectRange(source, LARGE, position, length)));
  });
  await fc.assert(property, { seed: 1, numRuns: 10 });
});

test('an index at the end and two tracks far apart take three requests, and the cache is bounded', async () => {
  const { url, requests } = await serve(file(LARGE));
  const source = await open(url);
  await expectRange(source, LARGE, 0, 100);
  await expectRange(source, LARGE, 95 * MIB, MIB);
  for (let step = 0; step < 80; step++) {
    await expectRange(source, LARGE, step * MIB, MIB);
    if (step % 20 === 0) await expectRange(source, LARGE, 85 * MIB + step * 50_000, 1_000_000);
  }
  await expectRange(source, LARGE, 70 * MIB, 100);
  expect(requests).toHaveLength(3);
  await expectRange(source, LARGE, 10 * MIB, 100);
  expect(requests).toHaveLength(4);
});

test.each([{}, { ranges: false }])('it reads ahead, so that an outage goes unnoticed (%j)', async (options) => {
  const data = LARGE.subarray(0, 5 * MIB);
  const { url, requests, close } = await serve(inTurn(file(data, { ...options, cutAfter: 4 * MIB }), silence));
  const source = await open(url);
  await expectRange(source, data, 0, MIB);
  await until(() => requests.length === 2);
  close();
  await expectRange(source, data, MIB, 2.5 * MIB);
  await expect(readRange(source, 4 * MIB, 1)).rejects.toThrow(/broke off and could not be resumed: .* refused/);
});

test('a server that serves one connection at a time does not hold up a jump', async () => {
  let free = Promise.resolve();
  const { url } = await serve((request, response) => {
    const closed = once(response, 'close');
    free = free.then(() => (file(LARGE)(request, response), closed));
  });
  const source = await open(url);
  for (const mebibytes of [0, 40, 20, 60]) await expectRange(source, LARGE, mebibytes * MIB, 1000);
});

test.each([
  ['a tag', { headers: { etag: '"one"', ...DATE } }, '"one"'],
  ['a date', { headers: DATE }, DATE['last-modified']],
  ['a weak tag', { headers: { etag: 'W/"one"' } }, undefined],
  ['no ranges', { ranges: false }, undefined],
  ['no length', { ranges: false, length: false, headers: {} }, undefined],
])('resumes after a drop and a 503, with %s', async (_, options, ifRange) => {
  const dropping = file(SMALL, { ...options, cutAfter: 100_000 });
  const { url, requests } = await serve(inTurn(dropping, status(503), file(SMALL, options)));
  await expectRange(await open(url), SMALL);
  expect(requests[2].headers['if-range']).toBe(ifRange);
  expect(requests[2].headers.range).toBe(options.ranges === false ? undefined : 'bytes=100000-');
});

const EDITED = Buffer.from(SMALL).fill(0, 90_000, 90_001);

test.each([
  ['its tag', {}, file(EDITED, { headers: { etag: '"two"' } })],
  ['its weak tag', { headers: { etag: 'W/"one"' } }, file(EDITED, { headers: { etag: 'W/"two"' } })],
  ['its date', { headers: DATE }, file(EDITED, { headers: { 'last-modified': 'Tue, 02 Jan 2024 00:00:00 GMT' } })],
  ['its size', { headers: {} }, file(SMALL.subarray(1), { headers: {} })],
  ['one skipped byte', { ranges: false }, file(EDITED, { ranges: false })],
  ['its early end', { ranges: false, length: false }, file(SMALL.subarray(0, 80_000), { length: false })],
  ['its first bytes', { ranges: false }, file(noise(300_000, 1), { cutAfter: 100, stall: true })],
])('a changed file is not spliced, as %s tells', async (_, options, changed) => {
  const source = await open((await serve(inTurn(file(SMALL, { ...options, cutAfter: 100_000 }), changed))).url);
  await expect(readRange(source, 0, SMALL.length)).rejects.toThrow('it changed on the server');
});

test('a radio station goes on with what is on the air, whatever length it makes up', async () => {
  const [before, after] = [noise(50_000, 1), noise(50_000, 2)];
  const station = (data) => file(Buffer.concat([data, data]), { headers: { 'icy-name': 'x' }, cutAfter: data.length });
  const source = await open((await serve(inTurn(station(before), station(after), silence))).url);
  await expectRange(source, Buffer.concat([before, after]), 0, 100_000);
  expect(source).toMatchObject({ seekable: false, sizeBytes: undefined });
});

test('an endless stream is taken only as far as it is read, and not kept', async () => {
  let sentBytes = 0;
  function* endless() {
    for (; ; sentBytes += MIB) yield LARGE.subarray(0, MIB);
  }
  const source = await open((await serve((_, response) => Readable.from(endless()).pipe(response))).url);
  expect((await readRange(source, 60 * MIB, 1000)).equals(LARGE.subarray(0, 1000))).toBe(true);
  await expect(readRange(source, 30 * MIB, 1)).rejects.toThrow('further back');
  expect(sentBytes).toBeLessThan(120 * MIB);
});

test('a silent connection is replaced, and a silent server given up on', async () => {
  const stalling = file(SMALL, { cutAfter: 100_000, stall: true });
  const source = await open((await serve(inTurn(stalling, stalling, silence))).url, { timeoutMs: 500 });
  await expectRange(source, SMALL, 0, 200_000);
  await expect(readRange(source, 200_000, 1)).rejects.toThrow('resumed: the server sent nothing for 0.5 s');
  await expect(open((await serve(silence)).url, { timeoutMs: 50 })).rejects.toThrow('sent nothing for 0.05 s');
});

test('a wait for the server ends on abort, cancelReads and close', async () => {
  const quit = new AbortController();
  const mute = await serve(() => quit.abort(new Error('quit')));
  await expect(open(mute.url, quit)).rejects.toThrow('quit');

  const stalling = file(SMALL, { cutAfter: 1000, stall: true });
  const { url, requests } = await serve(inTurn(stalling, stalling, silence));
  const source = await open(url);
  for (const [position, end] of [
    [1000, 'cancelReads'],
    [2000, 'close'],
  ]) {
    await expectRange(source, SMALL, 0, position);
    const waiting = expect(readRange(source, position, 1)).rejects.toThrow('cancelled');
    await source[end]();
    await waiting;
  }
  await until(() => requests.every(({ socket }) => socket.destroyed));
});

test('credentials follow redirects within their origin only', async () => {
  const other = await serve(file(SMALL, { cutAfter: 200_000 }));
  const home = await serve((request, response) => {
    const location = request.url === '/' ? `${home.url}${Buffer.from('é').toString('latin1')}` : `${other.url}b`;
    redirect(location)(request, response);
  });
  const source = await open(home.url.replace('//', '//me:p%40ss%@'));
  await expectRange(source, SMALL);
  const seen = ({ requests }) => requests.map(({ url, headers }) => [url, headers.authorization]);
  const basic = `Basic ${btoa('me:p@ss%')}`;
  expect(seen(home)).toEqual([
    ['/', basic],
    ['/%C3%A9', basic],
  ]);
  expect(seen(other)).toEqual([
    ['/b', undefined],
    ['/b', undefined],
  ]);
  expect(source.location.url).toBe(`${other.url}b`);
});

test('when the address that a redirect gave has expired, the first one is asked again', async () => {
  const turns = [redirect('/old'), file(SMALL, { cutAfter: 1000 }), status(403), redirect('/new'), file(SMALL)];
  const { url, requests } = await serve(inTurn(...turns));
  await expectRange(await open(url), SMALL);
  expect(requests.map((request) => request.url)).toEqual(['/', '/old', '/old', '/', '/new']);
});

test.each([
  [status(404), 'the server answered 404 Not Found; check the address'],
  [status(401), 'give a valid user name and password'],
  [status(302), 'the server answered 302 Found'],
  [redirect('/'), 'redirected it more than 10 times'],
  [redirect('file:///clip.mp4'), 'not an http or https URL'],
  [redirect('http://['), 'not an http or https URL'],
  [status(206, { 'content-range': 'bytes 5-9/10' }), 'another part of it'],
  [status(206), 'another part of it'],
  [status(200, { 'content-encoding': 'gzip' }), 'compresses it'],
  [(request) => request.socket.end('ICY 200 OK\r\n\r\n'), 'not valid HTTP'],
  [(request) => request.socket.destroy(), 'closed the connection early'],
])('refusal %#: says why', async (handler, message) => {
  const failure = { name: 'MediaError', message: expect.stringContaining(message) };
  await expect(open((await serve(handler)).url)).rejects.toMatchObject(failure);
});

test('failures of TLS and of name look-up are put in plain words', async () => {
  await expect(open((await serve(file(SMALL), certificate())).url)).rejects.toThrow('certificate is not trusted');
  await expect(open((await serve(file(SMALL))).url.replace('http', 'https'))).rejects.toThrow('no secure connection');
  const unknown = Object.assign(new Error('getaddrinfo ENOTFOUND'), { code: 'ENOTFOUND' });
  expect(connectionError(unknown).message).toContain("the server's name is not known");
});

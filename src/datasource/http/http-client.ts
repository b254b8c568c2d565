import http, { type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import https from 'node:https';
import { MediaError } from '../../foundation/errors.js';
import { percentDecode } from '../input-name.js';
import { connectionError } from './http-errors.js';
import { within } from './http-patience.js';
import { NameResolver } from './name-resolver.js';

const MAX_REDIRECTS = 10;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
/** Positions must count the file's own bytes. */
const COMMON_HEADERS = { 'user-agent': 'acodec', accept: '*/*', 'accept-encoding': 'identity' };

/** Makes the requests for one URL. It follows redirects, and sends each password only to the origin it came with. */
export class HttpClient {
  /** The URL that last answered. No URL in here holds credentials. */
  url: URL;
  private readonly firstUrl: URL;
  private readonly authorizations = new Map<string, string>();
  private readonly resolver = new NameResolver();
  private readonly agents = { http: new http.Agent({ keepAlive: true }), https: new https.Agent({ keepAlive: true }) };

  constructor(
    url: URL,
    private readonly timeoutMs: number,
  ) {
    this.url = this.firstUrl = this.takeCredentials(url);
  }

  /** Gives the answer whatever its status. `signal` ends only the wait for it; the caller reads or destroys it. */
  async get(headers: OutgoingHttpHeaders, signal?: AbortSignal): Promise<IncomingMessage> {
    const { url, firstUrl } = this;
    // Where a redirect led may be valid only for a while, so any failure there leads back to the start.
    this.url = firstUrl;
    const response = await this.follow(url, headers, signal);
    if (url === firstUrl || response.statusCode! < 400) return response;
    response.destroy();
    return this.follow(firstUrl, headers, signal);
  }

  close(): void {
    for (const agent of Object.values(this.agents)) agent.destroy();
    this.resolver.close();
  }

  private async follow(url: URL, headers: OutgoingHttpHeaders, signal?: AbortSignal): Promise<IncomingMessage> {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await this.send(url, headers, signal);
      const { location } = response.headers;
      if (!REDIRECT_STATUSES.includes(response.statusCode!) || location === undefined) {
        this.url = url;
        return response;
      }
      response.destroy();
      url = this.takeCredentials(redirectTarget(location, url));
    }
    throw new MediaError('limit', `the server redirected it more than ${MAX_REDIRECTS} times`);
  }

  private async send(url: URL, extraHeaders: OutgoingHttpHeaders, signal?: AbortSignal): Promise<IncomingMessage> {
    signal?.throwIfAborted();
    const authorization = this.authorizations.get(url.origin);
    const headers = { ...COMMON_HEADERS, ...extraHeaders, ...(authorization && { authorization }) };
    const { lookup } = this.resolver;
    const request =
      url.protocol === 'https:'
        ? https.get(url, { headers, lookup, agent: this.agents.https })
        : http.get(url, { headers, lookup, agent: this.agents.http });
    const abort = (): void => void request.destroy();
    signal?.addEventListener('abort', abort);
    try {
      const answer = new Promise<IncomingMessage>((resolve, reject) =>
        request.on('response', resolve).on('error', reject),
      );
      return await within(this.timeoutMs, answer);
    } catch (error) {
      abort();
      signal?.throwIfAborted();
      throw connectionError(error);
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  private takeCredentials(url: URL): URL {
    if (url.username || url.password) {
      this.authorizations.set(
        url.origin,
        `Basic ${percentDecode(`${url.username}:${url.password}`).toString('base64')}`,
      );
    }
    return Object.assign(new URL(url), { username: '', password: '', hash: '' });
  }
}

function redirectTarget(location: string, from: URL): URL {
  // Node reads headers as Latin-1, while servers put names in them as UTF-8.
  const escaped = location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  const url = URL.canParse(escaped, from.href) ? new URL(escaped, from) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw new MediaError('io', 'the server redirected it to something that is not an http or https URL');
}

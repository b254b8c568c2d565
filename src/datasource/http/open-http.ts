import type { DataLocation, DataSource } from '../data-source.js';
import { StreamSource } from '../stream-source.js';
import { Download } from './download.js';
import { readAnswer } from './http-answer.js';
import { HttpClient } from './http-client.js';
import { DEFAULT_PATIENCE } from './http-patience.js';
import { RangeSource } from './range-source.js';

/** One request both finds out what the server can do and starts the download. It is not tried again. */
export async function openHttp(url: URL, patience = DEFAULT_PATIENCE, signal?: AbortSignal): Promise<DataSource> {
  const client = new HttpClient(url, patience.timeoutMs);
  try {
    const firstAnswer = readAnswer(await client.get({ range: 'bytes=0-' }, signal), 0);
    const { sizeBytes, servesRanges } = firstAnswer;
    const file = { client, patience, firstAnswer };
    const location: DataLocation = { kind: 'url', url: client.url.href };
    const first = new Download(file, 0, firstAnswer);
    if (servesRanges && sizeBytes !== undefined) {
      const server = { download: (position: number) => new Download(file, position), close: () => client.close() };
      return new RangeSource(sizeBytes, location, first, server);
    }
    const close = (): void => {
      first.close();
      client.close();
    };
    return new StreamSource({ read: () => first.read(), close }, sizeBytes, location);
  } catch (error) {
    client.close();
    throw error;
  }
}

import type { SourceReader } from '../../datasource/source-reader.js';
import { latin1 } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';

const SIGNATURE = '#EXTM3U';
const MAX_PLAYLIST_BYTES = 8 * 1024 * 1024;

/** All of an .m3u, whether it is an HLS playlist or a list of items. */
export async function readPlaylistBytes(reader: SourceReader): Promise<Uint8Array> {
  const bytes = await reader.read(0, MAX_PLAYLIST_BYTES + 1);
  if (bytes.length > MAX_PLAYLIST_BYTES) throw new MediaError('limit', 'it is a playlist of over 8 MiB');
  return bytes;
}

export const isHls = (text: string): boolean => /^#EXT-X-/m.test(text);

/** Undefined for anything but an HLS playlist. */
export async function readHlsPlaylist(reader: SourceReader): Promise<{ namesUrls: boolean } | undefined> {
  if (latin1(await reader.read(0, SIGNATURE.length)) !== SIGNATURE) return undefined;
  const text = latin1(await readPlaylistBytes(reader));
  return isHls(text) ? { namesUrls: /(^|URI=")https?:\/\//im.test(text) } : undefined;
}

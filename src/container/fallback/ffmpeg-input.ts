import { pipeline } from 'node:stream/promises';
import { STREAM_REWIND_BYTES, type DataSource } from '../../datasource/data-source.js';
import type { SourceReader } from '../../datasource/source-reader.js';
import { FfmpegProcess, type FfmpegOptions } from '../../ffmpeg/ffmpeg-process.js';
import type { Ffmpeg } from '../../ffmpeg/find-ffmpeg.js';
import { MediaError } from '../../foundation/errors.js';
import { hasRawBytes } from '../../foundation/file-names.js';
import { readHlsPlaylist } from './hls-playlist.js';
import { serveOnLoopback } from './loopback-server.js';

const CHUNK_BYTES = 128 * 1024;
/** A pipe may be live, and then each second is waited for. */
const FAR_LOOK_SECONDS = { file: 60, pipe: 15 };
const FAR_LOOK_BYTES = 128 * 1024 * 1024;
const NETWORK_TIMEOUT_US = 15_000_000;
/** A live playlist that stays the same so many times has ended. This also ends an ffmpeg that has lost its parent. */
const MAX_IDLE_RELOADS = 8;
/** A playlist may also hold its keys and segments as data, or have them decrypted. */
const PLAYLIST_PROTOCOLS = 'crypto,data';
const NETWORK_PROTOCOLS = 'http,https,tcp,tls,httpproxy';

/** Demuxers that would open whatever a file names, and those that take any text file for a picture or for speech. */
const BARRED_DEMUXERS = new Set(
  `avisynth concat dash hls image2 imf lavfi mlv rtp rtsp sap sdp vapoursynth vobsub webm_dash_manifest
   adf amrnb amrwb bin idf tty xbin`.split(/\s+/),
);

/** How ffmpeg reaches the bytes. With `piped`, they go to its standard input. */
interface Route {
  readonly url: string;
  readonly protocols: string;
  readonly piped?: boolean;
  readonly env?: FfmpegOptions['env'];
  readonly close?: () => void;
}

/** A DataSource as the input of ffmpeg processes, which can open nothing else but a playlist's own parts. */
export class FfmpegInput {
  /** Reading the source failed. ffmpeg takes that for the end of the file. */
  failure: MediaError | undefined;
  private route!: Route;
  private args: readonly string[] = [];

  private constructor(
    readonly ffmpeg: Ffmpeg,
    private readonly source: DataSource,
    readonly isPlaylist: boolean,
  ) {}

  static async open(ffmpeg: Ffmpeg, reader: SourceReader): Promise<FfmpegInput> {
    const playlist = await readHlsPlaylist(reader);
    const input = new FfmpegInput(ffmpeg, reader.source, playlist !== undefined);
    input.route = playlist ? input.routeToPlaylist(playlist.namesUrls) : await input.routeToMedia();
    const demuxers = ffmpeg.demuxers.filter((name) => !BARRED_DEMUXERS.has(name));
    const playlistArgs = ['-rw_timeout', NETWORK_TIMEOUT_US, '-m3u8_hold_counters', MAX_IDLE_RELOADS].map(String);
    // Keys have any ending, and what is read from the disk can be sent nowhere.
    playlistArgs.push('-allowed_extensions', 'ALL', '-f', 'hls');
    input.args = [
      ...['-protocol_whitelist', input.route.protocols],
      ...['-format_whitelist', (playlist ? [...demuxers, 'hls'] : demuxers).join()],
      ...(playlist ? playlistArgs : []),
    ];
    return input;
  }

  /** Whether ffmpeg can go to a position by itself, instead of reading up to it. */
  get canJump(): boolean {
    return !this.route.piped;
  }

  get isFile(): boolean {
    return this.route.protocols === 'file';
  }

  get canSeek(): boolean {
    return !this.route.piped || this.source.seekable;
  }

  /** From now on ffmpeg reads far ahead, if it must, to learn what each stream holds. */
  lookFurther(): void {
    const seconds = this.route.piped ? FAR_LOOK_SECONDS.pipe : FAR_LOOK_SECONDS.file;
    this.args = [...this.args, '-probesize', String(FAR_LOOK_BYTES), '-analyzeduration', `${seconds}M`];
  }

  /** `peek` leaves a source that cannot seek able to start over. */
  start(
    inputArgs: readonly string[],
    outputArgs: readonly string[],
    { peek = false, ...options }: FfmpegOptions & { readonly peek?: boolean },
  ): FfmpegProcess {
    const { url, piped, env } = this.route;
    const args = [...this.args, ...inputArgs, '-i', url, ...outputArgs];
    const process = new FfmpegProcess(this.ffmpeg, args, { ...options, env });
    this.failure = undefined;
    // ffmpeg closes the pipe once it has had enough.
    if (piped) pipeline(this.chunks(0, peek ? STREAM_REWIND_BYTES : Infinity), process.stdin).catch(() => undefined);
    else process.stdin.end();
    return process;
  }

  close(): void {
    this.route.close?.();
  }

  /** A playlist reaches either the disk or the network, never both: a remote part could else name a local file. */
  private routeToPlaylist(namesUrls: boolean): Route {
    const { location } = this.source;
    if (location?.kind === 'file' && !namesUrls) {
      return { url: `file:${location.path}`, protocols: `file,${PLAYLIST_PROTOCOLS}` };
    }
    const protocols = `${NETWORK_PROTOCOLS},${PLAYLIST_PROTOCOLS}`;
    if (location?.kind === 'url') return { url: location.url, protocols };
    return { url: 'pipe:0', protocols: `pipe,${protocols}`, piped: true };
  }

  private async routeToMedia(): Promise<Route> {
    const { location, seekable, sizeBytes } = this.source;
    if (location?.kind === 'file' && !hasRawBytes(location.path))
      return { url: `file:${location.path}`, protocols: 'file' };
    if (!seekable || sizeBytes === undefined) return { url: 'pipe:0', protocols: 'pipe', piped: true };
    const server = await serveOnLoopback(sizeBytes, (position) => this.chunks(position, sizeBytes));
    return { ...server, protocols: 'http,tcp', env: { http_proxy: undefined } };
  }

  private async *chunks(start: number, end: number): AsyncGenerator<Uint8Array> {
    try {
      for (let position = start; position < end;) {
        const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - position));
        const count = await this.source.readAt(position, chunk);
        if (count === 0) return;
        position += count;
        yield chunk.subarray(0, count);
      }
    } catch (error) {
      // Anything else was thrown in by a reader that has left.
      if (error instanceof MediaError) this.failure = error;
    }
  }
}

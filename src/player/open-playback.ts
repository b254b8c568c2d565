import type { MediaExtractor } from '../container/media-extractor.js';
import { openExtractor } from '../container/open-extractor.js';
import type { DataSource } from '../datasource/data-source.js';
import { openDataSource } from '../datasource/open-data-source.js';
import { displaySize, trackGeometry } from '../media/decoded-format.js';
import type { Size, TrackKind } from '../media/media-format.js';
import { NuPlayer, type NuPlayerListener, type PlayerOutputs } from './nu-player.js';
import type { PlayerContext } from './player-context.js';
import { audioTrackIndexes, prepareTracks, undecodable } from './prepare-tracks.js';

/** An input that is ready to play. */
export interface Playback {
  readonly player: NuPlayer;
  readonly extractor: MediaExtractor;
  /** As the container states it; undefined if no video will play. */
  readonly videoSize: Size | undefined;
  close(): Promise<void>;
}

/**
 * Opens an input and configures its decoders. A DataSource that the caller made stays the caller's to close.
 * `signal` ends any wait for the input's bytes, with a rejection.
 */
export async function openPlayback(
  context: PlayerContext,
  input: string | DataSource,
  outputs: PlayerOutputs,
  listener: NuPlayerListener,
  signal: AbortSignal,
): Promise<Playback> {
  const source = typeof input === 'string' ? await openDataSource(input, { signal }) : input;
  const closeSource = (): Promise<void> | undefined => (source === input ? undefined : source.close());
  let extractor: MediaExtractor | undefined;
  try {
    const { softOnly } = context.preferences;
    const opening = openExtractor(source, { warn: (message) => listener.onWarning(message), softOnly, signal });
    extractor = await unlessAborted(signal, opening).catch((error: unknown) => {
      opening.then((late) => late.close?.()).catch(() => undefined);
      throw error;
    });
    const kinds: TrackKind[] = [];
    if (outputs.surface) kinds.push('video');
    if (outputs.audioOutput) kinds.push('audio');
    const { audioTrackNumber } = context;
    const wantedIndex = audioTrackNumber && audioTrackIndexes(extractor.tracks)[audioTrackNumber - 1];
    if (audioTrackNumber && wantedIndex === undefined) listener.onWarning(`it has no audio track ${audioTrackNumber}`);
    const { tracks, failures } = await prepareTracks(context, extractor, kinds, outputs.surface, wantedIndex);
    if (failures.length > 0) listener.onWarning(undecodable(failures).message);
    const video = tracks.map(({ format }) => format).find((format) => format.kind === 'video');
    const player = new NuPlayer(context, { dataSource: source, extractor }, tracks, outputs, listener);
    return {
      player,
      extractor,
      videoSize: video && displaySize(trackGeometry(video)),
      close: async () => {
        await Promise.all([player.release(), extractor?.close?.(), closeSource()]);
      },
    };
  } catch (error) {
    await extractor?.close?.();
    await closeSource();
    throw error;
  }
}

function unlessAborted<Result>(signal: AbortSignal, work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject);
  });
}

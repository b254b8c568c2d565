import type { MediaPlayer } from '../../player/media-player.js';
import { audioTrackIndexes } from '../../player/prepare-tracks.js';

interface Choice {
  /** Among the tracks of its kind. */
  readonly place: number;
  readonly language: string | undefined;
}

/** The tracks that the keys have chosen, so that the next episode need not be set up again. */
export class TrackMemory {
  private audio: Choice | undefined;
  private subtitles: Choice | 'off' | undefined;

  rememberAudio({ tracks, audioTrackIndex: index }: MediaPlayer): void {
    if (index === undefined) return;
    this.audio = { place: audioTrackIndexes(tracks).indexOf(index), language: tracks[index]!.language };
  }

  rememberSubtitles({ subtitles: { selected } }: MediaPlayer): void {
    this.subtitles = selected ? { place: selected.id - 1, language: selected.language } : 'off';
  }

  /** A prepared player that has no such track, or cannot decode it, keeps its own choice. */
  async applyTo(player: MediaPlayer): Promise<void> {
    const sounds = audioTrackIndexes(player.tracks).map((index) => ({ ...player.tracks[index], index }));
    const sound = this.audio && findAgain(this.audio, sounds);
    if (sound && sound.index !== player.audioTrackIndex) {
      await player.selectAudioTrack(sound.index).catch(() => undefined);
    }
    if (this.subtitles === 'off') return player.subtitles.select(undefined);
    const text = this.subtitles && findAgain(this.subtitles, player.subtitles.tracks);
    if (text && text.problem === undefined) await player.subtitles.select(text.id);
  }
}

function findAgain<Track extends { readonly language?: string }>(
  { place, language }: Choice,
  tracks: readonly Track[],
): Track | undefined {
  if (tracks[place]?.language === language) return tracks[place];
  return language === undefined ? undefined : tracks.find((track) => track.language === language);
}

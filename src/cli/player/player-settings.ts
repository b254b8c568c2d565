import type { MediaPlayer } from '../../player/media-player.js';
import type { PlayOptions } from './play-options.js';
import { TrackMemory } from './track-memory.js';

/** What the flags set and the keys change, and what carries over from one item to the next. */
export class PlayerSettings {
  volumePercent: number;
  isMuted: boolean;
  speed: number;
  audioDelayUs: number;
  loops: boolean;
  readonly tracks = new TrackMemory();
  private readonly startUs: number;

  constructor({ volume = 100, mute = false, speed = 1, audioDelay = 0, loop = false, start = 0 }: PlayOptions) {
    this.volumePercent = volume;
    this.isMuted = mute;
    this.speed = speed;
    this.audioDelayUs = audioDelay;
    this.loops = loop;
    this.startUs = start;
  }

  applyTo(player: MediaPlayer): void {
    player.setVolume(this.isMuted ? 0 : this.volumePercent / 100);
    player.setSpeed(this.speed);
    player.setAudioDelay(this.audioDelayUs);
    player.setLooping(this.loops, this.startUs);
  }
}

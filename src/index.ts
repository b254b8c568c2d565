export { MediaPlayer } from './player/media-player.js';

// Plays a file, with its picture in the terminal.
//   node play.mjs film.mkv
import { MediaPlayer } from 'acodec';

const player = await MediaPlayer.create(process.argv[2], { video: 'terminal' });
try {
  await player.play();
} finally {
  await player.release();
}

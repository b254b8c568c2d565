import { END_OPEN_SEQUENCE, END_UPDATE } from '../../src/output/terminal/escapes.js';
import { ffmpeg, ffprobe, passthrough } from '../../test/support/fixtures.js';
import { meanError, Screen } from '../../test/support/screen.js';
import { sum } from '../support/statistics.js';
import { COLUMNS, ROWS } from './pty-run.js';

/** How many pictures after that of one frame are searched for that of the next. */
const LOOKAHEAD = 3;

interface Picture {
  readonly width: number;
  readonly height: number;
  readonly rgb: Uint8Array;
}

/** Each different picture that the output leaves on an emulated screen. */
async function replay(output: string): Promise<Picture[]> {
  const screen = new Screen(COLUMNS, ROWS);
  const pictures: Picture[] = [];
  for (const update of output.split(END_UPDATE)) {
    // The exit has cut this one short.
    if (update.endsWith(END_OPEN_SEQUENCE)) break;
    await screen.write(Buffer.from(update + END_UPDATE, 'latin1'));
    const { box, rgb = [] } = screen.picture ?? {};
    const bytes = Buffer.from(rgb);
    if (box && !bytes.equals(pictures.at(-1)?.rgb ?? Buffer.alloc(0))) pictures.push({ ...box, rgb: bytes });
  }
  return pictures;
}

/** By ffmpeg, which has to be told that HD with no stated matrix is BT.709. */
function trueFrames(clip: string, { width, height, rgb }: Picture): Uint8Array[] {
  const [stream] = ffprobe(clip, '-select_streams v:0 -show_streams').streams;
  const matrix = !stream.color_space && (stream.width >= 1280 || stream.height > 576) ? 'bt709' : 'auto';
  const filters = [
    `scale=${width}:${height}:flags=area+accurate_rnd,format=yuv444p16le`,
    `scale=in_color_matrix=${matrix}:flags=accurate_rnd+full_chroma_int,format=rgb24`,
  ];
  const raw = ffmpeg(['-i', clip, '-vf', filters.join(), ...`${passthrough()} -f rawvideo -`.split(' ')]);
  return Array.from({ length: raw.length / rgb.length }, (_, at) =>
    raw.subarray(at * rgb.length, (at + 1) * rgb.length),
  );
}

/**
 * How far the screen is from the clip, per channel and in 255, as a mean over every frame of the clip. A frame that was
 * dropped, or drawn at another size than most, counts with the error of the nearest picture.
 */
export async function colorError(output: string, clip: string): Promise<number> {
  const all = await replay(output);
  const usual = all.toSorted((a, b) => a.width - b.width)[all.length >> 1]!;
  const pictures = all.filter(({ rgb }) => rgb.length === usual.rgb.length);
  let shown = 0;
  const errors = trueFrames(clip, usual).map((frame) => {
    const candidates = pictures.slice(shown, shown + 1 + LOOKAHEAD).map(({ rgb }) => meanError(rgb, frame));
    shown += candidates.indexOf(Math.min(...candidates));
    return Math.min(...candidates);
  });
  return sum(errors) / errors.length;
}

/** Containers that mostly hold H.264, HEVC, VP8, VP9 or AV1. */
const MODERN_VIDEO_NAME = /\.(mp4|m4v|mov|mkv|webm|ts|m2ts|mts|flv)$/i;
const FLAG_AGAINST = /^(--no-video|--soft-only|--codec|--help|-h|(--prefer=)?soft)(=|$)/;

/**
 * Whether a command line is about to have ffmpeg decode video: a guess, made before it is parsed. A wrong one costs an
 * ffmpeg that loads for nothing, or one that starts later.
 */
export function foretellsVideo([command, ...args]: readonly string[]): boolean {
  return (
    command === 'play' && args.some((arg) => MODERN_VIDEO_NAME.test(arg)) && !args.some((arg) => FLAG_AGAINST.test(arg))
  );
}

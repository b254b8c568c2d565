import { UNUSED_WAVE_TAG } from '../../ffmpeg/matroska-wire.js';

/** Has ffmpeg copy streams into an output. The tags are ones that no codec has, so that every codec is let in. */
export function copyArguments(streamSpecifiers: readonly (number | string)[]): string[] {
  return [
    ...streamSpecifiers.flatMap((specifier) => ['-map', `0:${specifier}`]),
    ...['-map_metadata', '-1', '-map_chapters', '-1', '-c', 'copy'],
    ...['-strict', 'unofficial', '-tag:v', 'ACDC', '-tag:a', String(UNUSED_WAVE_TAG)],
  ];
}

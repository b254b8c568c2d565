import { NO_PROBING } from '../../src/ffmpeg/nut/nut-process.js';

/** With these, ffmpeg decodes from the first packet, keeps our times, and goes on however much is damaged. */
const INPUT_ARGS = ['-copyts', '-max_error_rate', '1', ...NO_PROBING];

export interface PacketSource {
  readonly demuxer: string;
  /** Null leaves it to the wire's tag. */
  readonly decoder: string | null;
}

/** The command line of an ffmpeg that decodes its standard input, with further options for that and for the output. */
export function decoderArguments(
  { demuxer, decoder }: PacketSource,
  input: readonly string[],
  output: readonly string[],
): string[] {
  return [
    ...INPUT_ARGS,
    ...input,
    '-f',
    demuxer,
    ...(decoder === null ? [] : ['-c', decoder]),
    '-i',
    'pipe:0',
    ...output,
  ];
}

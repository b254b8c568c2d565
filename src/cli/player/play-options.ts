import type { MediaCodecList } from '../../codec/list/media-codec-list.js';
import type { Surface } from '../../media/surface.js';
import type { AudioSink } from '../../output/audio/audio-sink.js';
import { AUDIO_SINKS, SURFACES } from '../../output/output-registry.js';
import { checkForcedDecoder, type CodecChoiceOptions } from '../codec-choice.js';
import { UsageError } from '../command.js';
import { checkReportFile } from '../output-guards.js';
import { chooseOutput, type OutputChoice } from './output-choice.js';
import type { SubtitleOptions } from './subtitle-options.js';

export interface PlayOptions extends CodecChoiceOptions, SubtitleOptions {
  readonly vo: string;
  readonly ao: string;
  /** In microseconds, as are `duration` and `audioDelay`. */
  readonly start?: number;
  readonly duration?: number;
  readonly speed?: number;
  /** In percent. */
  readonly volume?: number;
  readonly mute?: boolean;
  readonly pause?: boolean;
  readonly fullscreen?: boolean;
  readonly aid?: number;
  readonly audioDelay?: number;
  readonly loop?: boolean;
  readonly loopPlaylist?: boolean;
  readonly shuffle?: boolean;
  readonly untimed?: boolean;
  readonly video: boolean;
  readonly audio: boolean;
  readonly stats?: string;
}

export interface ChosenOutputs {
  readonly vo: OutputChoice<Surface>;
  readonly ao: OutputChoice<AudioSink>;
  /** Every file that the command writes. */
  readonly written: readonly string[];
}

/** Throws a UsageError for what commander cannot know to be wrong, before anything is opened. */
export function checkPlayOptions(options: PlayOptions, codecList: MediaCodecList): ChosenOutputs {
  const vo = chooseOutput('--vo', options.vo, SURFACES);
  const ao = chooseOutput('--ao', options.ao, AUDIO_SINKS);
  if (!options.video && !options.audio) throw new UsageError('--no-video with --no-audio leaves nothing to play');
  if (options.fullscreen && options.vo !== 'sdl') throw new UsageError('--fullscreen is for the window: --vo sdl');
  checkReportFile('--stats', options.stats);
  checkReportFile('--trace-file', options.traceFile);
  for (const name of options.codec ?? []) checkForcedDecoder(name, codecList);
  return { vo, ao, written: [vo.file, ao.file, options.stats ?? '', options.traceFile ?? ''].filter(Boolean) };
}

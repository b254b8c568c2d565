import { systemClock as clock } from '../../foundation/clock.js';
import { describeError } from '../../foundation/errors.js';
import type { AudioSink } from '../../output/audio/audio-sink.js';
import { fromMessage, lacks, works, type Check, type Finding } from './finding.js';

/** Opens a sink and closes it. It opens paused and is given nothing, so it makes no sound. */
function sinkCheck(name: string, create: () => Promise<AudioSink>, remedyFor: (cause: string) => string): Check {
  const ignore = (): void => undefined;
  return async function* () {
    let sink: AudioSink | undefined;
    try {
      sink = await create();
      const listener = { onWantsData: ignore, onUnderrun: ignore, onError: ignore };
      await sink.open({ kind: 'pcm', sampleRate: 48_000, channelCount: 2 }, listener);
      yield works(name, 'opens');
    } catch (error) {
      const cause = describeError(error);
      yield fromMessage(name, 'absent', cause, remedyFor(cause));
    }
    await sink?.close();
  };
}

export const checkPulse = sinkCheck(
  'pulse',
  async () => new (await import('../../output/audio/pulse-sink.js')).PulseAudioSink(clock),
  (cause) =>
    cause.includes('not installed')
      ? 'on Linux, add libpulse0 (apt); other systems use speaker'
      : 'start PulseAudio or pipewire-pulse, or set PULSE_SERVER',
);

export const checkSpeaker = sinkCheck(
  'speaker',
  async () => new (await import('../../output/audio/speaker-sink.js')).SpeakerAudioSink(clock),
  (cause) =>
    cause.includes('not installed')
      ? 'install a C compiler (and on Linux libasound2-dev), then install acodec again'
      : 'connect a sound device; on Linux, see that aplay -l lists it, and join the audio group',
);

export const checkSdlSound = sinkCheck(
  'sdl',
  async () => new (await import('../../output/sdl/sdl-sink.js')).SdlAudioSink(clock),
  () => 'start a sound server or connect a sound device; SDL_AUDIODRIVER chooses a driver',
);

/** Connects to the display, and opens no window. */
export async function* checkWindow(): AsyncIterable<Finding> {
  const { startSdl, Subsystem } = await import('../../output/sdl/libsdl.js');
  const { loadTextPainter } = await import('../../output/sdl/text-painter.js');
  // Otherwise macOS shows an icon in the Dock.
  process.env.SDL_MAC_BACKGROUND_APP = '1';
  try {
    yield works('SDL2', `can open a window, through ${startSdl(Subsystem.VIDEO).videoDriver()}`);
  } catch (error) {
    yield fromMessage('SDL2', 'absent', describeError(error), 'install SDL2 again');
  }
  yield loadTextPainter()
    ? works('Pango', 'draws subtitles and messages in the window')
    : lacks('Pango', 'not installed, so the window shows no text', 'add libpangocairo-1.0-0 (apt) or pango (brew)');
}

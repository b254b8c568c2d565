import type { Clock } from '../foundation/clock.js';
import type { Surface } from '../media/surface.js';
import type { AudioSink } from './audio/audio-sink.js';
import { DeviceSink } from './audio/device-sink.js';
import { NullAudioSink } from './audio/null-sink.js';
import { WavAudioSink } from './audio/wav-sink.js';
import { OutputFile } from './output-file.js';
import type { Terminal } from './terminal/terminal.js';
import { NullSurface } from './video/null-surface.js';
import type { openTerminalSurface } from './video/open-terminal-surface.js';

export interface SinkOptions {
  readonly clock: Clock;
  readonly untimed: boolean;
  /** What followed the colon, for an output that takes a file. */
  readonly file: string;
  readonly warn: (message: string) => void;
}

interface OutputOptions extends SinkOptions {
  readonly terminal: Terminal;
}

export interface OutputKind<Output, Options = OutputOptions> {
  readonly takesFile?: true;
  create(options: Options): Output | Promise<Output>;
}

export type OutputRegistry<Output, Options = OutputOptions> = Readonly<Record<string, OutputKind<Output, Options>>>;

type CreateDevice = (clock: Clock) => Promise<AudioSink>;

const pulse: CreateDevice = async (clock) => new (await import('./audio/pulse-sink.js')).PulseAudioSink(clock);
const sdl: CreateDevice = async (clock) => new (await import('./sdl/sdl-sink.js')).SdlAudioSink(clock);
const speaker: CreateDevice = async (clock) => new (await import('./audio/speaker-sink.js')).SpeakerAudioSink(clock);

function onDevices(devices: readonly CreateDevice[], { clock, warn }: SinkOptions, toleratesNone = false): AudioSink {
  return new DeviceSink(
    devices.map((create) => () => create(clock)),
    { clock, warn, toleratesNone },
  );
}

export const AUDIO_SINKS: OutputRegistry<AudioSink, SinkOptions> = {
  auto: {
    create: (options) =>
      options.untimed ? new NullAudioSink(options.clock, true) : onDevices([pulse, speaker], options, true),
  },
  pulse: { create: (options) => onDevices([pulse], options) },
  sdl: { create: (options) => onDevices([sdl], options) },
  speaker: { create: (options) => onDevices([speaker], options) },
  null: { create: ({ clock, untimed }) => new NullAudioSink(clock, untimed) },
  wav: {
    takesFile: true,
    create: async ({ clock, untimed, file }) => new WavAudioSink(clock, untimed, await OutputFile.create(file)),
  },
};

const onTerminal: typeof openTerminalSurface = async (wanted, options) =>
  (await import('./video/open-terminal-surface.js')).openTerminalSurface(wanted, options);

export const SURFACES: OutputRegistry<Surface> = {
  auto: {
    create: (options) =>
      options.terminal.canDraw
        ? onTerminal('auto', options)
        : new NullSurface(() =>
            options.warn('the output is not a terminal that can draw, so no picture is shown; choose one with --vo'),
          ),
  },
  blocks: { create: (options) => onTerminal('blocks', options) },
  ascii: { create: (options) => onTerminal('ascii', options) },
  kitty: { create: (options) => onTerminal('kitty', options) },
  iterm2: { create: (options) => onTerminal('iterm2', options) },
  sixel: { create: (options) => onTerminal('sixel', options) },
  sdl: { create: async (options) => (await import('./sdl/sdl-surface.js')).SdlSurface.open(options) },
  null: { create: () => new NullSurface() },
  y4m: {
    takesFile: true,
    create: async ({ file }) => new (await import('./video/y4m-surface.js')).Y4mSurface(await OutputFile.create(file)),
  },
  md5: {
    takesFile: true,
    create: async ({ file }) => new (await import('./video/md5-surface.js')).Md5Surface(await OutputFile.create(file)),
  },
};

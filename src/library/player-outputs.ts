import { systemClock as clock } from '../foundation/clock.js';
import { MediaError } from '../foundation/errors.js';
import type { Surface } from '../media/surface.js';
import { AUDIO_SINKS, SURFACES } from '../output/output-registry.js';
import { Terminal } from '../output/terminal/terminal.js';
import { AudioOutput } from '../player/audio-output.js';
import type { PlayerOutputs } from '../player/nu-player.js';

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface PlayerOutputOptions {
  /** Without it the picture is not decoded. A Surface stays the caller's to close. */
  readonly video?: 'terminal' | 'window' | Surface;
  /** The default, `auto`, is the first device that opens. `null` plays in silence, and `false` does not decode. */
  readonly audio?: 'auto' | 'pulse' | 'sdl' | 'speaker' | 'null' | false;
  /** Present everything as fast as it decodes, and drop nothing. */
  readonly untimed?: boolean;
}

/** @internal */
export interface OpenOutputs extends PlayerOutputs {
  /** Closes all but a Surface that is the program's own. */
  close(): Promise<void>;
}

interface Picture {
  readonly surface: Surface | undefined;
  close?(): Promise<void>;
}

interface SurfaceSettings {
  readonly untimed: boolean;
  readonly warn: (message: string) => void;
}

/**
 * Opens the outputs that a program names. `onUserClose` tells that the user has closed the window.
 * @internal
 */
export async function openOutputs(
  { video, audio = 'auto', untimed = false }: PlayerOutputOptions,
  warn: (message: string) => void,
  onUserClose: () => void,
): Promise<OpenOutputs> {
  const kind = audio && Object.hasOwn(AUDIO_SINKS, audio) ? AUDIO_SINKS[audio] : undefined;
  if (audio && (!kind || kind.takesFile)) throw new MediaError('invalid-operation', `${audio} is no audio output`);
  // A sink takes its device only at the first sound, so there is nothing to undo if the picture fails.
  const audioOutput = kind && new AudioOutput(await kind.create({ clock, untimed, warn, file: '' }));
  const picture = await openPicture(video, { untimed, warn }, onUserClose);
  const close = async (): Promise<void> => {
    await Promise.all([picture.close?.(), audioOutput?.close()]);
  };
  return { surface: picture.surface, audioOutput, close };
}

async function openPicture(
  video: PlayerOutputOptions['video'],
  settings: SurfaceSettings,
  onUserClose: () => void,
): Promise<Picture> {
  if (video === 'terminal') return openTerminal(settings);
  if (video === 'window') {
    const surface = await (await import('../output/sdl/sdl-surface.js')).SdlSurface.open(settings);
    surface.onClose(onUserClose);
    return { surface, close: () => surface.close() };
  }
  if (typeof video === 'string') throw new MediaError('invalid-operation', `${String(video)} is no video output`);
  return { surface: video };
}

/** Signals keep the meaning that the program gave them, but one that ends it gives the terminal back first. */
async function openTerminal(settings: SurfaceSettings): Promise<Picture> {
  const terminal = Terminal.open({ keysFromStdin: false });
  const closeTerminal = (): Promise<void> => {
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
    return terminal.close();
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    if (process.listenerCount(signal) === 1) void closeTerminal().finally(() => process.kill(process.pid, signal));
  };
  for (const signal of ENDING_SIGNALS) process.prependListener(signal, onSignal);
  terminal.onKey((key) => {
    if (key === 'ctrl+c') process.kill(process.pid, 'SIGINT');
  });
  if (!terminal.canDraw) settings.warn('standard output is not a terminal, so no picture is shown');
  const surface = await SURFACES[terminal.canDraw ? 'auto' : 'null']!.create({
    ...settings,
    clock,
    terminal,
    file: '',
  });
  return { surface, close: () => surface.close().finally(closeTerminal) };
}

import { systemClock as clock } from '../../foundation/clock.js';
import { SURFACES } from '../../output/output-registry.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import { AudioOutput } from '../../player/audio-output.js';
import type { PlayerOutputs } from '../../player/nu-player.js';
import { warnerOn } from '../terminal-environment.js';
import { PictureOutput } from './picture-output.js';
import type { ChosenOutputs, PlayOptions } from './play-options.js';

/** What all the items of a playlist play to. */
export interface PlayOutputs {
  readonly picture: PictureOutput;
  readonly audioOutput: AudioOutput | undefined;
}

export async function openOutputs(
  { vo, ao }: ChosenOutputs,
  { video, audio, fullscreen, untimed = false }: PlayOptions,
  terminal: Terminal,
): Promise<PlayOutputs> {
  const shared = { clock, terminal, untimed, warn: warnerOn(terminal) };
  const surface = video ? await vo.kind.create({ ...shared, file: vo.file }) : undefined;
  const kinds = { window: SURFACES.sdl!, terminal: vo.kind === SURFACES.sdl ? SURFACES.auto! : vo.kind };
  const picture = new PictureOutput(terminal, surface, async (place) => kinds[place].create({ ...shared, file: '' }));
  if (fullscreen) picture.window?.toggleFullScreen();
  const audioOutput = audio ? new AudioOutput(await ao.kind.create({ ...shared, file: ao.file })) : undefined;
  return { picture, audioOutput };
}

/** With the Surface that has the picture now. */
export function currentOutputs({ picture, audioOutput }: PlayOutputs): PlayerOutputs {
  return { surface: picture.surface, audioOutput };
}

import { describeInput, readsStdin } from '../../datasource/input-name.js';
import { systemClock as clock } from '../../foundation/clock.js';
import { describeError } from '../../foundation/errors.js';
import { OutputFile } from '../../output/output-file.js';
import { SURFACES } from '../../output/output-registry.js';
import { Terminal } from '../../output/terminal/terminal.js';
import { AudioOutput } from '../../player/audio-output.js';
import { MediaPlayer } from '../../player/media-player.js';
import type { PlayerOutputs } from '../../player/nu-player.js';
import { emptyStats, type PlaybackStats } from '../../player/playback-stats.js';
import { ExitCode } from '../command.js';
import { loadCodecList } from '../load-codec-list.js';
import { checkOutputFiles } from '../output-choice.js';
import { createTracer } from '../pipeline-options.js';
import { checkPlayOptions, type PlayOptions } from './play-options.js';
import { attachInterface, whileOpening } from './attach-interface.js';
import { PictureOutput } from './picture-output.js';
import { PlaylistPlayer } from './playlist-player.js';
import { expandInputs } from '../playlist/expand-inputs.js';
import { Playlist } from '../playlist/playlist.js';
import { listenForQuit } from '../quit-signal.js';
import { loadSubtitles } from './subtitle-options.js';

const TRACE_PANE_ROWS = 8;

/** Plays each item in turn, and exits. One that fails is reported and skipped. */
export async function play(inputs: readonly string[], options: PlayOptions): Promise<never> {
  const codecList = loadCodecList(options.codecsXml);
  const { vo, ao, written } = checkPlayOptions(options, codecList);
  const { untimed = false, codec: forced, prefer, softOnly, aid: audioTrackNumber } = options;
  const terminal = Terminal.open({
    keysFromStdin: !inputs.some(readsStdin),
    logRows: options.trace ? TRACE_PANE_ROWS : undefined,
  });
  const quit = listenForQuit(terminal);
  const endOpening = whileOpening(terminal, quit);
  const { items, lists } = await expandInputs(inputs, quit.signal);
  checkOutputFiles(written, [
    ...inputs,
    ...items.map(({ input }) => input),
    ...lists,
    ...(options.sub ?? []),
    ...codecList.files,
  ]);
  const warn = (message: string): void => terminal.log(`acodec: warning: ${message}`);
  const environment = {
    clock,
    master: codecList.createMaster(warn),
    tracer: await createTracer(options, (line) => terminal.log(line), warn),
  };
  const statsFile = options.stats === undefined ? undefined : await OutputFile.create(options.stats);
  const shared = { clock, terminal, untimed, warn };
  const surface = options.video ? await vo.kind.create({ ...shared, file: vo.file }) : undefined;
  const kinds = { window: SURFACES.sdl!, terminal: vo.kind === SURFACES.sdl ? SURFACES.auto! : vo.kind };
  const picture = new PictureOutput(terminal, surface, async (place) => kinds[place].create({ ...shared, file: '' }));
  if (options.fullscreen) picture.window?.toggleFullScreen();
  const audioOutput = options.audio ? new AudioOutput(await ao.kind.create({ ...shared, file: ao.file })) : undefined;
  const currentOutputs = (): PlayerOutputs => ({ surface: picture.surface, audioOutput });
  const stats = emptyStats();
  const failures = new Set<string>();
  let firstFrameMs: number | null = null;

  const list = new PlaylistPlayer(new Playlist(items, options), options, {
    quit: quit.signal,
    createPlayer: ({ input }) => {
      const preferences = { forced, prefer, softOnly };
      const outputs = currentOutputs();
      return new MediaPlayer({ environment, codecList, preferences, stats, untimed, audioTrackNumber, outputs })
        .on('warning', (message) => warn(`${describeInput(input)}: ${message}`))
        .on('renderingStart', () => (firstFrameMs ??= Math.round(performance.now())));
    },
    setUp: async (player, { input }) => {
      await loadSubtitles(player, input, options, picture.window !== undefined || terminal.columns !== undefined);
      // The picture may have moved while the item was opening.
      if (picture.surface) player.setOutputSurface(picture.surface);
    },
    onFailure: ({ input }, error) => {
      failures.add(describeError(error));
      terminal.log(`acodec: ${describeInput(input)}: ${describeError(error)}`);
    },
  });
  list.started.add(({ item, player }) => {
    if (list.settings.loops && !player.isSeekable)
      warn(`${describeInput(item.input)}: it cannot seek, so it plays once`);
  });
  endOpening();
  const detach = attachInterface({ terminal, list, picture, audioOutput, quit });
  await list.run();
  await detach();

  const outputs = currentOutputs();
  // Closing would empty an output file that already exists, and an input that is mistyped, or never answers, must not cost the user that.
  const nothingPlayed = (failures.size > 0 || quit.signal.aborted) && stats.backends.size === 0;
  const closings = nothingPlayed ? [] : [outputs.surface?.close(), outputs.audioOutput?.close()];
  closings.push(statsFile?.write(statsJson(stats, firstFrameMs, outputs)).then(() => statsFile.close()));
  for (const closing of await Promise.allSettled(closings.map((promise) => Promise.resolve(promise)))) {
    // An output that failed during playback fails again when it is closed.
    if (closing.status === 'fulfilled' || failures.has(describeError(closing.reason))) continue;
    failures.add(describeError(closing.reason));
    terminal.log(`acodec: ${describeError(closing.reason)}`);
  }
  await terminal.close();
  await new Promise((resolve) => process.stderr.write('', resolve));
  if (quit.signal.reason === ExitCode.INTERRUPTED) process.exit(ExitCode.INTERRUPTED);
  process.exit(failures.size > 0 ? ExitCode.FAILED : ExitCode.DONE);
}

function statsJson(
  { backends, ...counts }: PlaybackStats,
  firstFrameMs: number | null,
  outputs: PlayerOutputs,
): string {
  const summary = {
    ...counts,
    firstFrameMs,
    components: [...backends.keys()],
    backends: Object.fromEntries(backends),
    videoOutput: outputs.surface?.name ?? null,
    audioOutput: outputs.audioOutput?.sink.name ?? null,
  };
  return `${JSON.stringify(summary, undefined, 2)}\n`;
}

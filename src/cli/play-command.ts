import { once } from 'node:events';
import { describeInput, readsStdin, shortInputName } from '../datasource/input-name.js';
import { systemClock as clock } from '../foundation/clock.js';
import { describeError, MediaError } from '../foundation/errors.js';
import { OMXMaster } from '../omx/omx-master.js';
import { OutputFile } from '../output/output-file.js';
import { SdlSurface } from '../output/sdl/sdl-surface.js';
import { Terminal } from '../output/terminal/terminal.js';
import { AudioOutput } from '../player/audio-output.js';
import { MediaPlayer } from '../player/media-player.js';
import type { PlayerOutputs } from '../player/nu-player.js';
import { emptyStats, type PlaybackStats } from '../player/playback-stats.js';
import { ExitCode } from './command.js';
import { loadCodecList } from './load-codec-list.js';
import { createTracer } from './pipeline-options.js';
import { checkPlayOptions, type PlayOptions } from './play-options.js';
import { attachControls, showOpening } from './player-controls.js';
import { listenForQuit } from './quit-signal.js';
import { SubtitleDisplay } from './subtitle-display.js';
import { loadSubtitles } from './subtitle-options.js';
import { formatTime } from './time-text.js';

const TRACE_PANE_ROWS = 8;

/** Plays each input in turn, and exits. One that fails is reported and skipped. */
export async function play(inputs: readonly string[], options: PlayOptions): Promise<never> {
  const codecList = await loadCodecList(options.codecsXml);
  const { vo, ao } = checkPlayOptions(inputs, options, codecList);
  const { untimed = false, codec: forced, prefer, softOnly } = options;
  const terminal = Terminal.open({
    keysFromStdin: !inputs.some(readsStdin),
    logRows: options.trace ? TRACE_PANE_ROWS : undefined,
  });
  // The status row is claimed now, so that the decoder is asked for the right size from the start.
  if (terminal.canDraw) terminal.setStatus(() => '');
  const windowQuit = new AbortController();
  const quit = AbortSignal.any([listenForQuit(terminal), windowQuit.signal]);
  const warn = (message: string): void => terminal.log(`acodec: warning: ${message}`);
  const environment = {
    clock,
    master: new OMXMaster(),
    tracer: await createTracer(options, (line) => terminal.log(line), warn),
  };
  const statsFile = options.stats === undefined ? undefined : await OutputFile.create(options.stats);
  const shared = { clock, terminal, untimed, warn };
  const outputs = {
    surface: options.video ? await vo.kind.create({ ...shared, file: vo.file }) : undefined,
    audioOutput: options.audio ? new AudioOutput(await ao.kind.create({ ...shared, file: ao.file })) : undefined,
  };
  const window = outputs.surface instanceof SdlSurface ? outputs.surface : undefined;
  window?.onClose(() => windowQuit.abort(ExitCode.DONE));
  window?.onKey((key) => {
    if (key === 'q' || key === 'Q') windowQuit.abort(ExitCode.DONE);
    if (key === 'ctrl+c') windowQuit.abort(ExitCode.INTERRUPTED);
  });
  const subtitleDisplay = new SubtitleDisplay(terminal);
  subtitleDisplay.setWindow(window);
  const stats = emptyStats();
  const failures = new Set<string>();
  let firstFrameMs: number | null = null;

  for (const input of inputs) {
    if (quit.aborted) break;
    const preferences = { forced, prefer, softOnly };
    const player = new MediaPlayer({ environment, codecList, preferences, stats, untimed, outputs });
    player.on('warning', (message) => warn(`${describeInput(input)}: ${message}`));
    player.on('renderingStart', () => (firstFrameMs ??= Math.round(performance.now())));
    const detachSubtitles = subtitleDisplay.attach(player);
    await playOne(player, input, options, { terminal, window }, quit).catch((error: unknown) => {
      if (quit.aborted) return;
      failures.add(describeError(error));
      terminal.log(`acodec: ${describeInput(input)}: ${describeError(error)}`);
    });
    await player.release();
    detachSubtitles();
  }

  // Closing would empty an output file that already exists, and an input that is mistyped, or never answers, must not cost the user that.
  const nothingPlayed = (failures.size > 0 || quit.aborted) && stats.backends.size === 0;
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
  if (quit.reason === ExitCode.INTERRUPTED) process.exit(ExitCode.INTERRUPTED);
  process.exit(failures.size > 0 ? ExitCode.FAILED : ExitCode.DONE);
}

async function playOne(
  player: MediaPlayer,
  input: string,
  options: PlayOptions,
  { terminal, window }: { terminal: Terminal; window: SdlSurface | undefined },
  quit: AbortSignal,
): Promise<void> {
  const { start = 0, duration } = options;
  const name = shortInputName(input);
  window?.setTitle(name);
  player.setDataSource(input);
  player.prepareAsync();
  await once(player, 'prepared', { signal: quit }).finally(showOpening(terminal, name));
  const { durationUs = Infinity } = player;
  if (start > durationUs) {
    throw new MediaError('invalid-operation', `--start is past its end, which is at ${formatTime(durationUs)}`);
  }
  const canShowSubtitles = window !== undefined || terminal.columns !== undefined;
  quit.throwIfAborted();
  await Promise.race([loadSubtitles(player, input, options, canShowSubtitles), once(quit, 'abort')]);
  if (duration !== undefined) player.setEndTime(start + duration);
  if (start > 0) player.seekTo(start, 'closest');
  player.start();
  const detach = attachControls(terminal, player, name, window);
  await once(player, 'completion', { signal: quit }).finally(detach);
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

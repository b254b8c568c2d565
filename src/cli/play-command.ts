import { once } from 'node:events';
import { MediaCodecList } from '../codec/list/media-codec-list.js';
import { systemClock } from '../foundation/clock.js';
import { describeError, MediaError } from '../foundation/errors.js';
import { OMXMaster } from '../omx/omx-master.js';
import { OutputFile } from '../output/output-file.js';
import { AUDIO_SINKS, SURFACES } from '../output/output-registry.js';
import { Terminal } from '../output/terminal/terminal.js';
import { AudioOutput } from '../player/audio-output.js';
import { MediaPlayer } from '../player/media-player.js';
import { emptyStats } from '../player/playback-stats.js';
import { fileTracer, readableTracer } from '../trace/trace-outputs.js';
import type { Tracer } from '../trace/tracer.js';
import { ExitCode, UsageError, type CommonOptions } from './command.js';
import { checkOutputFiles, checkReportFile, chooseOutput } from './output-choice.js';
import { attachControls } from './player-controls.js';
import { formatTime } from './time-text.js';

const TRACE_PANE_ROWS = 8;

export interface PlayOptions extends CommonOptions {
  readonly vo: string;
  readonly ao: string;
  /** In microseconds, as is `duration`. */
  readonly start?: number;
  readonly duration?: number;
  readonly untimed?: boolean;
  readonly video: boolean;
  readonly audio: boolean;
  readonly codec?: readonly string[];
  readonly prefer?: 'soft' | 'ffmpeg';
  readonly softOnly?: boolean;
  readonly stats?: string;
}

/** Plays each input in turn, and exits. One that fails is reported and skipped. */
export async function play(inputs: readonly string[], options: PlayOptions): Promise<never> {
  const vo = chooseOutput('--vo', options.vo, SURFACES);
  const ao = chooseOutput('--ao', options.ao, AUDIO_SINKS);
  if (!options.video && !options.audio) throw new UsageError('--no-video with --no-audio leaves nothing to play');
  checkReportFile('--stats', options.stats);
  checkReportFile('--trace-file', options.traceFile);
  const codecList = await MediaCodecList.load(options.codecsXml);
  checkOutputFiles([vo.file, ao.file, options.stats ?? '', options.traceFile ?? ''].filter(Boolean), [
    ...inputs,
    codecList.path,
  ]);
  const unknown = options.codec?.find((name) => !codecList.codecs.some((codec) => codec.name === name));
  if (unknown !== undefined)
    throw new UsageError(`--codec ${unknown} is not a component; acodec list-codecs names them`);

  const terminal = new Terminal(options.trace ? TRACE_PANE_ROWS : 0);
  const quit = listenForQuit(terminal);
  const warn = (message: string): void => terminal.log(`acodec: warning: ${message}`);
  const outputOptions = { clock: systemClock, terminal, untimed: options.untimed ?? false, warn };
  const environment = {
    clock: systemClock,
    master: new OMXMaster(),
    tracer: await createTracer(options, terminal, warn),
  };
  const statsFile = options.stats === undefined ? undefined : await OutputFile.create(options.stats);
  const surface = options.video ? await vo.kind.create({ ...outputOptions, file: vo.file }) : undefined;
  const audioOutput = options.audio
    ? new AudioOutput(await ao.kind.create({ ...outputOptions, file: ao.file }))
    : undefined;
  const preferences = { forced: options.codec, prefer: options.prefer, softOnly: options.softOnly };
  const stats = emptyStats();
  let firstFrameMs: number | null = null;
  const causes = new Set<string>();
  const report = (error: unknown, input?: string): void => {
    const cause = describeError(error);
    // An output that failed during playback fails again when it is closed.
    if (input !== undefined || !causes.has(cause))
      terminal.log(`acodec: ${input === undefined ? '' : `${input}: `}${cause}`);
    causes.add(cause);
  };

  for (const input of inputs) {
    if (quit.aborted) break;
    const player = new MediaPlayer({
      environment,
      codecList,
      preferences,
      stats,
      untimed: options.untimed,
      outputs: { surface, audioOutput },
    });
    player.on('warning', (message) => warn(`${input}: ${message}`));
    player.on('renderingStart', () => (firstFrameMs ??= Math.round(performance.now())));
    await playOne(player, input, options, terminal, quit).catch(
      (error: unknown) => quit.aborted || report(error, input),
    );
    await player.release();
  }

  const { backends, ...counts } = stats;
  const summary = { ...counts, firstFrameMs, components: [...backends.keys()], backends: Object.fromEntries(backends) };
  const outputs = { videoOutput: surface?.name ?? null, audioOutput: audioOutput?.sink.name ?? null };
  const statsWritten = statsFile
    ?.write(`${JSON.stringify({ ...summary, ...outputs }, undefined, 2)}\n`)
    .finally(() => statsFile.close());
  for (const closed of await Promise.allSettled([surface?.close(), audioOutput?.close(), statsWritten])) {
    if (closed.status === 'rejected') report(closed.reason);
  }
  await terminal.close();
  await new Promise((resolve) => process.stderr.write('', resolve));
  process.exit(
    quit.reason === ExitCode.INTERRUPTED ? ExitCode.INTERRUPTED : causes.size > 0 ? ExitCode.FAILED : ExitCode.DONE,
  );
}

async function playOne(
  player: MediaPlayer,
  input: string,
  { start = 0, duration }: PlayOptions,
  terminal: Terminal,
  quit: AbortSignal,
): Promise<void> {
  player.setDataSource(input);
  player.prepareAsync();
  await once(player, 'prepared', { signal: quit });
  const { durationUs = Infinity } = player;
  if (start > durationUs)
    throw new MediaError('invalid-operation', `--start is past its end, which is at ${formatTime(durationUs)}`);
  if (duration !== undefined) player.setEndTime(start + duration);
  if (start > 0) player.seekTo(start, 'closest');
  player.start();
  await once(player, 'completion', { signal: quit }).finally(attachControls(terminal, player, input));
}

/** Aborts with the exit code as its reason. A second request does not wait for the orderly way out. */
function listenForQuit(terminal: Terminal): AbortSignal {
  const controller = new AbortController();
  const interrupt = (): void => {
    if (controller.signal.aborted) process.exit(ExitCode.INTERRUPTED);
    controller.abort(ExitCode.INTERRUPTED);
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT']) process.on(signal, interrupt);
  terminal.on('gone', () => controller.abort(ExitCode.INTERRUPTED));
  terminal.on('key', (key) => {
    if (key === 'q' || key === 'Q') controller.abort(ExitCode.DONE);
    if (key === 'ctrl+c') interrupt();
  });
  return controller.signal;
}

async function createTracer(
  { trace, traceFile }: CommonOptions,
  terminal: Terminal,
  warn: (message: string) => void,
): Promise<Tracer | undefined> {
  const toScreen = trace ? readableTracer(systemClock, (line) => terminal.log(line)) : undefined;
  if (traceFile === undefined) return toScreen;
  const toFile = await fileTracer(systemClock, traceFile, warn);
  return (event) => {
    toFile(event);
    toScreen?.(event);
  };
}

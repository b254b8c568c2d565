import { once } from 'node:events';
import { ENDED_BY_SIGNAL } from '../../ffmpeg/ffmpeg-process.js';
import { systemClock as clock } from '../../foundation/clock.js';
import { describeError, MediaError, toMediaError } from '../../foundation/errors.js';
import { US_PER_SECOND } from '../../foundation/time.js';
import { describeTrack } from '../../media/describe-format.js';
import { OutputFile } from '../../output/output-file.js';
import { SURFACES } from '../../output/output-registry.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import { CaptureDevices, replayedFile } from '../../recorder/capture/capture-devices.js';
import { MediaRecorder, RecorderInfo } from '../../recorder/media-recorder.js';
import type { RecordingOutput, SavedFile } from '../../recorder/recording-plan.js';
import type { EndReason } from '../../recorder/stagefright-recorder.js';
import { ExitCode } from '../command.js';
import { loadCodecList } from '../load-codec-list.js';
import { openTerminal, terminalEnvironment, warnerOn } from '../terminal-environment.js';
import type { RecordOptions } from './record-flags.js';
import { checkRecordOptions, type TrackTypes } from './record-options.js';
import { attachRecorderControls, listenForStop } from './recorder-controls.js';
import { RecorderDisplay } from './recorder-display.js';
import { formatSize } from '../size-text.js';
import { formatTime } from '../time-text.js';

/** Records until it is stopped, reaches a limit or fails; saves what there is, and exits. */
export async function record(options: RecordOptions): Promise<never> {
  const codecList = loadCodecList(options.codecsXml);
  const { types, output } = checkRecordOptions(options, codecList);
  const terminal = openTerminal(options);
  const stop = listenForStop(terminal);
  const log = (line: string): void => terminal.log(line);
  const warn = warnerOn(terminal);
  const environment = await terminalEnvironment(options, codecList, terminal);
  const statsFile = options.stats === undefined ? undefined : await OutputFile.create(options.stats);
  const { codec: forced, prefer } = options;
  const recorder = new MediaRecorder({ environment, codecList, preferences: { forced, prefer } });
  const files = reportEvents(recorder, log, warn);
  configure(recorder, options, types, output);
  const showsPreview = options.preview && types.video !== undefined && terminal.canDraw;
  const preview = showsPreview
    ? await SURFACES.auto!.create({ clock, terminal, untimed: false, file: '', warn })
    : undefined;
  if (preview) recorder.setPreviewSurface(preview);

  const reason = await run(recorder, terminal, stop);
  await preview?.close();
  const { framesDropped = 0 } = recorder.progress;
  if (framesDropped > 0)
    warn(`${framesDropped} frames were dropped, as the encoder fell behind; lower --size or --fps`);
  const notice = endNotice(reason, stop);
  if (notice) log(notice);
  const failures = reason instanceof MediaError ? [reason.message] : [];
  if (files.length === 0 && failures.length === 0) failures.push('nothing was recorded');
  await statsFile
    ?.write(statsJson(recorder, files))
    .then(() => statsFile.close())
    .catch((error: unknown) => failures.push(describeError(error)));
  for (const failure of failures) log(`acodec: ${failure}`);
  await terminal.close();
  if (reason === 'stopped' && files.length === 0) process.exit(ExitCode.INTERRUPTED);
  process.exit(failures.length > 0 ? ExitCode.FAILED : ExitCode.DONE);
}

/** Gives the list to which each file is added as it is saved. */
function reportEvents(
  recorder: MediaRecorder,
  log: (line: string) => void,
  warn: (message: string) => void,
): readonly SavedFile[] {
  const files: SavedFile[] = [];
  recorder.on('warning', warn);
  recorder.on('info', (what) => {
    if (what === RecorderInfo.MAX_FILESIZE_APPROACHING) warn('the recording is at 90% of --max-size');
  });
  recorder.on('fileSaved', (file) => {
    files.push(file);
    const nearestSecond = formatTime(file.durationUs + US_PER_SECOND / 2);
    log(`Saved ${file.path} (${nearestSecond}, ${formatSize(file.sizeBytes)})`);
    if (!file.isIndexed) warn(`${file.path} plays, but had no room for its index; acodec repair adds it`);
  });
  return files;
}

function configure(recorder: MediaRecorder, options: RecordOptions, types: TrackTypes, output: RecordingOutput): void {
  const devices = new CaptureDevices(clock);
  const { camera = true, screen, mic } = options;
  if (types.video) recorder.setVideoSource(screen ? devices.screen(screen) : devices.camera(camera));
  if (types.audio) {
    // A replayed file brings its own sound.
    const implied = replayedFile(camera) === undefined ? true : camera;
    recorder.setAudioSource(devices.microphone(mic ?? implied), !mic);
  }
  recorder.setOutput(output);
  const { size, fps, videoBitrate, sampleRate, channels, audioBitrate } = options;
  if (types.video) recorder.setVideoEncoder({ mime: types.video, size, frameRate: fps, bitRate: videoBitrate });
  if (types.audio) {
    const channelCount = channels === undefined ? undefined : Number(channels);
    recorder.setAudioEncoder({ mime: types.audio, sampleRate, channelCount, bitRate: audioBitrate });
  }
  recorder.setLimits({
    maxDurationUs: options.duration,
    maxSizeBytes: options.maxSize,
    splitDurationUs: options.splitTime,
    splitSizeBytes: options.splitSize,
  });
}

/** Resolves once the files are saved and the recorder is released. */
async function run(recorder: MediaRecorder, terminal: Terminal, stop: AbortSignal): Promise<EndReason> {
  const reason = stop.aborted ? 'stopped' : await recordUntilEnd(recorder, terminal, stop);
  await recorder.release();
  // A service manager signals the children too.
  const diedAlong = stop.aborted && reason instanceof MediaError && reason.message.endsWith(ENDED_BY_SIGNAL);
  return diedAlong ? 'stopped' : reason;
}

async function recordUntilEnd(recorder: MediaRecorder, terminal: Terminal, stop: AbortSignal): Promise<EndReason> {
  const display = new RecorderDisplay(terminal, recorder, stop);
  stop.addEventListener('abort', () => {
    if (recorder.state !== 'End') void recorder.reset();
  });
  try {
    await recorder.prepare();
    recorder.start();
    for (const { label, format } of recorder.tracks) terminal.log(`Recording ${label} as ${describeTrack(format)}`);
    display.start();
    attachRecorderControls(terminal, recorder, () => display.refresh());
    const [reason] = (await once(recorder, 'ended')) as [EndReason];
    return reason;
  } catch (error) {
    return stop.aborted ? 'stopped' : toMediaError(error);
  } finally {
    display.close();
  }
}

/** Nothing for a failure, which has its own line, or for what the user asked for. */
function endNotice(reason: EndReason, stop: AbortSignal): string | undefined {
  if (reason === 'maxSize') return 'Stopped at --max-size';
  if (reason === 'sourceEnded') return 'Stopped at the end of the source';
  return stop.reason ? `Stopped by ${String(stop.reason)}` : undefined;
}

function statsJson({ progress, tracks }: MediaRecorder, files: readonly SavedFile[]): string {
  const { framesRecorded = 0, framesDropped = 0 } = progress;
  const summary = {
    framesRecorded,
    framesDropped,
    components: tracks.map(({ component }) => component),
    backends: Object.fromEntries(tracks.map(({ component, backend }) => [component, backend])),
    files,
  };
  return `${JSON.stringify(summary, undefined, 2)}\n`;
}

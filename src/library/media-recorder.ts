import { once } from 'node:events';
import { systemClock } from '../foundation/clock.js';
import { MediaError } from '../foundation/errors.js';
import type { Size, TrackKind } from '../media/media-format.js';
import type { Surface } from '../media/surface.js';
import { CaptureDevices } from '../recorder/capture/capture-devices.js';
import { MediaRecorder as Recorder } from '../recorder/media-recorder.js';
import type { SavedFile } from '../recorder/recording-plan.js';
import type { EndReason } from '../recorder/stagefright-recorder.js';
import { codecContext, type CodecOptions } from './codec-options.js';
import type { WrittenFile } from './media-writers.js';
import { outputAt, type OutputOptions } from './output-path.js';
import { warningListener } from './warnings.js';

/** A device is `true` for the default one, an `id` from `listDevices`, `test`, or `file:PATH` to replay a file. */
export interface RecorderOptions extends Omit<CodecOptions, 'softOnly'>, OutputOptions {
  readonly camera?: string | boolean;
  readonly screen?: string | boolean;
  readonly microphone?: string | boolean;
  /** What is left out follows from the device and the file's ending. */
  readonly video?: {
    readonly mime?: string;
    readonly size?: Size;
    readonly frameRate?: number;
    readonly bitRate?: number;
  };
  readonly audio?: {
    readonly mime?: string;
    readonly sampleRate?: number;
    readonly channelCount?: number;
    readonly bitRate?: number;
  };
  readonly maxDurationUs?: number;
  readonly maxSizeBytes?: number;
  /** Shows the picture from `create` on. It stays the caller's to close. */
  readonly preview?: Surface;
}

export interface CaptureDeviceInfo {
  readonly kind: 'camera' | 'screen' | 'microphone';
  readonly id: string;
  readonly name: string;
  readonly isDefault: boolean;
}

/** Records one file, which is playable at every moment. */
export class MediaRecorder {
  private recording: Promise<WrittenFile> | undefined;

  private constructor(private readonly recorder: Recorder) {}

  static async listDevices(): Promise<CaptureDeviceInfo[]> {
    const devices = await new CaptureDevices(systemClock).list();
    return devices.map(({ kind, id, name, isDefault }) => ({ kind, id, name, isDefault }));
  }

  /** Opens the devices and the encoders. The ending of `path` chooses the container. */
  static async create(path: string, options: RecorderOptions): Promise<MediaRecorder> {
    const recorder = new Recorder(await codecContext(options)).on('warning', warningListener(options));
    try {
      configure(recorder, path, options);
      await recorder.prepare();
    } catch (error) {
      await recorder.release();
      throw error;
    }
    return new MediaRecorder(recorder);
  }

  /** Of what has been recorded so far. */
  get durationUs(): number {
    return this.recorder.progress.durationUs;
  }

  get sizeBytes(): number {
    return this.recorder.progress.sizeBytes;
  }

  /**
   * Records until `stop`, a limit or the end of the source, and resolves once the file is saved and the devices are
   * free. If it rejects, the file holds all that could be saved.
   */
  record(): Promise<WrittenFile> {
    return (this.recording ??= this.run());
  }

  pause(): void {
    this.recorder.pause();
  }

  resume(): void {
    this.recorder.resume();
  }

  /** Saves what has been captured and frees the devices, also before `record`. Works more than once, and never rejects. */
  async stop(): Promise<void> {
    await this.recorder.release().catch(() => undefined);
  }

  private async run(): Promise<WrittenFile> {
    const files: SavedFile[] = [];
    this.recorder.on('fileSaved', (file) => files.push(file)).start();
    const [reason] = (await once(this.recorder, 'ended')) as [EndReason];
    await this.stop();
    if (reason instanceof MediaError) throw reason;
    if (!files[0]) throw new MediaError('io', 'nothing was recorded');
    const { path, durationUs, sizeBytes } = files[0];
    return { path, durationUs, sizeBytes };
  }
}

function configure(recorder: Recorder, path: string, options: RecorderOptions): void {
  const { camera, screen, microphone, video, audio, preview, maxDurationUs, maxSizeBytes } = options;
  const hasPicture = Boolean(camera) || Boolean(screen);
  if (camera && screen) throw new MediaError('invalid-operation', 'a camera and a screen cannot go into one recording');
  if (!hasPicture && !microphone) throw new MediaError('invalid-operation', 'give a camera, a screen or a microphone');
  const { output, types } = outputAt(path, options);
  const typeOf = (kind: TrackKind, asked: string | undefined): string => {
    const type = types.find((held) => held.startsWith(`${kind}/`) && (asked ?? held) === held);
    if (type === undefined) throw new MediaError('unsupported', `${path} cannot hold ${asked ?? kind}`);
    return type;
  };
  const devices = new CaptureDevices(systemClock);
  if (camera) recorder.setVideoSource(devices.camera(camera));
  if (screen) recorder.setVideoSource(devices.screen(screen));
  if (microphone) recorder.setAudioSource(devices.microphone(microphone));
  recorder.setOutput(output);
  if (hasPicture) recorder.setVideoEncoder({ ...video, mime: typeOf('video', video?.mime) });
  if (microphone) recorder.setAudioEncoder({ ...audio, mime: typeOf('audio', audio?.mime) });
  if (preview) recorder.setPreviewSurface(preview);
  recorder.setLimits({ maxDurationUs, maxSizeBytes });
}

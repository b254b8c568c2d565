import { findFfmpeg, isAtLeast, type Ffmpeg } from '../../ffmpeg/find-ffmpeg.js';
import { NO_PROBING } from '../../ffmpeg/nut/nut-process.js';
import type { NutStream } from '../../ffmpeg/nut/nut-headers.js';
import type { MediaError } from '../../foundation/errors.js';
import { isFastEnough, rankModes } from './camera-modes.js';
import type { CaptureClock } from './capture-clock.js';
import {
  DEFAULT_FRAME_RATE,
  DEFAULT_SIZE,
  type CameraDevice,
  type CaptureListener,
  type MicrophoneDevice,
  type PictureRequest,
  type PictureShape,
  type SoundShape,
} from './capture-device.js';
import type { CapturePlatform, DeviceKind } from './capture-platform.js';
import { isFailure, type CaptureFailure } from './capture-process.js';
import { deviceLabel, lostError, openError } from './device-errors.js';
import { FfmpegDevice } from './ffmpeg-device.js';
import { pictureOutput, soundOutput } from './output-options.js';

/** With this, ffmpeg goes on reading a device while its pipe is full for a moment. */
const READ_AHEAD = ['-thread_queue_size', '16'];

export interface LiveSystem {
  readonly platform: CapturePlatform;
  readonly captureClock: CaptureClock;
}

/** A real device, read by one ffmpeg that keeps the device's own stamps. */
abstract class LiveDevice extends FfmpegDevice {
  protected abstract readonly kind: DeviceKind;

  constructor(
    protected readonly system: LiveSystem,
    /** Undefined for the default, until that has been found. */
    protected id: string | undefined,
  ) {
    super();
  }

  get label(): string {
    return deviceLabel(this.kind, this.id);
  }

  protected override argumentsFor(ffmpeg: Ffmpeg, input: readonly string[], output: readonly string[]): string[] {
    // From ffmpeg 7 on, the queue that can be set is the output's.
    const args = isAtLeast(ffmpeg, 7, 0) ? [...input, ...READ_AHEAD, ...output] : [...READ_AHEAD, ...input, ...output];
    // A camera may damage a frame now and then, and the first ones often.
    return ['-copyts', '-max_error_rate', '1', ...NO_PROBING, ...args];
  }

  /** Another attempt may follow a failure, so the trace gets the cause of each. */
  protected async attempt(
    input: readonly string[],
    output: readonly string[],
    listener: CaptureListener,
  ): Promise<NutStream | CaptureFailure> {
    const opened = await this.startProcess(input, output, listener);
    if (isFailure(opened)) listener.note(opened.cause);
    return opened;
  }

  protected deliverTo(listener: CaptureListener): void {
    const toClock = this.system.captureClock.follow();
    this.process!.attach({
      onFrame: (frame) => listener.onBuffer({ ...frame, timeUs: toClock(frame.timeUs) }),
      onEnd: (failure) => listener.onEnd(lostError(this.label, failure)),
    });
  }

  protected refusal(failure: CaptureFailure): MediaError {
    return openError(this.system.platform, this.kind, this.id, failure);
  }
}

export class LiveCamera extends LiveDevice implements CameraDevice {
  protected readonly kind = 'camera';
  readonly givesRgb = false;

  async open(request: PictureRequest, listener: CaptureListener): Promise<PictureShape> {
    const { size = DEFAULT_SIZE, frameRate: wanted = DEFAULT_FRAME_RATE } = request;
    const camera = await this.system.platform.findCamera(await findFfmpeg(), this.id);
    this.id = camera.id;
    const choices = rankModes(camera.modes, size, wanted, request.size !== undefined);
    const inputs = choices.map(({ mode, frameRate }) => camera.input(mode, frameRate));
    if (inputs.length === 0) inputs.push(camera.input(undefined, wanted));

    let fastest: { readonly input: readonly string[]; readonly shape: PictureShape } | undefined;
    let firstFailure: CaptureFailure | undefined;
    let running: readonly string[] | undefined;
    for (running of inputs) {
      const opened = await this.attempt(running, pictureOutput(request), listener);
      if (isFailure(opened)) {
        firstFailure ??= opened;
        continue;
      }
      // Some drivers tell their rate only once a mode has been set.
      const offered = this.process?.frameRate ?? wanted;
      const shape = { ...opened.video!, frameRate: Math.min(offered, wanted) };
      if (shape.frameRate > (fastest?.shape.frameRate ?? 0)) fastest = { input: running, shape };
      if (isFastEnough(offered, wanted)) break;
      listener.note(`this mode gives only ${offered} fps`);
    }
    if (!fastest) throw this.refusal(firstFailure!);
    if (fastest.input !== running) {
      const reopened = await this.attempt(fastest.input, pictureOutput(request), listener);
      if (isFailure(reopened)) throw this.refusal(reopened);
    }
    this.deliverTo(listener);
    return fastest.shape;
  }
}

export class LiveScreen extends LiveDevice implements CameraDevice {
  protected readonly kind = 'screen';
  readonly givesRgb = true;

  async open(request: PictureRequest, listener: CaptureListener): Promise<PictureShape> {
    const { frameRate = DEFAULT_FRAME_RATE } = request;
    const { id, args } = await this.system.platform.findScreen(await findFfmpeg(), this.id, frameRate);
    this.id = id;
    const opened = await this.attempt(args, pictureOutput(request), listener);
    if (isFailure(opened)) throw this.refusal(opened);
    this.deliverTo(listener);
    return { ...opened.video!, frameRate };
  }
}

export class LiveMicrophone extends LiveDevice implements MicrophoneDevice {
  protected readonly kind = 'microphone';

  async open(shape: SoundShape, listener: CaptureListener): Promise<void> {
    const failures: CaptureFailure[] = [];
    for (const { id, args } of await this.system.platform.findMicrophone(await findFfmpeg(), this.id)) {
      const opened = await this.attempt(args, soundOutput(shape), listener);
      if (!isFailure(opened)) {
        this.id = id;
        return this.deliverTo(listener);
      }
      failures.push(opened);
    }
    throw this.refusal({ cause: failures[0]!.cause, log: failures.map(({ log }) => log).join('\n') });
  }
}

import { stat } from 'node:fs/promises';
import type { NutStream } from '../../ffmpeg/nut/nut-headers.js';
import type { Cancel, Clock } from '../../foundation/clock.js';
import { MediaError, withContext } from '../../foundation/errors.js';
import type { RawBuffer } from '../media-source.js';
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
import { isFailure, type CaptureFailure } from './capture-process.js';
import { FfmpegDevice } from './ffmpeg-device.js';
import { pictureOutput, soundOutput } from './output-options.js';

/** How far ffmpeg works ahead of the clock, beyond what its pipe holds. */
const READ_AHEAD_US = 30_000;
const MAX_WAITING_BUFFERS = 16;
const MAX_FILE_FRAME_RATE = 240;
/** A tone, with a higher beep on each second. */
const TEST_SOUND = 'sine=frequency=440:beep_factor=2';
const SQUARE_PIXELS = 'scale=trunc(iw*sar/2)*2:trunc(ih/2)*2';

/** A file or a test signal, given out as a device would: each buffer at its time, whether or not it is wanted. */
abstract class SimulatedDevice extends FfmpegDevice {
  protected abstract readonly content: 'picture' | 'sound';
  private listener: CaptureListener | undefined;
  private readonly waiting: RawBuffer[] = [];
  private outcome: { readonly failure: CaptureFailure | undefined } | undefined;
  private startUs: number | undefined;
  private cancelTimer: Cancel | undefined;

  /** Without a `path`, it gives the test signal. */
  constructor(
    private readonly clock: Clock,
    protected readonly path?: string,
  ) {
    super();
  }

  start(atUs: number): void {
    this.startUs = atUs;
    this.deliverDue();
  }

  override close(): Promise<void> {
    this.cancelTimer?.();
    return super.close();
  }

  protected async begin(testSignal: string, output: readonly string[], listener: CaptureListener): Promise<NutStream> {
    const { path } = this;
    const input = path === undefined ? ['-f', 'lavfi', '-i', testSignal] : await fileInput(path);
    this.listener = listener;
    const opened = await this.startProcess(input, output, listener);
    if (isFailure(opened)) throw this.refusal(opened);
    this.process!.attach({
      onFrame: (frame) => {
        this.waiting.push(frame);
        this.deliverDue();
      },
      onEnd: (failure) => {
        this.outcome = { failure };
        this.deliverDue();
      },
    });
    return opened;
  }

  private deliverDue(): void {
    if (this.isClosed) return;
    const { startUs = Infinity, waiting, outcome } = this;
    this.cancelTimer?.();
    while (waiting[0] && startUs + waiting[0].timeUs <= this.clock.nowUs()) {
      const frame = waiting.shift()!;
      this.listener?.onBuffer({ ...frame, timeUs: startUs + frame.timeUs });
    }
    const aheadUs = (waiting.at(-1)?.timeUs ?? 0) - (waiting[0]?.timeUs ?? 0);
    this.process?.setFlowing(waiting.length < MAX_WAITING_BUFFERS && aheadUs < READ_AHEAD_US);
    if (startUs === Infinity) return;
    if (waiting[0]) this.cancelTimer = this.clock.schedule(startUs + waiting[0].timeUs, () => this.deliverDue());
    else if (outcome) this.listener?.onEnd(outcome.failure && this.refusal(outcome.failure));
  }

  private refusal({ cause, log }: CaptureFailure): MediaError {
    if (log.includes('matches no streams'))
      return new MediaError('unavailable', `${this.label} has no ${this.content}`);
    return new MediaError('io', `${this.label} cannot be read: ${cause}`);
  }
}

export class SimulatedCamera extends SimulatedDevice implements CameraDevice {
  readonly label = this.path ?? 'the test camera';
  readonly givesRgb = false;
  protected readonly content = 'picture';

  async open(request: PictureRequest, listener: CaptureListener): Promise<PictureShape> {
    const { size = DEFAULT_SIZE, frameRate = DEFAULT_FRAME_RATE } = request;
    const pattern = `testsrc2=size=${size.width}x${size.height}:rate=${frameRate}`;
    const stream = await this.begin(pattern, pictureOutput(request, [SQUARE_PIXELS]), listener);
    const stated = this.path === undefined ? frameRate : (this.process?.frameRate ?? Infinity);
    const ownRate = stated <= MAX_FILE_FRAME_RATE ? stated : frameRate;
    return { ...stream.video!, frameRate: Math.min(ownRate, request.frameRate ?? ownRate) };
  }
}

export class SimulatedMicrophone extends SimulatedDevice implements MicrophoneDevice {
  readonly label = this.path ?? 'the test microphone';
  protected readonly content = 'sound';

  async open(shape: SoundShape, listener: CaptureListener): Promise<void> {
    await this.begin(`${TEST_SOUND}:sample_rate=${shape.sampleRate}`, soundOutput(shape), listener);
  }
}

/** The name is only ever a file's, and nothing in the file leads ffmpeg to another protocol. */
async function fileInput(path: string): Promise<string[]> {
  const stats = await stat(path).catch((error: unknown) => {
    throw withContext(path, error, 'io');
  });
  if (!stats.isFile()) throw new MediaError('io', `${path} is not a file`);
  return ['-protocol_whitelist', 'file', '-i', `file:${path}`];
}

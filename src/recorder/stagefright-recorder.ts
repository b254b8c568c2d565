import type { MediaCodec } from '../codec/media-codec.js';
import type { Clock } from '../foundation/clock.js';
import { describeError, MediaError } from '../foundation/errors.js';
import type { MediaFormat, TrackKind } from '../media/media-format.js';
import type { TraceLayer } from '../trace/tracer.js';
import { AudioSource } from './audio-source.js';
import { CameraSource } from './camera-source.js';
import { pictureRequest, soundShape } from './codec-defaults.js';
import { configureFirstEncoder } from './encoder-candidates.js';
import { MediaCodecSource } from './media-codec-source.js';
import type { MediaSource, SourceListener } from './media-source.js';
import type { RecorderContext, RecordingPlan } from './recording-plan.js';
import { RecordingWriter, type FileListener } from './recording-writer.js';
import { Timeline } from './timeline.js';

export type EndReason = 'stopped' | 'maxDuration' | 'maxSize' | 'sourceEnded' | MediaError;

export interface RecorderListener extends FileListener {
  onWarning(message: string): void;
}

export interface RecordingProgress {
  readonly durationUs: number;
  readonly sizeBytes: number;
  /** Frames that went on to the encoder, and those that it had no time for. Both are absent without a picture. */
  readonly framesRecorded?: number;
  readonly framesDropped?: number;
}

export interface RecordedTrack {
  /** The device, as messages name it. */
  readonly label: string;
  readonly format: MediaFormat;
  readonly component: string;
  readonly backend: string;
}

interface Track extends RecordedTrack {
  readonly source: MediaSource;
  readonly encoder: MediaCodec;
}

/** One recording: builds a MediaCodecSource for each track, and leads them to the writer. */
export class StagefrightRecorder {
  private readonly clock: Clock;
  private readonly prepared: Track[] = [];
  private camera: CameraSource | undefined;
  private microphone: AudioSource | undefined;
  private timeline: Timeline | undefined;
  private writer: RecordingWriter | undefined;
  private reason: EndReason | undefined;

  constructor(
    private readonly context: RecorderContext,
    private readonly plan: RecordingPlan,
    private readonly listener: RecorderListener,
  ) {
    this.clock = context.environment.clock;
  }

  /** The picture first. */
  get tracks(): readonly RecordedTrack[] {
    return this.prepared;
  }

  get progress(): RecordingProgress {
    const { camera } = this;
    return {
      durationUs: this.timeline?.durationAt(this.clock.nowUs()) ?? 0,
      sizeBytes: this.writer?.sizeBytes ?? 0,
      ...(camera && {
        framesRecorded: camera.framesCaptured - camera.framesDropped,
        framesDropped: camera.framesDropped,
      }),
    };
  }

  takePeak(): number | undefined {
    return this.microphone?.takePeak();
  }

  /** Opens the devices and configures the encoders. After a rejection nothing is left open. */
  async prepare(): Promise<void> {
    await this.plan.output.reserve();
    const [video, audio] = await Promise.allSettled([this.prepareVideo(), this.prepareAudio()]);
    this.prepared.sort((a, b) => Number(b.format.kind === 'video') - Number(a.format.kind === 'video'));
    try {
      if (this.reason === 'stopped') throw new MediaError('invalid-operation', 'it was stopped while preparing');
      if (video.status === 'rejected') throw video.reason;
      if (audio.status === 'rejected') throw audio.reason;
      if (this.reason instanceof MediaError) throw this.reason;
      if (audio.value !== undefined) this.listener.onWarning(`${audio.value}; recording the picture only`);
    } catch (error) {
      await this.release();
      throw error;
    }
  }

  /** Records until `stop`, a limit or a failure, and resolves once the files are finished and all is released. */
  async record(): Promise<EndReason> {
    const { camera, plan } = this;
    const originUs = camera?.nextFrameUs ?? this.clock.nowUs();
    const timeline = (this.timeline = new Timeline(originUs, camera?.periodUs ?? 1, plan.limits.maxDurationUs));
    if (this.reason) timeline.end(originUs);
    const writer = (this.writer = this.createWriter(timeline));
    const encodedTracks = this.prepared.map((track) => this.startTrack(track, timeline, writer));
    const outcome = await writer.run();
    timeline.end(this.clock.nowUs());
    // A file that could not be written is the worst news, whatever else has happened.
    if (outcome instanceof MediaError) this.reason = outcome;
    const reason = (this.reason ??= outcome === 'maxSize' ? outcome : 'maxDuration');
    await Promise.all([...encodedTracks.map((track) => track.release()), this.release()]);
    return reason;
  }

  pause(): void {
    if (!this.reason) this.timeline?.pause(this.clock.nowUs());
  }

  resume(): void {
    if (!this.reason) this.timeline?.resume(this.clock.nowUs());
  }

  /** What has been captured up to now is still encoded and written. A `prepare` that is under way rejects. */
  stop(): void {
    this.end(this.clock.nowUs(), 'stopped');
    if (!this.timeline) void Promise.all([this.camera?.close(), this.microphone?.close()]);
  }

  /** For a recorder that was prepared and will not record. */
  async release(): Promise<void> {
    await Promise.all([
      this.camera?.close(),
      this.microphone?.close(),
      ...this.prepared.map(({ encoder }) => encoder.release()),
      this.plan.output.release(),
    ]);
  }

  private async prepareVideo(): Promise<void> {
    if (!this.plan.video || this.reason) return;
    const { device, preview, mime, bitRate } = this.plan.video;
    const source = (this.camera = new CameraSource(this.clock, device, this.sourceListener('video')));
    const request = pictureRequest(this.plan.video, device.givesRgb);
    const shape = await source.open(request, preview);
    const color = { matrix: request.matrix, range: 'limited', primaries: 'bt709', transfer: 'sdr' } as const;
    await this.addTrack(device.label, source, { kind: 'video', mime, ...shape, bitRate, color });
  }

  /** Gives the reason why an optional microphone is left out. */
  private async prepareAudio(): Promise<string | undefined> {
    if (!this.plan.audio || this.reason) return undefined;
    const { device, isOptional, mime, bitRate } = this.plan.audio;
    const shape = soundShape(this.plan.audio);
    const source = (this.microphone = new AudioSource(this.clock, device, shape, this.sourceListener('audio')));
    try {
      await source.open();
    } catch (error) {
      if (!isOptional || !this.plan.video) throw error;
      this.microphone = undefined;
      await source.close();
      return describeError(error);
    }
    await this.addTrack(device.label, source, { kind: 'audio', mime, ...shape, bitRate });
    return undefined;
  }

  private async addTrack(label: string, source: MediaSource, format: MediaFormat): Promise<void> {
    const encoder = await configureFirstEncoder(this.context, format, this.noteTaker('CodecSource', format.kind));
    this.prepared.push({ label, source, format, encoder, component: encoder.name, backend: encoder.backend });
  }

  private startTrack(
    { source, encoder, format }: Track,
    timeline: Timeline,
    writer: RecordingWriter,
  ): MediaCodecSource {
    const { kind } = format;
    const track = new MediaCodecSource(this.clock, kind, source, encoder, {
      onFormat: (encoded) => writer.setFormat(encoded),
      onSample: (sample) => writer.add(kind, sample),
      onEnd: (error) => {
        this.noteTaker('CodecSource', kind)(error?.message ?? 'end of stream');
        if (error) this.end(this.clock.nowUs(), error);
        writer.endTrack(kind);
      },
    });
    source.start(timeline);
    void track.start();
    return track;
  }

  private createWriter(timeline: Timeline): RecordingWriter {
    const { listener, plan } = this;
    const note = this.noteTaker('Writer', 'writer');
    const kinds = this.prepared.map(({ format }) => format.kind);
    return new RecordingWriter(kinds, plan.output, plan.limits, {
      endTimeUs: () => timeline.durationAt(timeline.endUs),
      onSizeApproaching: () => listener.onSizeApproaching(),
      onFileStarted: (path) => {
        note(`started ${path}`);
        listener.onFileStarted(path);
      },
      onFileSaved: (file) => {
        note(`finished ${file.path}: ${file.durationUs} us, ${file.sizeBytes} bytes`);
        listener.onFileSaved(file);
      },
    });
  }

  private sourceListener(kind: TrackKind): SourceListener {
    const note = this.noteTaker('Capture', kind);
    return {
      note,
      onWarning: (message) => this.listener.onWarning(message),
      onDeviceEnded: (atUs, error) => {
        note(error?.message ?? 'the source has ended');
        // The picture is worth keeping without its sound.
        if (kind === 'video' || !this.plan.video) this.end(atUs, error ?? 'sourceEnded');
        else if (error) this.listener.onWarning(`${error.message}; recording silence from here on`);
      },
    };
  }

  /** The first reason counts, unless a failure follows it. */
  private end(atUs: number, reason: EndReason): void {
    if (!this.reason || (reason instanceof MediaError && !(this.reason instanceof MediaError))) this.reason = reason;
    this.timeline?.end(atUs);
  }

  private noteTaker(layer: TraceLayer, id: string): (text: string) => void {
    return (text) => this.context.environment.tracer?.({ layer, id, event: 'note', text });
  }
}

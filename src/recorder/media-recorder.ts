import { EventEmitter } from 'node:events';
import { MediaError, toMediaError } from '../foundation/errors.js';
import type { StateMachine, Transitions } from '../foundation/state-machine.js';
import type { Surface } from '../media/surface.js';
import { tracedStateMachine } from '../trace/tracer.js';
import type { CameraDevice, MicrophoneDevice } from './capture/capture-device.js';
import type {
  AudioSettings,
  RecorderContext,
  RecordingLimits,
  RecordingOutput,
  RecordingPlan,
  SavedFile,
  VideoSettings,
} from './recording-plan.js';
import {
  StagefrightRecorder,
  type EndReason,
  type RecordedTrack,
  type RecordingProgress,
} from './stagefright-recorder.js';

export type MediaRecorderState =
  'Idle' | 'Initialized' | 'DataSourceConfigured' | 'Prepared' | 'Recording' | 'Error' | 'End';

const TRANSITIONS: Transitions<MediaRecorderState> = {
  Idle: ['Initialized', 'End'],
  Initialized: ['DataSourceConfigured', 'Idle'],
  DataSourceConfigured: ['Prepared', 'Error', 'Idle'],
  Prepared: ['Recording', 'Idle'],
  Recording: ['Error', 'Idle'],
  Error: ['Idle'],
  End: [],
};

/** Android's info events, with its numbers. */
export const RecorderInfo = {
  MAX_DURATION_REACHED: 800,
  MAX_FILESIZE_REACHED: 801,
  MAX_FILESIZE_APPROACHING: 802,
  NEXT_OUTPUT_FILE_STARTED: 803,
} as const;

export interface MediaRecorderEvents {
  info: [what: (typeof RecorderInfo)[keyof typeof RecorderInfo]];
  fileSaved: [file: SavedFile];
  /** Something that the recording survives, such as the loss of the microphone. */
  warning: [message: string];
  /** The recording is over, for whatever reason, and all that could be saved has been. A failure leads to Error. */
  ended: [reason: EndReason];
}

interface Settings {
  camera?: CameraDevice;
  microphone?: { readonly device: MicrophoneDevice; readonly isOptional: boolean };
  output?: RecordingOutput;
  video?: VideoSettings;
  audio?: AudioSettings;
  preview?: Surface;
  limits?: RecordingLimits;
}

/** Android's MediaRecorder state machine. A call in the wrong state throws an `invalid-operation` MediaError. */
export class MediaRecorder extends EventEmitter<MediaRecorderEvents> {
  /** As on Android, a pause is no state of its own. */
  isPaused = false;
  /** The file that is being written. */
  currentPath: string | undefined;

  private readonly machine: StateMachine<MediaRecorderState>;
  private settings: Settings = {};
  private recorder: StagefrightRecorder | undefined;
  /** The preparing or recording that is under way. It never rejects. */
  private work: Promise<unknown> | undefined;

  constructor(private readonly context: RecorderContext) {
    super();
    const origin = { layer: 'Recorder', id: 'recorder' } as const;
    this.machine = tracedStateMachine(context.environment.tracer, origin, TRANSITIONS, 'Idle');
  }

  get state(): MediaRecorderState {
    return this.machine.current;
  }

  /** Empty until prepared. */
  get tracks(): readonly RecordedTrack[] {
    return this.recorder?.tracks ?? [];
  }

  /** Of the last recording, also after it has ended. */
  get progress(): RecordingProgress {
    return this.recorder?.progress ?? { durationUs: 0, sizeBytes: 0 };
  }

  /** The largest sample since the last call, with full scale at 1. Undefined without sound. */
  getMaxAmplitude(): number | undefined {
    return this.recorder?.takePeak();
  }

  setVideoSource(camera: CameraDevice): void {
    this.setSource({ camera });
  }

  /** An optional microphone that cannot be opened costs only a warning, as long as there is a picture. */
  setAudioSource(device: MicrophoneDevice, isOptional = false): void {
    this.setSource({ microphone: { device, isOptional } });
  }

  setOutput(output: RecordingOutput): void {
    this.machine.require('take an output', 'Initialized');
    this.settings.output = output;
    this.machine.moveTo('DataSourceConfigured');
  }

  setVideoEncoder(video: VideoSettings): void {
    this.configure({ video });
  }

  setAudioEncoder(audio: AudioSettings): void {
    this.configure({ audio });
  }

  /** The Surface stays the caller's to close. */
  setPreviewSurface(preview: Surface): void {
    this.configure({ preview });
  }

  setLimits(limits: RecordingLimits): void {
    this.configure({ limits });
  }

  /** Opens the devices and the encoders. The preview runs from here on. */
  async prepare(): Promise<void> {
    this.requireConfigurable('prepare');
    this.currentPath = undefined;
    this.recorder = new StagefrightRecorder(this.context, this.plan(), {
      onWarning: (message) => this.emit('warning', message),
      onSizeApproaching: () => this.inform('MAX_FILESIZE_APPROACHING'),
      onFileSaved: (file) => this.emit('fileSaved', file),
      onFileStarted: (path) => {
        const isFirst = this.currentPath === undefined;
        this.currentPath = path;
        if (!isFirst) this.inform('NEXT_OUTPUT_FILE_STARTED');
      },
    });
    const outcome = this.recorder.prepare().then(() => undefined, toMediaError);
    this.work = outcome;
    const failure = await outcome;
    this.machine.moveTo(failure ? 'Error' : 'Prepared');
    if (failure) throw failure;
  }

  start(): void {
    this.machine.require('start', 'Prepared');
    this.machine.moveTo('Recording');
    this.work = this.recorder!.record()
      .catch(toMediaError)
      .then((reason) => this.onEnded(reason));
  }

  pause(): void {
    this.setPaused(true);
  }

  resume(): void {
    this.setPaused(false);
  }

  /** Saves all that has been captured, and ends in Idle. It is also due after a limit has ended the recording. */
  async stop(): Promise<void> {
    this.machine.require('stop', 'Recording');
    await this.reset();
  }

  /** Leads to Idle from every state but End. A recording is saved first, and a `prepare` under way rejects. */
  async reset(): Promise<void> {
    if (this.machine.is('End')) this.machine.require('reset');
    this.recorder?.stop();
    await this.work;
    await this.recorder?.release();
    this.work = undefined;
    this.settings = {};
    this.isPaused = false;
    if (!this.machine.is('Idle', 'End')) this.machine.moveTo('Idle');
  }

  async release(): Promise<void> {
    if (this.machine.is('End')) return;
    await this.reset();
    if (this.machine.is('Idle')) this.machine.moveTo('End');
  }

  private setSource(source: Settings): void {
    this.machine.require('take a source', 'Idle', 'Initialized');
    Object.assign(this.settings, source);
    if (this.machine.is('Idle')) this.machine.moveTo('Initialized');
  }

  private configure(settings: Settings): void {
    this.requireConfigurable('be configured');
    Object.assign(this.settings, settings);
  }

  private requireConfigurable(operation: string): void {
    this.machine.require(operation, 'DataSourceConfigured');
    if (this.work) throw new MediaError('invalid-operation', `MediaRecorder cannot ${operation} while it prepares`);
  }

  private plan(): RecordingPlan {
    const { camera, microphone, video, audio, preview, output, limits = {} } = this.settings;
    if (Boolean(camera) !== Boolean(video) || Boolean(microphone) !== Boolean(audio)) {
      throw new MediaError('invalid-operation', 'MediaRecorder needs an encoder for each source, and no other');
    }
    return {
      video: camera && video && { ...video, device: camera, preview },
      audio: microphone && audio && { ...audio, ...microphone },
      output: output!,
      limits,
    };
  }

  private setPaused(paused: boolean): void {
    this.machine.require(paused ? 'pause' : 'resume', 'Recording');
    if (paused === this.isPaused) return;
    this.isPaused = paused;
    this.recorder![paused ? 'pause' : 'resume']();
    this.note(`${paused ? 'paused' : 'resumed'} at ${this.progress.durationUs} us`);
  }

  private onEnded(reason: EndReason): void {
    if (reason instanceof MediaError) this.machine.moveTo('Error');
    if (reason === 'maxDuration') this.inform('MAX_DURATION_REACHED');
    if (reason === 'maxSize') this.inform('MAX_FILESIZE_REACHED');
    this.emit('ended', reason);
  }

  private inform(name: keyof typeof RecorderInfo): void {
    this.note(`info ${RecorderInfo[name]} ${name}`);
    this.emit('info', RecorderInfo[name]);
  }

  private note(text: string): void {
    this.context.environment.tracer?.({ layer: 'Recorder', id: 'recorder', event: 'note', text });
  }
}

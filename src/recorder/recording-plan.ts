import type { CodecPreferences } from '../codec/list/choose-components.js';
import type { MediaCodecList } from '../codec/list/media-codec-list.js';
import type { FinishedFile, MediaWriter, WriterTrack } from '../container/media-writer.js';
import type { Size } from '../media/media-format.js';
import type { Surface } from '../media/surface.js';
import type { CodecEnvironment } from '../omx/omx-node.js';
import type { CameraDevice, MicrophoneDevice } from './capture/capture-device.js';

export interface RecorderContext {
  readonly environment: CodecEnvironment;
  readonly codecList: MediaCodecList;
  readonly preferences?: CodecPreferences;
}

/** What is left out follows from the device and the codec. */
export interface VideoSettings {
  readonly mime: string;
  readonly size?: Size;
  readonly frameRate?: number;
  readonly bitRate?: number;
}

export interface AudioSettings {
  readonly mime: string;
  readonly sampleRate?: number;
  readonly channelCount?: number;
  readonly bitRate?: number;
}

export interface RecordingLimits {
  /** These two end the recording, and count over all its files. */
  readonly maxDurationUs?: number;
  readonly maxSizeBytes?: number;
  /** These two start the next file, at a key frame. */
  readonly splitDurationUs?: number;
  readonly splitSizeBytes?: number;
}

/** Where a recording goes. Every failure is a MediaError. */
export interface RecordingOutput {
  /** Makes sure that the first file can be written, before any device is opened. */
  reserve(): Promise<void>;
  next(tracks: readonly WriterTrack[]): Promise<{ readonly path: string; readonly writer: MediaWriter }>;
  /** Removes a finished file that holds nothing. Never rejects. */
  discard(path: string): Promise<void>;
  /** Undoes `reserve` if nothing was written. Never rejects. */
  release(): Promise<void>;
}

export interface SavedFile extends Omit<FinishedFile, 'failure'> {
  readonly path: string;
}

export interface RecordingPlan {
  readonly video?: VideoSettings & { readonly device: CameraDevice; readonly preview?: Surface };
  /** An optional microphone that cannot be opened costs only a warning. */
  readonly audio?: AudioSettings & { readonly device: MicrophoneDevice; readonly isOptional: boolean };
  readonly output: RecordingOutput;
  readonly limits: RecordingLimits;
}

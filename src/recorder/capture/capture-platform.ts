import type { Ffmpeg } from '../../ffmpeg/find-ffmpeg.js';
import type { Size } from '../../media/media-format.js';

export type DeviceKind = 'camera' | 'screen' | 'microphone';

export interface DeviceInfo {
  readonly kind: DeviceKind;
  /** What to write after --camera, --screen or --mic. */
  readonly id: string;
  readonly name: string;
  readonly isDefault: boolean;
}

/** One way to open a device. */
export interface DeviceInput {
  /** The device, for messages. */
  readonly id: string;
  /** ffmpeg's input options, up to and including `-i` and its value. */
  readonly args: readonly string[];
}

/** One thing that a camera says it can do. */
export interface CameraMode extends Size {
  /** ffmpeg's name for the pixel format or the codec. */
  readonly format: string;
  readonly isCompressed: boolean;
  /** The lowest and the highest, where the listing tells. */
  readonly frameRates?: readonly [number, number];
}

export interface Camera {
  readonly id: string;
  readonly modes: readonly CameraMode[];
  /** Without a mode, it opens the camera as it is set. */
  input(mode: CameraMode | undefined, frameRate: number): readonly string[];
}

/** How one operating system captures. An `id` that is undefined asks for the default. Rejections are MediaErrors. */
export interface CapturePlatform {
  listDevices(ffmpeg: Ffmpeg): Promise<DeviceInfo[]>;
  findCamera(ffmpeg: Ffmpeg, id: string | undefined): Promise<Camera>;
  findScreen(ffmpeg: Ffmpeg, id: string | undefined, frameRate: number): Promise<DeviceInput>;
  /** In the order in which to try them. */
  findMicrophone(ffmpeg: Ffmpeg, id: string | undefined): Promise<DeviceInput[]>;
  /** What a user does about a device that the system does not let them use. */
  accessRemedy(kind: DeviceKind): string;
}

/** Makes the first device of each kind the default. */
export function firstIsDefault(devices: readonly Omit<DeviceInfo, 'isDefault'>[]): DeviceInfo[] {
  return devices.map((device) => ({
    ...device,
    isDefault: devices.find(({ kind }) => kind === device.kind) === device,
  }));
}

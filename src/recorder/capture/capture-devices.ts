import { findFfmpeg } from '../../ffmpeg/find-ffmpeg.js';
import type { Clock } from '../../foundation/clock.js';
import { CaptureClock } from './capture-clock.js';
import type { CameraDevice, MicrophoneDevice } from './capture-device.js';
import type { CapturePlatform, DeviceInfo } from './capture-platform.js';
import { linuxPlatform } from './linux-platform.js';
import { LiveCamera, LiveMicrophone, LiveScreen, type LiveSystem } from './live-devices.js';
import { macosPlatform } from './macos-platform.js';
import { SimulatedCamera, SimulatedMicrophone } from './simulated-devices.js';
import { windowsPlatform } from './windows-platform.js';

const PLATFORMS: Partial<Record<NodeJS.Platform, CapturePlatform>> = { darwin: macosPlatform, win32: windowsPlatform };
const TEST = 'test';
const FILE_PREFIX = 'file:';

/** The path in `file:PATH`, or undefined for any other device. */
export function replayedFile(id: string | undefined): string | undefined {
  return id?.startsWith(FILE_PREFIX) ? id.slice(FILE_PREFIX.length) : undefined;
}

/** The devices of a machine, on one capture clock. An `id` is a listed one, `test`, `file:PATH`, or undefined for the default. */
export class CaptureDevices {
  private readonly system: LiveSystem;

  constructor(
    private readonly clock: Clock,
    operatingSystem = process.platform,
  ) {
    this.system = { platform: PLATFORMS[operatingSystem] ?? linuxPlatform, captureClock: new CaptureClock(clock) };
  }

  async list(): Promise<DeviceInfo[]> {
    return [
      ...(await this.system.platform.listDevices(await findFfmpeg())),
      { kind: 'camera', id: TEST, name: 'Test pattern', isDefault: false },
      { kind: 'microphone', id: TEST, name: 'Test tone', isDefault: false },
    ];
  }

  camera(id: string | undefined): CameraDevice {
    return isSimulated(id) ? new SimulatedCamera(this.clock, replayedFile(id)) : new LiveCamera(this.system, id);
  }

  screen(id: string | undefined): CameraDevice {
    return new LiveScreen(this.system, id);
  }

  microphone(id: string | undefined): MicrophoneDevice {
    return isSimulated(id)
      ? new SimulatedMicrophone(this.clock, replayedFile(id))
      : new LiveMicrophone(this.system, id);
  }
}

function isSimulated(id: string | undefined): boolean {
  return id === TEST || replayedFile(id) !== undefined;
}

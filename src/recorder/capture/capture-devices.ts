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

/** A listed `id`, `test`, `file:PATH`, or true for the default. */
export type DeviceChoice = string | true;

/** The path in `file:PATH`, or undefined for any other choice. */
export function replayedFile(choice: DeviceChoice | undefined): string | undefined {
  return typeof choice === 'string' && choice.startsWith(FILE_PREFIX) ? choice.slice(FILE_PREFIX.length) : undefined;
}

export function isSimulated(choice: DeviceChoice): boolean {
  return choice === TEST || replayedFile(choice) !== undefined;
}

/** The devices of a machine, on one capture clock. */
export class CaptureDevices {
  private readonly system: LiveSystem;

  constructor(private readonly clock: Clock) {
    this.system = { platform: PLATFORMS[process.platform] ?? linuxPlatform, captureClock: new CaptureClock(clock) };
  }

  async list(): Promise<DeviceInfo[]> {
    return [
      ...(await this.system.platform.listDevices(await findFfmpeg())),
      { kind: 'camera', id: TEST, name: 'Test pattern', isDefault: false },
      { kind: 'microphone', id: TEST, name: 'Test tone', isDefault: false },
    ];
  }

  camera(choice: DeviceChoice): CameraDevice {
    if (isSimulated(choice)) return new SimulatedCamera(this.clock, replayedFile(choice));
    return new LiveCamera(this.system, idOf(choice));
  }

  screen(choice: DeviceChoice): CameraDevice {
    return new LiveScreen(this.system, idOf(choice));
  }

  microphone(choice: DeviceChoice): MicrophoneDevice {
    if (isSimulated(choice)) return new SimulatedMicrophone(this.clock, replayedFile(choice));
    return new LiveMicrophone(this.system, idOf(choice));
  }
}

function idOf(choice: DeviceChoice): string | undefined {
  return choice === true ? undefined : choice;
}

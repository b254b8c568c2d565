import { systemClock } from '../foundation/clock.js';
import { printable } from '../foundation/printable.js';
import { CaptureDevices } from '../recorder/capture/capture-devices.js';
import type { DeviceInfo, DeviceKind } from '../recorder/capture/capture-platform.js';
import { printResult } from './command.js';
import { printJson } from './print-json.js';

const HEADINGS: Readonly<Record<DeviceKind, string>> = {
  camera: 'Cameras (--camera)',
  screen: 'Screens (--screen)',
  microphone: 'Microphones (--mic)',
};

export async function listDevices({ json }: { readonly json?: boolean }): Promise<void> {
  const devices = await new CaptureDevices(systemClock).list();
  if (json) printJson(devices);
  else printResult(table(devices).map(printable).join('\n'));
}

function table(devices: readonly DeviceInfo[]): string[] {
  return Object.entries(HEADINGS).flatMap(([kind, heading]) => {
    const ofKind = devices.filter((device) => device.kind === kind);
    const width = Math.max(...ofKind.map(({ id }) => id.length));
    const rows = ofKind.map(
      ({ id, name, isDefault }) => `  ${id.padEnd(width)}  ${name}${isDefault ? ' (default)' : ''}`,
    );
    return [heading, ...(rows.length > 0 ? rows : ['  none found'])];
  });
}

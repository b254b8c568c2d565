import { systemClock } from '../../foundation/clock.js';
import { CaptureDevices, isSimulated } from '../../recorder/capture/capture-devices.js';
import type { DeviceKind } from '../../recorder/capture/capture-platform.js';
import { lacks, works, type Finding } from './finding.js';

const PERMISSION = "allow the terminal to use it in the system's privacy settings";
const REMEDIES: Readonly<Record<DeviceKind, { readonly linux: string; readonly other: string }>> = {
  camera: { linux: 'connect one, and join the video group', other: `connect one, and ${PERMISSION}` },
  microphone: {
    linux: 'connect one, and start a sound server or join the audio group',
    other: `connect one, and ${PERMISSION}`,
  },
  screen: { linux: 'run acodec in an X11 session, or set DISPLAY', other: PERMISSION },
};

/** Lists the devices, and captures from none. */
export async function* checkDevices(): AsyncIterable<Finding> {
  const devices = (await new CaptureDevices(systemClock).list()).filter(({ id }) => !isSimulated(id));
  const system = process.platform === 'darwin' || process.platform === 'win32' ? 'other' : 'linux';
  for (const [kind, remedies] of Object.entries(REMEDIES)) {
    const found = devices.filter((device) => device.kind === kind);
    const usual = found.find(({ isDefault }) => isDefault) ?? found[0];
    if (kind === 'screen' && process.env.XDG_SESSION_TYPE === 'wayland')
      yield lacks(kind, 'a Wayland screen cannot be recorded', 'log in to an X11 session');
    else if (!usual) yield lacks(kind, 'none found', remedies[system]);
    else yield works(kind, `${usual.name} (${usual.id})${found.length > 1 ? `, and ${found.length - 1} more` : ''}`);
  }
}

import type { Ffmpeg } from '../../ffmpeg/find-ffmpeg.js';
import { runFfmpeg } from '../../ffmpeg/run-ffmpeg.js';
import { firstIsDefault, type CapturePlatform, type DeviceInfo, type DeviceKind } from './capture-platform.js';
import { noDevice } from './device-errors.js';

const DEVICE_LINE = /^\[(\d+)\] (.+?)\s*$/;
/** `1280x720@[1.000000 30.000000]fps` */
const MODE_LINE = /(\d+)x(\d+)@\[([\d.]+) ([\d.]+)\]fps/;
const INPUT = ['-f', 'avfoundation'];
const SETTINGS_PANES = { camera: 'Camera', screen: 'Screen Recording', microphone: 'Microphone' };

/** AVFoundation. A device is named by its number or its name, and always opened by its number. */
export const macosPlatform: CapturePlatform = {
  listDevices,

  async findCamera(ffmpeg, id) {
    const device = await findDevice(ffmpeg, 'camera', id);
    const source = ['-i', `${device.id}:none`];
    // It lists its modes only when it refuses one.
    const { log } = await runFfmpeg(ffmpeg, [...INPUT, '-video_size', '1x1', ...source]);
    const modes = log.flatMap((line) => {
      const [, width, height, , highest] = MODE_LINE.exec(line)?.map(Number) ?? [];
      if (!width || !height || !highest) return [];
      // Of a range of rates, ffmpeg accepts only the highest.
      return { format: 'uyvy422', isCompressed: false, width, height, frameRates: [highest, highest] as const };
    });
    return {
      id: device.name,
      modes,
      input: (mode, frameRate) => [
        ...[...INPUT, '-framerate', String(frameRate)],
        ...(mode ? ['-pixel_format', mode.format, '-video_size', `${mode.width}x${mode.height}`] : []),
        ...source,
      ],
    };
  },

  async findScreen(ffmpeg, id, frameRate) {
    const device = await findDevice(ffmpeg, 'screen', id);
    const options = ['-capture_cursor', '1', '-pixel_format', 'bgr0', '-framerate', String(frameRate)];
    return { id: device.name, args: [...INPUT, ...options, '-i', `${device.id}:none`] };
  },

  async findMicrophone(ffmpeg, id) {
    const device = id === undefined ? { id: 'default', name: 'default' } : await findDevice(ffmpeg, 'microphone', id);
    return [{ id: device.name, args: [...INPUT, '-i', `none:${device.id}`] }];
  },

  accessRemedy: (kind) => `allow your terminal under System Settings, Privacy & Security, ${SETTINGS_PANES[kind]}`,
};

async function listDevices(ffmpeg: Ffmpeg): Promise<DeviceInfo[]> {
  const { log } = await runFfmpeg(ffmpeg, [...INPUT, '-list_devices', 'true', '-i', '']);
  let isAudio = false;
  return firstIsDefault(
    log.flatMap((line) => {
      isAudio ||= line.includes('audio devices:');
      const [, id, name] = DEVICE_LINE.exec(line) ?? [];
      if (id === undefined || name === undefined) return [];
      return {
        kind: isAudio ? 'microphone' : name.startsWith('Capture screen') ? 'screen' : 'camera',
        id,
        name,
      } as const;
    }),
  );
}

async function findDevice(ffmpeg: Ffmpeg, kind: DeviceKind, id: string | undefined): Promise<DeviceInfo> {
  const devices = (await listDevices(ffmpeg)).filter((device) => device.kind === kind);
  const found = id === undefined ? devices[0] : devices.find((device) => device.id === id || device.name === id);
  if (!found) throw noDevice(kind, id);
  return found;
}

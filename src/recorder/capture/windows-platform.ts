import type { Ffmpeg } from '../../ffmpeg/find-ffmpeg.js';
import { runFfmpeg } from '../../ffmpeg/run-ffmpeg.js';
import { firstIsDefault, type CapturePlatform, type DeviceKind } from './capture-platform.js';
import { noDevice } from './device-errors.js';

/** `"name" (video)`. Before ffmpeg 5, a heading says the kind instead. */
const DEVICE_LINE = /^\s*"(.+)"(?: \(([\w, ]+)\))?\s*$/;
const ALTERNATIVE_LINE = /^\s*Alternative name "(.+)"/;
/** `vcodec=mjpeg  min s=1280x720 fps=5 max s=1280x720 fps=30` */
const MODE_LINE = /(vcodec|pixel_format)=(\w+)\s+min s=\d+x\d+ fps=([\d.]+) max s=(\d+)x(\d+) fps=([\d.]+)/;
/** The default buffer of 3 MB holds only a frame or two. */
const INPUT = ['-f', 'dshow', '-rtbufsize', '256M'];
/** The default is half a second or more. */
const AUDIO_BUFFER_MS = 50;
const DESKTOP = 'desktop';

interface DirectShowDevice {
  readonly kind: DeviceKind;
  readonly name: string;
  /** Unique, and free of the colons that ffmpeg would split a name at. */
  address: string;
}

/** DirectShow, and GDI for the screen. */
export const windowsPlatform: CapturePlatform = {
  async listDevices(ffmpeg) {
    const devices = await listDirectShow(ffmpeg);
    const idOf = (device: DirectShowDevice): string =>
      devices.some((other) => other !== device && other.name === device.name) ? device.address : device.name;
    return firstIsDefault([
      ...devices.map((device) => ({ kind: device.kind, id: idOf(device), name: device.name })),
      { kind: 'screen', id: DESKTOP, name: 'All screens' },
    ]);
  },

  async findCamera(ffmpeg, id) {
    const { name, address } = await findDevice(ffmpeg, 'camera', id);
    const source = ['-i', `video=${address}`];
    const { log } = await runFfmpeg(ffmpeg, [...INPUT, '-list_options', 'true', ...source]);
    // Each mode comes again with its colours.
    const listed = new Map(
      log.map((line) => MODE_LINE.exec(line)).flatMap((match) => (match ? [[match[0], match]] : [])),
    );
    const modes = Array.from(listed.values(), ([, option, format = '', lowest, width, height, highest]) => ({
      format,
      isCompressed: option === 'vcodec',
      width: Number(width),
      height: Number(height),
      frameRates: [Number(lowest), Number(highest)] as const,
    }));
    return {
      id: name,
      modes,
      input(mode, frameRate) {
        if (!mode) return [...INPUT, ...source];
        const format = [mode.isCompressed ? '-vcodec' : '-pixel_format', mode.format];
        const shape = ['-video_size', `${mode.width}x${mode.height}`, '-framerate', String(frameRate)];
        return [...INPUT, ...format, ...shape, '-threads', '1', ...source];
      },
    };
  },

  findScreen: (_, id = DESKTOP, frameRate) =>
    Promise.resolve({
      id,
      args: ['-f', 'gdigrab', '-framerate', String(frameRate), '-i', id === DESKTOP ? id : `title=${id}`],
    }),

  async findMicrophone(ffmpeg, id) {
    const { name, address } = await findDevice(ffmpeg, 'microphone', id);
    return [{ id: name, args: [...INPUT, '-audio_buffer_size', String(AUDIO_BUFFER_MS), '-i', `audio=${address}`] }];
  },

  accessRemedy: (kind) => `let desktop apps use the ${kind} under Settings, Privacy & security`,
};

async function listDirectShow(ffmpeg: Ffmpeg): Promise<DirectShowDevice[]> {
  const { log } = await runFfmpeg(ffmpeg, [...INPUT, '-list_devices', 'true', '-i', 'dummy']);
  const devices: DirectShowDevice[] = [];
  let latest: DirectShowDevice[] = [];
  let heading = 'video';
  for (const line of log) {
    if (line.includes('DirectShow audio devices')) heading = 'audio';
    const address = ALTERNATIVE_LINE.exec(line)?.[1];
    if (address !== undefined) for (const device of latest) device.address = address;
    const [, name, types = heading] = DEVICE_LINE.exec(line) ?? [];
    if (name === undefined) continue;
    const kinds = [types.includes('video') && 'camera', types.includes('audio') && 'microphone'] as const;
    latest = kinds.flatMap((kind) => (kind ? { kind, name, address: name } : []));
    devices.push(...latest);
  }
  return devices;
}

async function findDevice(ffmpeg: Ffmpeg, kind: DeviceKind, id: string | undefined): Promise<DirectShowDevice> {
  const devices = (await listDirectShow(ffmpeg)).filter((device) => device.kind === kind);
  const found = id === undefined ? devices[0] : devices.find(({ name, address }) => name === id || address === id);
  if (!found) throw noDevice(kind, id);
  return found;
}

import type { Ffmpeg } from '../../ffmpeg/find-ffmpeg.js';
import { runFfmpeg } from '../../ffmpeg/run-ffmpeg.js';
import { MediaError } from '../../foundation/errors.js';
import { DEFAULT_SIZE } from './capture-device.js';
import {
  firstIsDefault,
  type Camera,
  type CameraMode,
  type CapturePlatform,
  type DeviceInfo,
  type DeviceInput,
} from './capture-platform.js';
import { noDevice, openError } from './device-errors.js';

const FIRST_CAMERA = '/dev/video0';
/** `* id [name] (types)`, with the star on the default. */
const SOURCE_LINE = /^([* ]) (\S+) \[(.*)\](?: \([\w, ]*\))?\s*$/gm;
/** `Raw : yuyv422 : YUYV 4:2:2 : 640x480 1280x720`, or with `{32-4096, 2}x{32-2160, 2}` for a range of sizes. */
const FORMAT_LINE = /^(Raw|Compressed)\s*:\s*(\w+) :.* :([^:]*)$/;
const SIZE_RANGE = /\{(\d+)-(\d+), \d+\}x\{(\d+)-(\d+), \d+\}/;
const ALSA_NAME = /^(?:(?:plug)?hw|(?:sys)?default|dsnoop|front|plug):/;
/** 20 ms of 16-bit stereo at 48 kHz. Before 5.1, ffmpeg leaves it to the server, which takes 2 s. */
const PULSE_FRAGMENT_BYTES = 3840;

/** Video4Linux, X11, PulseAudio (which PipeWire also serves) and ALSA. */
export const linuxPlatform: CapturePlatform = {
  async listDevices(ffmpeg) {
    const [cameras, pulse, alsa] = await Promise.all([
      listCameras(ffmpeg),
      listSources(ffmpeg, 'pulse'),
      listSources(ffmpeg, 'alsa'),
    ]);
    const display = process.env.DISPLAY;
    const cards = alsa.filter(({ id }) => /^(sysdefault|plughw):/.test(id));
    const microphones = [
      ...pulse.toSorted((a, b) => Number(b.isDefault) - Number(a.isDefault)),
      ...cards.map((card) => ({ ...card, id: `alsa:${card.id}` })),
    ];
    return firstIsDefault([
      ...cameras.map(({ id, name }) => ({ kind: 'camera' as const, id, name })),
      ...(display ? [{ kind: 'screen' as const, id: display, name: 'X11 display' }] : []),
      ...microphones.map(({ id, name }) => ({ kind: 'microphone' as const, id, name })),
    ]);
  },

  async findCamera(ffmpeg, id) {
    // A camera that may not be opened is not listed, so the first is asked for its reason.
    const first = id === undefined ? (await listCameras(ffmpeg))[0] : undefined;
    if (first) return v4l2Camera(first.id, first.modes);
    const path = id === undefined ? FIRST_CAMERA : /^\d+$/.test(id) ? `/dev/video${id}` : id;
    const { modes, log } = await listModes(ffmpeg, path);
    if (id === undefined && /no such file/i.test(log)) throw noDevice('camera', undefined);
    if (modes.length > 0) return v4l2Camera(path, modes);
    throw openError(linuxPlatform, 'camera', path, { cause: 'it lists no picture format', log });
  },

  findScreen(_, id, frameRate) {
    if (id === undefined && process.env.XDG_SESSION_TYPE === 'wayland') {
      const remedy = 'log in to an X11 session, or name an X display after --screen';
      return Promise.reject(new MediaError('unavailable', `a Wayland screen cannot be recorded; ${remedy}`));
    }
    const display = id ?? process.env.DISPLAY;
    if (!display) {
      return Promise.reject(
        new MediaError('unavailable', 'no screen was found; set DISPLAY, or name one after --screen'),
      );
    }
    return Promise.resolve({ id: display, args: ['-f', 'x11grab', '-framerate', String(frameRate), '-i', display] });
  },

  findMicrophone(_, id) {
    if (id === undefined || id === 'default') return Promise.resolve([pulseInput('default'), ...alsaInputs('default')]);
    if (id.startsWith('alsa:') || ALSA_NAME.test(id)) return Promise.resolve(alsaInputs(id.replace(/^alsa:/, '')));
    return Promise.resolve([pulseInput(id.replace(/^pulse:/, ''))]);
  },

  accessRemedy: (kind) =>
    kind === 'screen'
      ? 'run acodec as the user who owns the display'
      : `join the ${kind === 'camera' ? 'video' : 'audio'} group, and log in again`,
};

function v4l2Camera(path: string, modes: readonly CameraMode[]): Camera {
  return {
    id: path,
    modes,
    input: (mode, frameRate) => [
      ...['-f', 'v4l2', '-framerate', String(frameRate)],
      ...(mode ? ['-input_format', mode.format, '-video_size', `${mode.width}x${mode.height}`] : []),
      // Decoding on several threads would hold frames back.
      ...['-threads', '1', '-i', path],
    ],
  };
}

function pulseInput(name: string): DeviceInput {
  return {
    id: name,
    args: ['-f', 'pulse', '-name', 'acodec', '-fragment_size', `${PULSE_FRAGMENT_BYTES}`, '-i', name],
  };
}

/** Many microphones refuse two channels, and ffmpeg does not try one by itself. */
function alsaInputs(name: string): DeviceInput[] {
  return ['2', '1'].map((channels) => ({
    id: `alsa:${name}`,
    args: ['-f', 'alsa', '-channels', channels, '-i', name],
  }));
}

async function listSources(ffmpeg: Ffmpeg, driver: string): Promise<Omit<DeviceInfo, 'kind'>[]> {
  const { output } = await runFfmpeg(ffmpeg, ['-sources', driver]);
  return Array.from(output.matchAll(SOURCE_LINE), ([, mark, id = '', name = '']) => ({
    id,
    name,
    isDefault: mark === '*',
  }));
}

/** Leaves out the nodes that give only metadata. Those that give only grey, as infrared sensors do, come last. */
async function listCameras(ffmpeg: Ffmpeg): Promise<{ id: string; name: string; modes: CameraMode[] }[]> {
  const nodes = await listSources(ffmpeg, 'v4l2');
  const cameras = await Promise.all(nodes.map(async (node) => ({ ...node, ...(await listModes(ffmpeg, node.id)) })));
  const isGrey = (modes: CameraMode[]): number => Number(modes.every(({ format }) => format.startsWith('gray')));
  return cameras
    .filter(({ modes }) => modes.length > 0)
    .sort((a, b) => isGrey(a.modes) - isGrey(b.modes) || a.id.localeCompare(b.id, 'en', { numeric: true }));
}

async function listModes(ffmpeg: Ffmpeg, path: string): Promise<{ modes: CameraMode[]; log: string }> {
  const { log } = await runFfmpeg(ffmpeg, ['-f', 'v4l2', '-list_formats', 'all', '-i', path]);
  const modes = log.flatMap((line) => {
    const [, kind, format, sizes = ''] = FORMAT_LINE.exec(line) ?? [];
    if (format === undefined || format === 'Unsupported') return [];
    return listedSizes(sizes).map(([width, height]) => ({
      format,
      isCompressed: kind === 'Compressed',
      width,
      height,
    }));
  });
  return { modes, log: log.join('\n') };
}

/** Of a range, the usual sizes within it and its largest. A driver that lists none sets the nearest that it has. */
function listedSizes(text: string): [number, number][] {
  const discrete = Array.from(text.matchAll(/(\d+)x(\d+)/g), ([, w, h]): [number, number] => [Number(w), Number(h)]);
  if (discrete.length > 0) return discrete;
  const [, minWidth = 0, maxWidth = DEFAULT_SIZE.width, minHeight = 0, maxHeight = DEFAULT_SIZE.height] =
    SIZE_RANGE.exec(text)?.map(Number) ?? [];
  const usual: [number, number][] = [
    [640, 480],
    [1280, 720],
    [1920, 1080],
    [maxWidth, maxHeight],
  ];
  return usual.filter(([w, h]) => w >= minWidth && w <= maxWidth && h >= minHeight && h <= maxHeight);
}

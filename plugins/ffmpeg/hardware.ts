import { readCache, writeCache } from '../../src/ffmpeg/disk-cache.js';
import type { Ffmpeg } from '../../src/ffmpeg/find-ffmpeg.js';
import type { FfmpegCodec } from './codec-table.js';

export interface Accelerator {
  /** For `-hwaccel`. */
  readonly name: string;
  readonly label: string;
  /** The pixel format of a frame that is still on the device. */
  readonly deviceFormat: string;
}

/** In order of preference. */
const ACCELERATORS: readonly Accelerator[] = [
  { name: 'videotoolbox', label: 'VideoToolbox', deviceFormat: 'videotoolbox_vld' },
  { name: 'cuda', label: 'CUDA', deviceFormat: 'cuda' },
  { name: 'd3d11va', label: 'D3D11VA', deviceFormat: 'd3d11' },
  { name: 'vaapi', label: 'VAAPI', deviceFormat: 'vaapi' },
];

/** Drivers come and go without the ffmpeg binary changing. */
const PROBE_VALID_MS = 7 * 24 * 60 * 60 * 1000;

const cacheKey = (ffmpeg: Ffmpeg, codec: FfmpegCodec): string =>
  `hardware ${codec.name ?? codec.mime} ${ffmpeg.fingerprint}`;

export function acceleratorsToTry(ffmpeg: Ffmpeg, codec: FfmpegCodec): Accelerator[] {
  return codec.hardware ? ACCELERATORS.filter(({ name }) => ffmpeg.hwaccels.includes(name)) : [];
}

/** What the last probe found: null if none works, and undefined if a probe is due. */
export function probedAccelerator(ffmpeg: Ffmpeg, codec: FfmpegCodec): Accelerator | null | undefined {
  const { name, atMs } = (readCache(cacheKey(ffmpeg, codec)) ?? {}) as { name?: unknown; atMs?: unknown };
  if (typeof atMs !== 'number' || Date.now() - atMs > PROBE_VALID_MS) return undefined;
  return ACCELERATORS.find((accelerator) => accelerator.name === name) ?? null;
}

export function rememberAccelerator(ffmpeg: Ffmpeg, codec: FfmpegCodec, accelerator: Accelerator | undefined): void {
  writeCache(cacheKey(ffmpeg, codec), { name: accelerator?.name, atMs: Date.now() });
}

export function describeBackend(ffmpeg: Ffmpeg, accelerator: Accelerator | undefined): string {
  return `ffmpeg ${ffmpeg.version}, ${accelerator?.label ?? 'CPU'}`;
}

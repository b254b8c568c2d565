import type { FfmpegCapabilities } from './query-capabilities.js';

export interface Accelerator {
  /** For `-hwaccel`. */
  readonly name: string;
  readonly label: string;
  /** The pixel format of a frame that is still on the device. */
  readonly deviceFormat: string;
}

const ACCELERATORS: readonly Accelerator[] = [
  { name: 'videotoolbox', label: 'VideoToolbox', deviceFormat: 'videotoolbox_vld' },
  { name: 'cuda', label: 'CUDA', deviceFormat: 'cuda' },
  { name: 'd3d11va', label: 'D3D11VA', deviceFormat: 'd3d11' },
  { name: 'vaapi', label: 'VAAPI', deviceFormat: 'vaapi' },
];

/** The hardware decoders that it was built with, in order of preference. Only a trial tells which of them work. */
export function builtInAccelerators({ hwaccels }: FfmpegCapabilities): Accelerator[] {
  return ACCELERATORS.filter(({ name }) => hwaccels.includes(name));
}

/** Arguments that decode standard input on the device, and log each frame. */
export function trialArguments({ name, deviceFormat }: Accelerator, demuxer: string): string[] {
  const input = ['-hwaccel', name, '-hwaccel_output_format', deviceFormat, '-f', demuxer, '-i', 'pipe:0'];
  return [...input, '-vf', 'showinfo=checksum=0', '-f', 'null', '-'];
}

/** ffmpeg falls back to the CPU without failing, so only the format of a frame in the trial's log tells. */
export function showsFrameOnDevice({ deviceFormat }: Accelerator, logLine: string): boolean {
  return logLine.includes(` fmt:${deviceFormat} `);
}

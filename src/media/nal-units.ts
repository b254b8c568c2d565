import type { MediaFormat } from './media-format.js';
import { Mime } from './mime.js';

const AVC_CONFIG_VERSION = 1;
const AVC_SLICE = 1;
const AVC_IDR_SLICE = 5;

/** Whether a sample is an H.264 picture that no other refers to, so that skipping it harms nothing else. */
export function isNonReferencePicture(format: MediaFormat, sample: Uint8Array): boolean {
  const config = format.codecConfig;
  if (format.mime !== Mime.H264 || config?.[0] !== AVC_CONFIG_VERSION) return false;
  const lengthBytes = ((config[4] ?? 3) & 3) + 1;
  for (let offset = 0; offset + lengthBytes < sample.length;) {
    const header = sample[offset + lengthBytes]!;
    const type = header & 0x1f;
    if (type === AVC_SLICE || type === AVC_IDR_SLICE) return (header & 0x60) === 0;
    offset += lengthBytes + sample.subarray(offset, offset + lengthBytes).reduce((size, byte) => size * 256 + byte, 0);
  }
  return false;
}

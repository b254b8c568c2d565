import { UPRIGHT, type PictureFormat } from '../../../src/media/decoded-format.js';
import type { VideoFormat } from '../../../src/media/media-format.js';
import type { DecodedPicture } from './output-order.js';
import type { Crop } from './sequence-parameters.js';

/** Some encoders leave the cropping of the last macroblocks to the container, which then says 1080 for their 1088. */
function visiblePart(crop: Crop, { width, height }: VideoFormat): Crop {
  const trims = (stated: number, coded: number): boolean =>
    stated <= coded && stated % 2 === 0 && Math.ceil(stated / 16) === Math.ceil(coded / 16);
  const isTrimmed = crop.left === 0 && crop.top === 0 && trims(width, crop.width) && trims(height, crop.height);
  return isTrimmed ? { ...crop, width, height } : crop;
}

/** A picture of `track` as it goes out. `data` is the decoder's own memory. */
export function describePicture(
  { frame, sequence }: DecodedPicture,
  track: VideoFormat,
): { data: Uint8Array; format: PictureFormat } {
  const crop = visiblePart(sequence.crop, track);
  const { data, planes } = frame.owner.samplesOf(frame, crop);
  const size = { width: crop.width, height: crop.height };
  const format: PictureFormat = {
    kind: 'picture',
    ...size,
    pixelFormat: 'yuv420p',
    planes,
    sourceSize: size,
    pixelAspect: track.pixelAspect ?? sequence.usability.pixelAspect ?? 1,
    orientation: track.orientation ?? UPRIGHT,
    color: { ...track.color, ...sequence.usability.color },
    frameRate: track.frameRate,
  };
  return { data, format };
}

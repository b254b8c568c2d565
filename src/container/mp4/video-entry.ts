import { unlessMalformed } from '../../foundation/errors.js';
import { printable } from '../../foundation/printable.js';
import { colorInfoFromCodes } from '../../media/color-codes.js';
import type { ColorInfo, VideoFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import { byCode } from '../code-table.js';
import type { Box } from './boxes.js';
import { readEsDescriptor } from './es-descriptor.js';
import { readProtection } from './protection.js';

const SIZE_OFFSET = 24;
const CHILDREN_OFFSET = 78;

const MIME_TYPES = byCode({
  [Mime.H264]: 'avc1 avc2 avc3 avc4 dva1 dvav',
  [Mime.HEVC]: 'hvc1 hev1 dvh1 dvhe',
  [Mime.AV1]: 'av01 dav1',
  [Mime.VP8]: 'vp08',
  [Mime.VP9]: 'vp09',
  [Mime.H263]: 's263 h263 H263',
  [Mime.MJPEG]: 'jpeg mjpa dmb1 AVDJ',
  [Mime.MPEG2]: 'm2v1 mp2v m1v1',
  [Mime.MPEG4]: 'XVID DIVX 3IV2',
  [Mime.PRORES]: 'apco apcs apcn apch ap4h ap4x',
});

/** QuickTime has a code for each size and rate of HDV, XDCAM and IMX. */
const MPEG2_FAMILIES = /^(hdv.|xdv.|xd5.|xdh[d2]|mx[345][np])$/;
const VPCC_COLOR_OFFSET = 2;

/** Reads a VisualSampleEntry. */
export function readVideoEntry(entry: Box): VideoFormat {
  const reader = entry.reader();
  reader.skip(SIZE_OFFSET);
  const boxes = entry.children(CHILDREN_OFFSET);
  const child = (...types: string[]): Box | undefined => boxes.find((box) => types.includes(box.type));
  const { type, encrypted } = readProtection(entry, child('sinf'));
  const esds = child('esds');
  const described = esds && readEsDescriptor(esds);
  const mime = MIME_TYPES.get(type) ?? (MPEG2_FAMILIES.test(type) ? Mime.MPEG2 : described?.mime);
  const codecConfig = child('avcC', 'hvcC', 'av1C', 'glbl')?.payload ?? described?.codecConfig;
  return {
    kind: 'video',
    ...(mime?.startsWith('video/') ? { mime } : { mime: Mime.VIDEO_UNKNOWN, codecName: printable(type) }),
    width: reader.u16(),
    height: reader.u16(),
    // Only the code tells 12-bit ProRes from 10-bit.
    codecTag: mime === Mime.PRORES ? Buffer.from(type, 'latin1').readUInt32LE() : undefined,
    // A copy, so that a format does not keep the whole index alive, or carry it to another thread.
    codecConfig: codecConfig?.length ? Uint8Array.from(codecConfig) : undefined,
    pixelAspect: unlessMalformed(() => readPixelAspect(child('pasp'))),
    color: unlessMalformed(() => boxes.map(readColr).find(Boolean) ?? readVpColor(child('vpcC'))),
    encrypted,
  };
}

function readPixelAspect(pasp: Box | undefined): number | undefined {
  const reader = pasp?.reader();
  const aspect = reader ? reader.u32() / reader.u32() : NaN;
  return aspect > 0 && aspect < Infinity ? aspect : undefined;
}

/** An entry may have a second colr box, with an ICC profile. */
function readColr(box: Box): ColorInfo | undefined {
  if (box.type !== 'colr') return undefined;
  const reader = box.reader();
  const kind = reader.latin1(4);
  if (kind !== 'nclx' && kind !== 'nclc') return undefined;
  const codes = { primaries: reader.u16(), transfer: reader.u16(), matrix: reader.u16() };
  // QuickTime has no range flag, and some Android versions leave it out.
  const fullRange = kind === 'nclx' && reader.remaining > 0 ? reader.u8() >= 0x80 : undefined;
  return colorInfoFromCodes({ ...codes, fullRange });
}

function readVpColor(vpcC: Box | undefined): ColorInfo | undefined {
  const full = vpcC?.full();
  if (full?.version !== 1) return undefined;
  const { reader } = full;
  reader.skip(VPCC_COLOR_OFFSET);
  const fullRange = (reader.u8() & 1) === 1;
  return colorInfoFromCodes({ fullRange, primaries: reader.u8(), transfer: reader.u8(), matrix: reader.u8() });
}

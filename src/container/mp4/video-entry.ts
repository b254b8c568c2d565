import type { ColorInfo, VideoFormat } from '../../media/media-format.js';
import { Mime } from '../../media/mime.js';
import type { Box } from './boxes.js';
import { readEsDescriptor } from './es-descriptor.js';

const SIZE_OFFSET = 24;
const CHILDREN_OFFSET = 78;

const MIME_TYPES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    [Mime.H264]: 'avc1 avc3 dva1 dvav',
    [Mime.HEVC]: 'hvc1 hev1 dvh1 dvhe',
    [Mime.AV1]: 'av01',
    [Mime.VP8]: 'vp08',
    [Mime.VP9]: 'vp09',
    [Mime.H263]: 's263 h263 H263',
    [Mime.MJPEG]: 'jpeg mjpa',
    [Mime.MPEG2]: 'm2v1',
  }).flatMap(([mime, types]) => types.split(' ').map((type) => [type, mime] as const)),
);

/** Code points of ISO 23091-2. */
const MATRICES: Record<number, ColorInfo['matrix']> = {
  1: 'bt709',
  4: 'fcc',
  5: 'bt601',
  6: 'bt601',
  7: 'smpte240m',
  9: 'bt2020',
  10: 'bt2020',
};
const PRIMARIES: Record<number, ColorInfo['primaries']> = { 1: 'bt709', 5: 'bt601', 6: 'bt601', 9: 'bt2020', 12: 'p3' };
const TRANSFERS: Record<number, ColorInfo['transfer']> = { 1: 'sdr', 6: 'sdr', 16: 'pq', 18: 'hlg' };

/** Reads a VisualSampleEntry. */
export function readVideoEntry(entry: Box): VideoFormat {
  const reader = entry.reader();
  reader.skip(SIZE_OFFSET);
  const boxes = entry.children(CHILDREN_OFFSET);
  const child = (...types: string[]): Box | undefined => boxes.find((box) => types.includes(box.type));
  const esds = child('esds');
  const described = esds && readEsDescriptor(esds);
  const mime = MIME_TYPES.get(entry.type) ?? described?.mime;
  const pasp = child('pasp')?.reader();
  const pixelAspect = pasp ? pasp.u32() / pasp.u32() : NaN;
  const colr = child('colr');
  return {
    kind: 'video',
    ...(mime?.startsWith('video/') ? { mime } : { mime: Mime.VIDEO_UNKNOWN, codecName: entry.type }),
    width: reader.u16(),
    height: reader.u16(),
    codecConfig: child('avcC', 'hvcC', 'av1C', 'glbl')?.payload ?? described?.codecConfig,
    pixelAspect: pixelAspect > 0 && pixelAspect < Infinity ? pixelAspect : undefined,
    color: colr && readColor(colr),
    encrypted: entry.type === 'encv' || entry.type === 'drmi',
  };
}

function readColor(colr: Box): ColorInfo | undefined {
  const reader = colr.reader();
  const kind = reader.latin1(4);
  if (kind !== 'nclx' && kind !== 'nclc') return undefined;
  const color = {
    primaries: PRIMARIES[reader.u16()],
    transfer: TRANSFERS[reader.u16()],
    matrix: MATRICES[reader.u16()],
  };
  // QuickTime has no range flag, and some Android versions leave it out.
  if (kind === 'nclc' || reader.remaining === 0) return color;
  return { ...color, range: reader.u8() & 0x80 ? 'full' : 'limited' };
}

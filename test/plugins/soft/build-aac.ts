import { SCALE_FACTOR_CODEBOOK, SPECTRUM_CODEBOOKS } from '../../../plugins/soft/assembly/aac/huffman-tables.js';
import { codeOf, field, padded, repeat, toBytes, toText } from './bit-text.js';

const END = '111';
export const payloadOf = (adtsFrame) => adtsFrame.subarray(7);

/** Mono AAC-LC at 44.1 kHz, unless `like` is a frame to take that from. With `hasCrc`, room for the checksums. */
export function adtsFrame(blocks, { like = Uint8Array.of(0xff, 0xf1, 0x50, 0x40), hasCrc = false } = {}) {
  const room = (count) => Buffer.alloc(hasCrc ? 2 * count : 0);
  const body = Buffer.concat([room(blocks.length), ...blocks.flatMap((block) => [block, room(+(blocks.length > 1))])]);
  const fixed = toText(like.subarray(0, 4));
  const header = [fixed.slice(0, 15), +!hasCrc, fixed.slice(16, 30), field(7 + body.length, 13), field(0x7ff, 11)];
  return Buffer.concat([toBytes(header.join('') + field(blocks.length - 1, 2)), body]);
}

/** Puts a fill element at the end of a frame. */
export function withFill(frame, payload) {
  const elements = toText(payloadOf(frame)).replace(/1110*$/, '');
  const filled = padded(payload);
  return adtsFrame([toBytes(`${elements}110${field(filled.length / 8, 4)}${filled}${END}`)], { like: frame });
}

/** SBR data with no header, which a decoder takes as the sign to double the rate. */
export const SBR_PAYLOAD = `1101${field(0, 12)}`;
export const FAAC_PAYLOAD = field(0, 17) + toText(Buffer.from('libfaac 1.2'));

/** A random long block of ten bands of four lines, with pulses, TNS and either window shape, after a data element. */
export function blockWithPulses(below) {
  const pair = () => codeOf(SPECTRUM_CODEBOOKS[5], below(81));
  const windows = `000${below(2)}${field(10, 6)}0`;
  const sections = field(6, 4) + field(10, 5);
  const factors = repeat(10, () => codeOf(SCALE_FACTOR_CODEBOOK, 59 + below(3)));
  const pulses = `111${field(below(3), 6)}${repeat(4, () => field(below(8), 5) + field(below(16), 4))}`;
  const tns = `1${field(1, 2)}${below(2)}${field(49, 6)}${field(3, 5)}${below(2)}1`;
  const width = tns[3] === '1' ? 3 : 2;
  const weights = repeat(3, () => field(below(2 ** width), width));
  const data = `100${field(0, 4)}0${field(2, 8)}${field(0xffff, 16)}`;
  const channel = field(160, 8) + windows + sections + factors + pulses + tns + weights + 0 + repeat(20, pair);
  return toBytes(`${data}000${field(0, 4)}${channel}${END}`);
}

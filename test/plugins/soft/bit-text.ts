/** Streams are written as text of ones and zeros. */
export const field = (value, width) => (width === 0 ? '' : Number(value).toString(2).padStart(width, '0'));
export const repeat = (length, make) => Array.from({ length }, (_, index) => make(index)).join('');
export const padded = (text) => text.padEnd(8 * Math.ceil(text.length / 8), '0');
export const toBytes = (text) =>
  Buffer.from(
    padded(text)
      .match(/.{8}/g)
      .map((byte) => parseInt(byte, 2)),
  );
export const toText = (bytes) => repeat(bytes.length, (index) => field(bytes[index], 8));
export const codeOf = ({ codes, lengths }, symbol) => field(codes[symbol], lengths[symbol]);

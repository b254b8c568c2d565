import { Box } from '../../container/mp4/boxes.js';
import { ByteReader } from '../../foundation/byte-reader.js';
import { unlessMalformed } from '../../foundation/errors.js';
import { decodeTextFile } from '../../foundation/legacy-text.js';
import type { Caption, TextStyle } from '../../media/timed-text.js';
import { CaptionBuilder } from './caption-builder.js';
import { decodeWebVtt } from './tagged-text.js';

/** In a tx3g sample entry. */
const DEFAULT_STYLE_OFFSET = 26;
const Face = { BOLD: 1, ITALIC: 2, UNDERLINE: 4 } as const;

interface StyleRecord {
  /** In characters. */
  readonly start: number;
  readonly end: number;
  readonly style: TextStyle;
}

/** 3GPP timed text: a length, the text, and boxes that style it. A sample that is cut short shows nothing. */
export function decodeTx3g(data: Uint8Array, sampleEntry: Uint8Array | undefined): Caption[] {
  const reader = new ByteReader(data, 'a subtitle');
  const text = unlessMalformed(() => reader.bytes(reader.u16()));
  if (!text) return [];
  const usual = sampleEntry && new ByteReader(sampleEntry.subarray(DEFAULT_STYLE_OFFSET), 'a subtitle');
  const base = (usual && unlessMalformed(() => readStyleRecord(usual).style)) ?? {};
  const styl = new Box('tx3g', data.subarray(reader.position)).find('styl')?.reader();
  const records = styl && unlessMalformed(() => Array.from({ length: styl.u16() }, () => readStyleRecord(styl)));
  const characters = Array.from(decodeTextFile(text));
  const builder = new CaptionBuilder();
  let done = 0;
  const addUpTo = (end: number, style: TextStyle): void => {
    builder.add(characters.slice(done, end).join(''), style);
    done = Math.max(done, end);
  };
  for (const { start, end, style } of records ?? []) {
    addUpTo(start, base);
    addUpTo(end, style);
  }
  addUpTo(Infinity, base);
  return builder.build();
}

/** WebVTT in MP4: a box for each cue that shows during the sample. */
export function decodeWvtt(data: Uint8Array): Caption[] {
  const textOf = (box: Box | undefined): string => new TextDecoder().decode(box?.payload);
  return new Box('wvtt', data)
    .all('vttc')
    .flatMap((cue) => decodeWebVtt(textOf(cue.find('payl')), textOf(cue.find('sttg'))));
}

function readStyleRecord(reader: ByteReader): StyleRecord {
  // The font, its size and the opacity are passed over.
  const [start, end, , face, , color] = [
    reader.u16(),
    reader.u16(),
    reader.u16(),
    reader.u8(),
    reader.u8(),
    reader.u24(),
    reader.u8(),
  ];
  const has = (flag: number): boolean => (face & flag) !== 0;
  return {
    start,
    end,
    style: { bold: has(Face.BOLD), italic: has(Face.ITALIC), underline: has(Face.UNDERLINE), color },
  };
}

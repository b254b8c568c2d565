import { isUtf8 } from 'node:buffer';
import { asBuffer } from '../../foundation/byte-reader.js';
import { unlessMalformed } from '../../foundation/errors.js';
import { ID3_GENRES } from '../../media/id3-genres.js';
import { byCode } from '../code-table.js';
import { asPicture } from '../cover-art.js';
import type { CoverArt } from '../media-extractor.js';
import { MAX_TAGS, MAX_TEXT_BYTES } from '../metadata-limits.js';
import type { Box } from './boxes.js';
import { readItems, type Item } from './item-list.js';

const DataType = { UTF8: 1, UTF16: 2, SIGNED: 21, UNSIGNED: 22 } as const;
const MAX_INTEGER_BYTES = 6;
const QUICKTIME_KEY_PREFIX = /^com\.apple\.quicktime\./;
/** Language codes below this, and the one for none, are Macintosh ones, whose text need not be Unicode. */
const FIRST_ISO_LANGUAGE = 0x400;
const NO_LANGUAGE = 0x7fff;

const KEYS = byCode({
  title: '©nam titl',
  artist: '©ART ©aut perf',
  author: 'auth',
  album: '©alb albm',
  album_artist: 'aART',
  date: '©day yrrc creationdate',
  track: 'trkn',
  disc: 'disk',
  genre: '©gen gnre',
  comment: '©cmt ©inf dscp',
  description: 'desc ©des',
  synopsis: 'ldes',
  composer: '©wrt ©com',
  copyright: 'cprt ©cpy',
  encoder: '©too ©swr ©enc',
  grouping: '©grp',
  lyrics: '©lyr',
  location: '©xyz location.ISO6709',
  make: '©mak',
  model: '©mod',
  compilation: 'cpil',
  bpm: 'tmpo',
  show: 'tvsh',
  episode_id: 'tven',
  network: 'tvnn',
});
const THREE_GPP_TEXTS = ['titl', 'perf', 'auth', 'albm', 'gnre', 'dscp', 'cprt'];

/** From iTunes and QuickTime item lists, which win, and from QuickTime and 3GPP user data. */
export function readTags(moov: Box): { tags: Map<string, string>; coverArt?: CoverArt } {
  const tags = new Map<string, string>();
  const add = (name: string, value: string | undefined): void => {
    const bare = name.replace(QUICKTIME_KEY_PREFIX, '');
    const key = KEYS.get(bare) ?? bare.toLowerCase();
    if (value && !tags.has(key) && tags.size < MAX_TAGS) tags.set(key, value);
  };
  const items = readItems(moov);
  for (const item of items) add(item.name, itemText(item));
  for (const box of moov.all('udta').flatMap((udta) => udta.children())) {
    const text = KEYS.has(box.type) ? unlessMalformed(() => userDataText(box)) : undefined;
    add(box.type, text);
  }
  const pictures = items.filter(({ name }) => name === 'covr' || name.endsWith('.artwork'));
  const [coverArt] = pictures.flatMap(({ values }) => values).flatMap(({ data }) => asPicture(data) ?? []);
  return { tags, coverArt };
}

/** UTF-16 after a byte-order mark, else UTF-8, up to the first NUL. */
export function decodeText(data: Uint8Array, encoding?: string): string {
  const marked = { 0xfeff: 'utf-16be', 0xfffe: 'utf-16le' }[((data[0] ?? 0) << 8) | (data[1] ?? 0)];
  return new TextDecoder(marked ?? encoding).decode(data.subarray(0, MAX_TEXT_BYTES)).split('\0', 1)[0]!;
}

function itemText({ name, values }: Item): string | undefined {
  const texts = values.map(({ type, data }) => {
    const bytes = asBuffer(data);
    if ((name === 'trkn' || name === 'disk') && bytes.length >= 6) {
      const [number, total] = [bytes.readUInt16BE(2), bytes.readUInt16BE(4)];
      return total > 0 ? `${number}/${total}` : String(number);
    }
    if (name === 'gnre' && bytes.length === 2) return ID3_GENRES[bytes.readUInt16BE() - 1];
    if (type === DataType.UTF8 || type === DataType.UTF16) {
      return decodeText(data, type === DataType.UTF16 ? 'utf-16be' : 'utf-8');
    }
    if (bytes.length === 0 || bytes.length > MAX_INTEGER_BYTES) return undefined;
    if (type === DataType.SIGNED) return String(bytes.readIntBE(0, bytes.length));
    return type === DataType.UNSIGNED ? String(bytes.readUIntBE(0, bytes.length)) : undefined;
  });
  return texts.filter(Boolean).join('; ');
}

function userDataText(box: Box): string | undefined {
  if (box.type === 'yrrc') return String(box.full().reader.u16());
  if (THREE_GPP_TEXTS.includes(box.type)) {
    const { reader } = box.full();
    // The language.
    reader.skip(2);
    return decodeText(reader.bytes(reader.remaining));
  }
  if (!box.type.startsWith('©')) return undefined;
  const reader = box.reader();
  const sizeBytes = reader.u16();
  const language = reader.u16();
  const data = reader.bytes(Math.min(sizeBytes, reader.remaining));
  const isMacintosh = (language < FIRST_ISO_LANGUAGE || language === NO_LANGUAGE) && !isUtf8(data);
  return decodeText(data, isMacintosh ? 'macintosh' : 'utf-8');
}

import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type { analyse } from 'chardet';
import type Iconv from 'iconv-lite';
import { latin1 } from './byte-reader.js';
import { userLocale } from './user-locale.js';

const WESTERN = 'windows-1252';
/** The commonest code page of another script, for when the detector's best guesses cannot be right. */
const CYRILLIC = 'windows-1251';
const SAMPLE_BYTES = 32 * 1024;
/** The detector will not judge fewer than a dozen characters, so a short sample is repeated to this length. */
const MIN_SAMPLE_BYTES = 100;
/** Out of 100. */
const SURE_CONFIDENCE = 80;
/** How much likelier than Western another Latin code page must be, and in how long a sample, to be believed. */
const LATIN_EVIDENCE = { lead: 1.2, sampleBytes: 30 };
const LATIN = /^(ISO-8859-[129]|windows-125[02478])$/;
const MULTI_BYTE = /^(Shift_JIS|Big5|EUC-..|GB18030)$/;
const NOT_A_CODE_PAGE = /^(UTF|ASCII|ISO-2022)/;
/** The detector cannot tell these from the Windows code pages that extend them, which files far more often are in. */
const SUPERSETS: Readonly<Record<string, string>> = {
  'ISO-8859-1': WESTERN,
  'ISO-8859-7': 'windows-1253',
  'ISO-8859-8': 'windows-1255',
  'ISO-8859-9': 'windows-1254',
};
/** What Windows uses for each language, and so what a reader of it most likely has. */
const LOCAL_CODE_PAGES: readonly (readonly [locale: RegExp, codePage: string])[] = [
  [/^(pl|cs|sk|hu|ro|hr|sl|bs|sq)\b/, 'windows-1250'],
  [/^(ru|uk|be|bg|sr|mk|kk)\b/, 'windows-1251'],
  [/^el\b/, 'windows-1253'],
  [/^(tr|az)\b/, 'windows-1254'],
  [/^he\b/, 'windows-1255'],
  [/^(ar|fa|ur)\b/, 'windows-1256'],
  [/^(lt|lv|et)\b/, 'windows-1257'],
  [/^th\b/, 'windows-874'],
  [/^zh-(TW|HK|MO)/, 'Big5'],
  [/^zh\b/, 'GB18030'],
  [/^ja\b/, 'Shift_JIS'],
  [/^ko\b/, 'EUC-KR'],
];
const BYTE_ORDER_MARKS = Object.entries({
  'utf-32le': '\xff\xfe\0\0',
  'utf-32be': '\0\0\xfe\xff',
  'utf-8': '\xef\xbb\xbf',
  'utf-16le': '\xff\xfe',
  'utf-16be': '\xfe\xff',
});

// Both packages are mostly tables, and few files need them.
const load = (name: string): unknown => createRequire(import.meta.url)(name);
const iconv = (): typeof Iconv => load('iconv-lite') as typeof Iconv;
const detector = (): { analyse: typeof analyse } => load('chardet') as { analyse: typeof analyse };

export function isKnownEncoding(name: string): boolean {
  return !/^(base64|hex)$/i.test(name) && iconv().encodingExists(name);
}

/** A whole text file. A byte-order mark overrides `encoding`, and that any guess. */
export function decodeTextFile(data: Uint8Array, encoding?: string): string {
  const head = latin1(data, 0, 4);
  const stated = BYTE_ORDER_MARKS.find(([, mark]) => head.startsWith(mark))?.[0] ?? encoding ?? unmarkedUtf16(data);
  return stated ? decodeAs(data, stated) : legacyDecoder([data])(data);
}

/**
 * Decodes strings that are UTF-8 or else in one unnamed code page. That is guessed from all of `related` together,
 * such as the fields of a tag, since one alone is often too short to tell.
 */
export function legacyDecoder(related: readonly Uint8Array[]): (data: Uint8Array) => string {
  let codePage: string | undefined;
  return (data) => {
    if (isMostlyUtf8(data)) return decodeAs(data, 'utf-8');
    return decodeAs(data, (codePage ??= guessCodePage(related.filter((text) => !isUtf8(text)))));
  };
}

function decodeAs(data: Uint8Array, encoding: string): string {
  // Node's own decoder takes windows-1252 for Latin-1 in some versions.
  return encoding === 'utf-8' ? new TextDecoder().decode(data) : iconv().decode(Buffer.from(data), encoding);
}

/** One damaged byte, or a character that a fixed field has cut, must not turn the rest into another script. */
function isMostlyUtf8(data: Uint8Array): boolean {
  if (isUtf8(data)) return true;
  const beyondAscii = new TextDecoder().decode(data).replace(/[\0-\x7f]+/g, '');
  return beyondAscii.replaceAll('\ufffd', '').length >= 0.85 * beyondAscii.length;
}

/** Digits and spaces have a zero for their upper byte. */
function unmarkedUtf16(data: Uint8Array): string | undefined {
  const head = data.subarray(0, SAMPLE_BYTES);
  const zeroShare = (parity: number): number =>
    head.filter((byte, index) => byte === 0 && index % 2 === parity).length / head.length;
  const lead = zeroShare(1) - zeroShare(0);
  return lead > 0.1 ? 'utf-16le' : lead < -0.1 ? 'utf-16be' : undefined;
}

function guessCodePage(texts: readonly Uint8Array[]): string {
  // Timestamps, headers and English lines say nothing of the code page.
  const sample = texts
    .flatMap((text) => latin1(text).split(/[\0\r\n]+/))
    .filter((line) => /[\x80-\xff]/.test(line))
    .join(' ')
    .slice(0, SAMPLE_BYTES);
  const isLatin = looksLatin(sample);
  const fits = (name: string): boolean => {
    const text = decodeAs(Buffer.from(sample, 'latin1'), name);
    // The last character may have been cut.
    return !(MULTI_BYTE.test(name) ? text.slice(0, -1) : text).includes('\ufffd');
  };
  const local = LOCAL_CODE_PAGES.find(([locale]) => locale.test(userLocale() ?? ''))?.[1];
  if (local && sample.length < MIN_SAMPLE_BYTES && LATIN.test(local) === isLatin && fits(local)) return local;
  const repeated = `${sample} `.repeat(Math.ceil(MIN_SAMPLE_BYTES / (sample.length + 1)));
  const matches = detector()
    .analyse(Buffer.from(repeated, 'latin1'))
    .map(({ name, confidence }) => ({ name: SUPERSETS[name] ?? name, confidence }))
    .filter(({ name }) => !NOT_A_CODE_PAGE.test(name));
  if (!isLatin) {
    const others = matches.map(({ name }) => name).filter((name) => !LATIN.test(name));
    return others.slice(0, 2).find(fits) ?? (fits(CYRILLIC) ? CYRILLIC : undefined) ?? others[0] ?? WESTERN;
  }
  const sure = matches.find(({ name, confidence }) => MULTI_BYTE.test(name) && confidence >= SURE_CONFIDENCE);
  const best = matches.find(({ name }) => LATIN.test(name));
  const western = matches.find(({ name }) => name === WESTERN)?.confidence ?? 0;
  const leads = best && sample.length >= LATIN_EVIDENCE.sampleBytes && best.confidence > western * LATIN_EVIDENCE.lead;
  return sure?.name ?? (leads ? best.name : WESTERN);
}

/** Accented letters stand among plain ones, while the words of other scripts are runs of high bytes. */
function looksLatin(sample: string): boolean {
  const count = (pattern: RegExp): number => sample.match(pattern)?.join('').length ?? 0;
  return count(/[\x80-\xff]{3,}/g) <= count(/[\x80-\xff]+/g) / 2;
}

import { writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { chooseDecoders } from '../../../src/codec/list/choose-components.js';
import { capabilitiesFor, MediaCodecList } from '../../../src/codec/list/media-codec-list.js';
import { MediaError } from '../../../src/foundation/errors.js';
import { OMXMaster } from '../../../src/omx/omx-master.js';
import { decoders, DEVICE, load, root, writeSet } from './codec-xml.js';

const codec = (name, attributes = '', body = '') =>
  `<MediaCodec name="${name}" type="a/b" ${attributes}>${body}</MediaCodec>`;
const included = (body) => `<Included>${body}</Included>`;
const include = (key) => `<Include href="media_codecs_${key}.xml"/>`;
const names = (list) => list.codecs.map(({ name }) => name);
const detailsOf = (list, mime = 'a/b') => capabilitiesFor(list.codecs[0], mime).details;

test.each([
  ['<Limit name="channel-count" max="2"/>', { 'max-channel-count': '2' }],
  ['<Limit name="bitrate" min="8"/>', { 'min-bitrate': '8' }],
  ['<Limit name="size" min="2x2" max="8x8"/>', { 'size-range': '2x2-8x8' }],
  ['<Limit name="sample-rate" ranges="1,3-4"/>', { 'sample-rate-ranges': '1,3-4' }],
  ['<Limit name="performance-point-8x8" value="30"/>', { 'performance-point-8x8-range': '30-30' }],
  ['<Limit name="alignment" value="2x2"/>', { alignment: '2x2' }],
  [
    '<Limit name="quality" range="0-9" default="5"/>',
    { 'quality-range': '0-9', 'quality-default': '5', 'quality-scale': 'linear' },
  ],
  ['<Limit name="aspect-ratio" in="blocks" range="1:2-2:1"/>', { 'block-aspect-ratio-range': '1:2-2:1' }],
  ['<Feature name="f"/><Feature name="g" optional="yes"/>', { 'feature-f': '0', 'feature-g': '0' }],
  ['<Feature name="f" required="T"/><Feature name="g" optional="no"/>', { 'feature-f': '1', 'feature-g': '1' }],
  ['<Feature name="modes" value="VBR,CBR"/>', { 'feature-modes': 'VBR,CBR' }],
  ['<Mapping name="n" kind="k" value="v"/><Tuning name="t" value="1"/>', { 'mapping-k-n': 'v', 'tuning-t': '1' }],
])("%s is stored under Android's keys", async (body, details) => {
  const list = await load(decoders(codec('c', '', body)));
  expect([detailsOf(list), list.warnings]).toEqual([details, []]);
});

test("ranks default to Android's, and equal ranks keep their order", async () => {
  const list = await load(
    decoders(`<MediaCodec name="OMX.google.v" type="video/avc"/>${codec('z')}${codec('y')}
      <MediaCodec name="OMX.google.a" type="audio/raw"/>${codec('first', 'rank="0"')}`),
  );
  expect(list.codecs.map(({ name, rank }) => `${name} ${rank}`)).toEqual([
    'first 0',
    'OMX.google.a 16',
    'z 256',
    'y 256',
    'OMX.google.v 528',
  ]);
});

test.each([
  ['enabled="false"', undefined, false],
  ['enabled="false" minsdk="34"', undefined, true],
  ['enabled="true" minsdk="35"', undefined, false],
  ['domain="off,unset"', undefined, false],
  ['domain="off,on"', undefined, true],
  ['domain="on" enabled="false"', undefined, true],
  ['domain="off" enabled="true"', undefined, true],
  ['variant="off,!on"', undefined, false],
  ['variant="!unset"', undefined, true],
  ['domain="on" variant="off"', undefined, false],
  ['', 'enabled="false"', false],
  ['enabled="false"', '', false],
  ['variant="off"', '', true],
  ['domain="on"', 'domain="off"', true],
  ['domain="on"', 'domain="!on"', false],
])('a codec with [%s], updated with [%s], is listed: %s', async (declared, updated, isListed) => {
  const switches = ['Domain', 'Variant'].map((tag) => `<${tag} name="on" enabled="Y"/><${tag} name="off" value="0"/>`);
  const update = updated === undefined ? '' : codec('c', `update="true" ${updated}`);
  // Settings count wherever they stand.
  const list = await load(`${decoders(codec('c', declared) + update)}<Settings>${switches.join('')}</Settings>`);
  expect([list.codecs.length, list.disabled.length, list.warnings]).toEqual(isListed ? [1, 0, []] : [0, 1, []]);
});

test.each([
  ['true', '1'],
  ['false', '2'],
])("with slow=%s, that variant's limit overrides the type's", async (enabled, max) => {
  const limit = (value) => `<Limit name="bitrate" max="${value}"/>`;
  const body = `<Variant name="slow">${limit(1)}</Variant><Variant name="!slow">${limit(2)}</Variant>${limit(3)}`;
  const list = await load(
    `<Settings><Variant name="slow" enabled="${enabled}"/></Settings>${decoders(codec('c', 'variant="slow,!slow"', body))}`,
  );
  expect(detailsOf(list)).toEqual({ 'max-bitrate': max });
});

test('settings are normalised, overwritten, and not created by an update', async () => {
  const { settings } = await load(`<Settings><Setting name="supports-x" value="yes"/><Setting name="n" value="1"/>
    <Setting name="n" value="2"/><Setting name="new" value="1" update="true"/>
    <Domain name="tv" enabled="false"/><Domain name="tv" enabled="true" update="true"/></Settings>`);
  expect(Object.fromEntries(settings)).toEqual({ 'supports-x': '1', n: '2', 'domain-tv': '1' });
});

test('an update overwrites by key, and reaches each type', async () => {
  const list = await load(
    decoders(`<MediaCodec name="c"><Type name="a/b"><Tuning name="x" value="1"/><Tuning name="y" value="1"/></Type>
      <Type name="a/c"/><Quirk name="q"/></MediaCodec>
      <MediaCodec name="c" type="A/B" update="true" rank="7"><Tuning name="x" value="2"/><Alias name="d"/>
      <Type name="a/c"><Tuning name="z" value="3"/></Type></MediaCodec>`),
  );
  expect(list.codecs).toMatchObject([{ types: ['a/b', 'a/c'], rank: 7, quirks: ['q'], aliases: ['d'] }]);
  expect([detailsOf(list), detailsOf(list, 'a/c')]).toEqual([
    { 'tuning-x': '2', 'tuning-y': '1' },
    { 'tuning-z': '3' },
  ]);
});

describe('files', () => {
  test('an Include works at any level, in place', async () => {
    const list = await load(include('top') + decoders(codec('b') + include('bare') + include('section')), {
      top: included(decoders(codec('a', '', include('details')))),
      details: included('<Tuning name="t" value="1"/>'),
      bare: included(codec('c')),
      section: included(`<Encoders>${codec('d')}</Encoders>`),
    });
    expect([names(list), detailsOf(list), list.warnings]).toEqual([['a', 'b', 'c', 'd'], { 'tuning-t': '1' }, []]);
    expect(list.codecs.map(({ encoder }) => encoder)).toEqual([false, false, false, true]);
  });

  test('companions are read last, once, and only for a file of their own suffix', async () => {
    const tuning = (name) => root(decoders(codec('c', 'update="true"', `<Tuning name="${name}" value="1"/>`)));
    const declared = decoders(codec('c'));
    const list = await load(declared + include('shaping'), {
      performance: tuning('performance'),
      shaping: tuning('shaping'),
      c2: root(declared),
      performance_c2: tuning('c2'),
    });
    expect([Object.keys(detailsOf(list)), list.files.length]).toEqual([['tuning-shaping', 'tuning-performance'], 3]);
    const c2 = MediaCodecList.load(join(dirname(list.path), 'media_codecs_c2.xml'));
    expect(detailsOf(c2)).toEqual({ 'tuning-c2': '1' });
  });

  test.each([
    ['a BOM', (text) => `\ufeff${text}`],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['UTF-16 and no BOM', (text) => Buffer.from(text, 'utf16le')],
    ['Latin-1 in a comment', (text) => Buffer.from(text, 'latin1')],
  ])('saved with %s, a file gives the same list and line numbers', async (_, save) => {
    const [plain, saved] = await Promise.all([DEVICE, save(DEVICE)].map((text) => MediaCodecList.load(writeSet(text))));
    expect(saved.codecs).toHaveLength(4);
    expect(saved.codecs).toEqual(plain.codecs);
    expect(saved.warnings).toEqual([`${saved.path}:40: the included media_codecs_extra.xml is missing`]);
  });

  const chain = Object.fromEntries(Array.from({ length: 9 }, (_, at) => [at, included(include(at + 1))]));
  test.each([
    ['8 deep', include(0), chain],
    ['more than 64 Includes', include('a').repeat(8), { a: included(include('b').repeat(8)), b: included('') }],
    ['4 MiB', include('a').repeat(5), { a: included(' '.repeat(2 ** 20)) }],
    ['50000 elements', include('a').repeat(2), { a: included('<a/>'.repeat(25_000)) }],
    ['16 deep', '<a>'.repeat(100_000), {}],
    ['1024 characters', decoders(codec('c'.repeat(1025))), {}],
  ])('the limit of %s is kept', async (words, body, others) => {
    await expect(load(body, others)).rejects.toMatchObject({ kind: 'limit', message: expect.stringContaining(words) });
  });

  test('a cycle is reported where it closes', async () => {
    const others = { a: included(include('b')), b: included(`\n${include('a')}`) };
    await expect(load(include('a'), others)).rejects.toThrow(/_b\.xml:2: media_codecs_a\.xml includes itself/);
  });
});

describe('mistakes', () => {
  test.each([
    ['<MediaCodec\ntype="a/b"\n/>', 'needs name='],
    [codec('c', 'rank="-1"'), 'not a whole number'],
    [codec('c', 'minsdk="U"'), 'not a whole number'],
    [codec('c', '', '<Limit name="size" range="1x1-2x2" max="2x2"/>'), 'exactly one of'],
    [codec('c', '', '<Limit name="size"/>'), 'exactly one of'],
    [codec('c', '', '<Feature name="f" optional="true" required="true"/>'), 'either optional or required'],
    [codec('c', '', '<Feature name="f" value="1" required="true"/>'), 'neither'],
    [codec('c', '', '<Mapping name="m" value="v"/>'), 'needs kind='],
    [codec('c', 'variant="x"', '<Variant name="!x"/>'), '!x is not in the variant='],
    ['<Settings><Domain name="tv"/></Settings>', 'either value= or enabled='],
    ['<Include href="../media_codecs_a.xml"/>', 'cannot be included'],
    ['<Include href="media_codecs_/../other.xml"/>', 'cannot be included'],
    ['<MediaCodec name="&undefined;"/>', 'entity'],
  ])('%s is fatal', async (body, cause) => {
    const error = await load(decoders(`\n${body}`)).catch((thrown) => thrown);
    expect(error).toMatchObject({ kind: 'malformed', message: expect.stringContaining(cause) });
    expect(error.message).toContain('media_codecs.xml:2:');
  });

  const update = (body) => codec('c', 'update="true"', body);
  test.each([
    ['<constructor/>', '<constructor> does not belong in <Decoders>'],
    [codec('c', 'update="true" rnak="1"'), 'rnak= does not belong'],
    [codec('c', 'rank="1"'), 'declared again'],
    [codec('x', 'update="true"') + codec('y', 'update="true"'), 'no such decoder is declared (and 1 more like it)'],
    [`<Encoders>${codec('c', 'update="true" rank="1"')}</Encoders>`, 'no such encoder'],
    ['<MediaCodec name="c" type="a/new" update="true" rank="1"/>', 'cannot add the type a/new'],
    [update('<Type name="a/new"/>'), 'cannot add the type a/new'],
    [update('<Limit name="sise" max="2x2"/>'), 'no such limit'],
    [update('<Limit name="size" max="big"/>'), '"big" is not a value'],
    [update('<Limit name="bitrate" range="9-1"/>'), '"9-1" is not a value'],
    [update('<Limit name="block-size" value="0x0"/>'), '"0x0" is not a value'],
    [update('<Type name="a/b"><Alias name="deep"/></Type>'), '<Alias> does not belong in <Type>'],
    [include('absent'), 'is missing'],
  ])('%s is a warning, and changes nothing', async (body, cause) => {
    const [plain, list] = await Promise.all([load(decoders(codec('c'))), load(decoders(`${codec('c')}\n${body}`))]);
    expect(list.codecs).toEqual(plain.codecs);
    expect(list.warnings).toEqual([expect.stringContaining(cause)]);
    expect(list.warnings[0]).toContain(`${list.path}:2: `);
  });

  test('a codec of several types says which one a detail or an update is for', async () => {
    const list = await load(
      decoders(`<MediaCodec name="c"><Type name="a/b"/><Type name="a/c"/><Tuning name="t" value="1"/></MediaCodec>
        <MediaCodec name="c" update="true" rank="1"/>`),
    );
    expect([list.codecs[0].rank, detailsOf(list), detailsOf(list, 'a/c')]).toEqual([256, {}, {}]);
    expect(list.warnings).toEqual([expect.stringMatching(/:1: .*<Type>/), expect.stringMatching(/:2: .*which type=/)]);
  });

  test('a flood of warnings is cut short', async () => {
    const { warnings } = await load(Array.from({ length: 100 }, (_, at) => `<e${at}/>`).join(''));
    expect(warnings.slice(30)).toEqual(['70 more warnings are not shown']);
  });
});

test('a mutated file loads and matches, or gives a typed error with its line', async () => {
  const path = writeSet('', { extra: included(decoders(codec('c'))) });
  // Names and values are swapped whole, so that many mutants are still XML and get as far as the grammar.
  const parts = DEVICE.split(/((?<=<)\w+|\w+(?==)|(?<==")[^"]*)/);
  const words = [...parts.filter((_, at) => at % 2 === 1), '', '0', '0x0', '1/0', '-', ',', '!', '__proto__', '9e999'];
  const swaps = fc.array(fc.tuple(fc.nat((parts.length - 3) / 2), fc.constantFrom(...words)), { maxLength: 3 });
  const flips = fc.array(fc.tuple(fc.nat(DEVICE.length), fc.nat(255)), { maxLength: 1 });
  const format = { kind: 'video', mime: 'video/avc', width: 640, height: 360, frameRate: 30 };
  const outcomes = { loaded: 0, refused: 0 };
  for (const [swapped, flipped] of fc.sample(fc.tuple(swaps, flips), { seed: 3, numRuns: 1000 })) {
    const mutant = [...parts];
    for (const [at, word] of swapped) mutant[2 * at + 1] = word;
    const bytes = Buffer.from(mutant.join(''));
    for (const [at, byte] of flipped) bytes[at] = byte;
    writeFileSync(path, bytes);
    const list = await Promise.resolve(path)
      .then(MediaCodecList.load)
      .catch((error) => error);
    if (list instanceof MediaCodecList) {
      const { rejected } = chooseDecoders(list, new OMXMaster(), format, {});
      expect(rejected.map(({ reason }) => reason).join()).not.toMatch(/NaN|undefined|Infinity/);
      outcomes.loaded++;
    } else {
      expect(list).toBeInstanceOf(MediaError);
      expect(list.message).toMatch(new RegExp(`${basename(path)}:\\d+:`));
      outcomes.refused++;
    }
  }
  expect(Math.min(outcomes.loaded, outcomes.refused)).toBeGreaterThan(200);
});

import { execFileSync } from 'node:child_process';
import { expect, onTestFinished, test, vi } from 'vitest';
import { addId3v2 } from '../../src/container/id3/id3v2.js';
import { TagSet } from '../../src/container/id3/tag-set.js';
import { decodeTextFile } from '../../src/foundation/legacy-text.js';
import { bytes, frame, id3v2 } from '../container/id3/build-tags.js';

const encoded = (codePage, text) => execFileSync('iconv', ['-f', 'UTF-8', '-t', codePage], { input: text });

test.each([
  ['CP1252', '“Où est la bibliothèque ?” – C’est déjà fermé, à côté de l’hôtel.'],
  ['CP1252', 'Não sei, é a estação. ¿Qué día es mañana?'],
  ['CP1250', 'Nie wiem, czy to się uda, ale muszę już iść. Cześć, dziękuję za pomoc.'],
  ['CP1250', 'Nevím, jestli se to podaří, ale už musím jít. Děkuji, že jste přišli.'],
  ['CP1254', 'Bugün ne yapacağını bilmiyorum, ama yarın için bir şeyler düşünmeliyiz.'],
  ['CP1251', 'Я не знаю, что он сказал, но нам пора идти.'],
  ['KOI8-R', 'Я не знаю, что он сказал, но нам пора идти.'],
  ['CP1253', 'Δεν ξέρω τι είπε, αλλά πρέπει να φύγουμε από το σπίτι.'],
  ['CP1255', 'אני לא יודע מה הוא אמר, אבל אנחנו צריכים ללכת.'],
  ['CP1256', 'لا أعرف ماذا قال، ولكن يجب أن نذهب الآن إلى البيت.'],
  ['GB18030', '我不知道他说了什么，但是我们该走了。'],
  ['BIG5', '我不知道他說了什麼，但是我們該走了。'],
  ['SHIFT_JIS', '彼が何と言ったのか分かりませんが、もう行きましょう。'],
  ['EUC-KR', '그가 무슨 말을 했는지 모르겠지만 이제 가야 합니다.'],
])('subtitles in %s are recognised: %s', (codePage, line) => {
  const text = `1\r\n00:00:01,000 --> 00:00:02,000\r\n${line}\r\n`;
  expect(decodeTextFile(encoded(codePage, text))).toBe(text);
});

test.each([
  ['CP1252', 'Jóga', 'Björk'],
  ['CP1252', 'Ace of Spades', 'Motörhead'],
  ['CP1252', 'Ágætis byrjun', 'Sigur Rós'],
  ['CP1252', 'Canção do coração, à noite', 'João'],
  ['CP1251', 'Я', 'Просто хорошая песня'],
  ['CP1251', 'Осень', 'ДДТ Актриса Весна'],
  ['GB18030', '爱', '我们的新年'],
  ['SHIFT_JIS', '夜', 'はじめてのうた'],
])('a tag in %s is judged by all its fields: %s, %s', (codePage, title, artist) => {
  const tagSet = new TagSet();
  const field = (id, text) => frame(3, id, bytes('\0', encoded(codePage, text)));
  addId3v2(tagSet, id3v2(3, [field('TIT2', title), field('TPE1', artist)]));
  expect(Object.fromEntries(tagSet.tags)).toEqual({ title, artist });
});

test.each([
  ['tr_TR.UTF-8', 'CP1254', 'Şımarık'],
  ['pl_PL', 'CP1250', 'Łódź nocą'],
  ['uk_UA.UTF-8', 'CP1251', 'Їжак'],
  ['zh_TW.UTF-8', 'BIG5', '月亮'],
  ['ru_RU.UTF-8', 'CP1252', 'Motörhead'],
])('a few words under the locale %s are read in %s: %s', (locale, codePage, text) => {
  vi.stubEnv('LC_ALL', locale);
  onTestFinished(() => vi.unstubAllEnvs());
  expect(decodeTextFile(encoded(codePage, text))).toBe(text);
});

test('UTF-8 that is cut within a character stays UTF-8', () => {
  expect(decodeTextFile(Buffer.from('Группа крови').subarray(0, -1))).toBe('Группа кров\ufffd');
});

import { afterAll, beforeAll, expect, test } from 'vitest';
import { acodec } from '../support/acodec.js';
import { drawn, openTracePage, startBrowser } from '../support/browser.js';
import { scratchPath } from '../support/fixtures.js';
import { FIRST_VERSION, HOSTILE, hostileTrace, readEvents, traceOfPlay } from './traces.js';

let browser;
beforeAll(async () => void (browser = await startBrowser()));
afterAll(() => browser?.close());

async function open(trace, options) {
  const path = scratchPath('page.html');
  await acodec(['trace', trace, '-o', path]);
  return openTracePage(browser, path, options);
}

/** The start and the end of what is on show, in ms. */
async function rangeOf(page) {
  await drawn(page);
  const times = [...(await page.textContent('#range')).matchAll(/(\d+):([\d.]+)/g)];
  return times.map(([, minutes, seconds]) => Math.round((minutes * 60 + Number(seconds)) * 1000));
}

/** Every tooltip on the way down a column of the lanes. */
const tipsAt = (page, share) =>
  page.evaluate((share) => {
    const [overlay, tip] = ['overlay', 'tip'].map((id) => document.getElementById(id));
    const { left, top, width, height } = overlay.getBoundingClientRect();
    const tips = new Set();
    for (let y = 0; y < height; y += 9) {
      overlay.dispatchEvent(
        new PointerEvent('pointermove', { clientX: left + 140 + share * (width - 156), clientY: top + y }),
      );
      if (!tip.hidden) tips.add(tip.innerText.replaceAll('\n', ' | '));
    }
    return [...tips];
  }, share);

/** How many pixels of the lanes have the colour of this property. */
const pixelsOf = (page, property) =>
  page.evaluate((property) => {
    const canvas = document.getElementById('lanes');
    const rgb = parseInt(getComputedStyle(canvas).getPropertyValue(property).slice(1), 16);
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4)
      count += ((data[at] << 16) | (data[at + 1] << 8) | data[at + 2]) === rgb;
    return count;
  }, property);

test('the page of a run draws in light and dark, plots its frames, zooms and moves', async () => {
  const { path, stats } = await traceOfPlay();
  const { page, problems } = await open(path);
  expect(await page.textContent('#headlines')).toContain(
    `${stats.framesRendered} shown, ${stats.framesDropped} dropped`,
  );
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    for (const property of ['--COMPONENT', '--DOWNSTREAM', '--running'])
      await expect.poll(() => pixelsOf(page, property), { timeout: 20_000 }).toBeGreaterThan(100);
  }
  const events = readEvents(path);
  const timed = events.find(({ lateUs }) => lateUs !== undefined);
  expect((await tipsAt(page, timed.atUs / events.at(-1).atUs))[0]).toMatch(/^(Frame|Clock) .*: [\d.]+ s \| /);

  const [, wholeMs] = await rangeOf(page);
  const shares = async () => (await rangeOf(page)).map((ms) => Math.round((ms / wholeMs) * 20) / 20);
  const drag = async (selector, from, to) => {
    const { x, y, width } = await page.locator(selector).boundingBox();
    await page.mouse.move(x + 140 + from * (width - 156), y + 10);
    await page.mouse.down();
    await page.mouse.move(x + 140 + to * (width - 156), y + 10);
    await page.mouse.up();
  };
  await page.click('#zoom-in');
  expect(await shares()).toEqual([0.25, 0.75]);
  await drag('#overlay', 0.6, 0.4);
  expect(await shares()).toEqual([0.35, 0.85]);
  await page.keyboard.press('0');
  await drag('#axis', 0.2, 0.6);
  expect(await shares()).toEqual([0.2, 0.6]);
  await page.hover('#overlay', { position: { x: 140, y: 50 } });
  await page.keyboard.down('Control');
  await page.mouse.wheel(0, -100);
  await expect.poll(shares, { timeout: 20_000 }).toEqual([0.2, 0.45]);
  expect(problems).toEqual([]);
});

test('pointing tells the state and the owners that the trace has for that moment', async () => {
  const { page, problems } = await open(FIRST_VERSION);
  const events = readEvents(FIRST_VERSION);
  const shown = events.filter(({ to }) => to === 'NATIVE_WINDOW');
  const atUs = (shown[2].atUs + shown[3].atUs) / 2;
  const tips = await tipsAt(page, atUs / events.at(-1).atUs);
  const held = tips.filter((tip) => /^output buffer \d+: DOWNSTREAM/.test(tip)).map((tip) => tip.split(' | ')[2]);
  expect(held).toEqual(['with the data of 0.300 s', 'with the data of 0.400 s']);
  expect(tips.map((tip) => tip.split(' | ')[0])).toEqual(
    expect.arrayContaining(['MediaPlayer: Started', 'ACodec: Executing']),
  );
  expect(tips.find((tip) => tip.startsWith('Buffers of the output port'))).toContain('2 DOWNSTREAM');
  expect(problems).toEqual([]);
});

test('text in a trace is shown as text', async () => {
  const { page, problems } = await open(hostileTrace());
  expect(await page.textContent('#stalls')).toContain(HOSTILE.slice(0, 40));
  expect(await page.textContent('#title')).toBe('<b>.jsonl');
  await page.click('#stalls button');
  expect([await page.locator('img, b').count(), await page.locator('script').count(), problems]).toEqual([0, 2, []]);
});

import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

/** The Chromium that CHROMIUM names, else the one on PATH. */
export function startBrowser() {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const args = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND'];
  return chromium.launch({ executablePath, args });
}

/** Opens what `acodec trace` wrote. `problems` collects errors, dialogs, and requests for anything else. */
export async function openTracePage(browser, path, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 1000 }, ...options });
  const url = pathToFileURL(path).href;
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => request.url() === url || problems.push(request.url()));
  page.on('dialog', (dialog) => problems.push(dialog.message()));
  await page.goto(url);
  await page.waitForSelector('body[data-state=ready]').catch((error) => {
    throw new Error(problems.join('\n') || error.message);
  });
  await drawn(page);
  return { page, problems };
}

export const drawn = (page) => page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');

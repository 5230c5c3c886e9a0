import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { replay } from 'helly-check';
import { ROOT, scratch, scratchFile } from '../support/helly.js';
import { HOSTILE, RUNS } from './runs.js';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);
if (!executablePath) console.warn('The tests of the HTML page are skipped, since there is no chromium on PATH.');

const QUIET = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((name) => `--disable-${name}`);

describe.skipIf(!executablePath)('the page in Chromium', () => {
  let browser, page;
  const problems = [];

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: [...QUIET, '--no-first-run'] });
    page = await browser.newPage({ offline: true, viewport: { width: 1280, height: 720 } });
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => problems.push(message.text()));
    page.on('request', (request) => request.isNavigationRequest() || problems.push(request.url()));
  }, 120_000);
  afterEach(() => expect(problems.splice(0)).toEqual([]));
  afterAll(() => browser?.close(), 60_000);

  async function visit(name, path, model) {
    const html = join(scratch, `${name}.html`);
    await replay(path, { model, html });
    await page.goto(pathToFileURL(html).href);
  }
  function open(name) {
    const { model, trace } = RUNS[name]();
    return visit(name, scratchFile(`${name}.json`, trace), model);
  }
  const text = (selector) => page.locator(selector).innerText();
  const visible = (selector) => page.locator(`${selector}:visible`).count();

  test('it opens at the failure, and keys, clicks and the address move through the run', async () => {
    await open('apart');
    expect([await text('output'), await visible('[data-role=offending]')]).toEqual(['Step 2 of 2', 2]);
    await page.keyboard.press('ArrowLeft');
    expect([await text('output'), await visible('[data-role=offending]')]).toEqual(['Step 1 of 2', 0]);
    expect(await text('.detail')).toMatch(/Process 0 hears[^]*next\[0\]/);
    await page.reload();
    expect(await text('output')).toBe('Step 1 of 2');
    await page.keyboard.press('Home');
    expect([await text('output'), await visible('[data-region=safe-area]')]).toEqual(['Start', 0]);
    await page.locator('g[data-step="2"]').click();
    expect([await text('output'), await visible('[data-region=safe-area]')]).toEqual(['Step 2 of 2', 1]);
  });

  test('above the plane, the output is drawn clear of the hull, and v changes the projection', async () => {
    await open('space');
    const [output, hull] = await Promise.all(
      ['role=offending', 'region=honest-hull'].map((what) =>
        page.locator(`.figures > :not([hidden]) [data-${what}]`).boundingBox(),
      ),
    );
    expect(output.x + output.width).toBeLessThan(hull.x);
    await page.keyboard.press('v');
    expect(await text('[aria-pressed=true]')).toBe('oblique');
  });

  test.each(['network', 'lasso'])('names in a %s stay text', async (name) => {
    await open(name);
    expect([await page.locator('img').count(), await page.locator('script').count()]).toEqual([0, 1]);
    expect(await text('.detail')).toContain(HOSTILE.slice(0, HOSTILE.indexOf('\0')));
  });

  test('a certificate has its scenarios side by side, and shows which look alike', async () => {
    await visit('certificate', join(ROOT, 'test/views/samples/certificate.json'));
    const [first, second] = await Promise.all([0, 1].map((at) => page.locator('.scenario').nth(at).boundingBox()));
    expect(second.y).toBe(first.y);
    expect(await text('.reason')).not.toMatch(/\.[A-Z]/);
    await page.keyboard.press('ArrowRight');
    expect(await text('.reason')).toMatch(/^A sees the same in scenarios 1, 2 and 3/);
    expect([await visible('tr.same'), await visible('.apart')]).toEqual([3, 1]);
  });

  test('a laptop shows every process of a chart', async () => {
    await visit('messages', join(ROOT, 'test/views/samples/messages.json'));
    expect(await page.locator('.scroll').evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
  });

  test('a phone needs no sideways scrolling', async () => {
    await page.setViewportSize({ width: 390, height: 800 });
    await open('polytopes');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(390);
  });
});

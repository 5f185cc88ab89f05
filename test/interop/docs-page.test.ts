import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { lacks, ROOT } from '../helpers/environment.js';
import { PATIENTLY, useService } from '../helpers/service.js';

const executablePath = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);

const WEATHER = `${ROOT}/examples/weather.csv`;

describe.skipIf(lacks('Chromium', !!executablePath))('the page', { timeout: 600_000 }, () => {
  const service = useService({ 'api-keys': 'secret', routines: 'examples/own-routine/routines.js' });
  const faults = [];
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });
    page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    const isOwn = (url: string) => url.startsWith(service.url) || /^(data|blob):/.test(url);
    page.on('request', (request) => isOwn(request.url()) || faults.push(request.url()));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    await page.goto(service.url);
    await page.locator('.auth-wrapper .authorize').click();
    await page.locator('.modal-ux input').fill('secret');
    await page.locator('.modal-ux .authorize').click();
    await page.locator('.modal-ux .btn-done').click();
  }, 300_000);
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  async function open(id: string) {
    const form = page.locator(`#operations-${id}`);
    await form.locator('.opblock-summary-control').click();
    const field = (name: string) => form.locator(`tr[data-param-name="${name}"] :is(input, select)`);
    return {
      form,
      field,
      /** The page takes a moment to notice typing, so this goes on until the request holds `sent`. */
      async execute(sent = '') {
        await expect
          .poll(async () => {
            const [reply] = await Promise.all([page.waitForResponse(/\/v1\//), form.locator('.execute').click()]);
            return (decodeURIComponent(reply.url()) + reply.request().postData()).includes(sent);
          }, PATIENTLY)
          .toBeTruthy();
      },
      shows: (text: string) =>
        expect
          .poll(() => form.locator('.live-responses-table .highlight-code').allInnerTexts(), PATIENTLY)
          .toEqual([expect.stringContaining(text)]),
      async upload(files: Record<string, string>) {
        await form.locator('.body-param-content-type select').selectOption('multipart/form-data');
        for (const [name, path] of Object.entries(files))
          await form.locator(`tr[data-property-name="${name}"] input[type=file]`).setInputFiles(path);
      },
      close: () => form.locator('.opblock-summary-control').click(),
    };
  }

  it('groups the routines', async () => {
    expect((await page.locator('.opblock-tag a').allInnerTexts()).join(' ')).toBe(
      'stats sorting linalg io custom pipeline jobs service',
    );
  });

  it('shows a compact example with its real reply, and takes another dim', async () => {
    const { form, field, execute, shows, close } = await open('stats-var');
    expect(await form.locator('textarea').inputValue()).toContain('[1, 2, 9]');
    expect(await form.locator('.responses-table').innerText()).toContain('"result": [19, 0.5]');
    expect(await Promise.all(['dim', 'columns', 'widths'].map((name) => field(name).isVisible()))).toEqual([
      true,
      false,
      false,
    ]);
    await field('dim').fill('1');
    await execute('dim=1');
    await shows('"result": [2, 2, "NaN"]');
    await form.locator('.more-options input').check();
    expect(await field('widths').isVisible()).toBe(true);
    await close();
  });

  it('uploads a file for each array', async () => {
    const { field, upload, execute, shows, close } = await open('linalg-lstsq');
    await upload({ a: WEATHER, b: WEATHER });
    await field('columns').fill('temperature');
    await field('b.columns').fill('rainfall');
    await execute('b.columns=rainfall');
    await shows('0.383639');
    await close();
  });

  it('takes a typed array beside a file, and gives a table', async () => {
    const { field, upload, execute, shows, close } = await open('stats-quantile');
    await upload({ x: WEATHER });
    await field('dim').fill('1');
    await field('format').selectOption('table');
    await field('q').fill('0.5,1');
    await execute('q=0.5,1');
    await shows('temperature,rainfall,pressure\n7.5,1.1,1012.25');
    await close();
  });

  it('shows every digit of an integer', async () => {
    const { form, execute, shows, close } = await open('sorting-sort');
    await form.locator('textarea').fill('{"x": [9007199254740993, 1]}');
    await execute('9007199254740993');
    await shows('9007199254740993');
    await close();
  });

  it.each([
    ['stats-moment', '"result"'],
    ['sorting-sort_rows', '"result"'],
    ['custom-custom_rms', '"result": 5'],
    ['pipeline-pipeline', '"p.rank": 2'],
    ['jobs-submit_job', '"routine": "linalg/inv"'],
  ])('succeeds at the first try of %s', async (id, text) => {
    const { execute, shows, close } = await open(id);
    await execute();
    await shows(text);
    await close();
  });
});

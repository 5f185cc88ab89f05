import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, it, onTestFinished } from 'vitest';
import { ROUTINES } from '../../schemas/routines/index.js';
import { lacks } from '../helpers/environment.js';
import { startService } from '../helpers/service.js';

const executablePath = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);

it.skipIf(lacks('Chromium', !!executablePath))(
  'the page groups the routines, and runs each example with a key, with no outside request',
  { timeout: 400_000 },
  async () => {
    const service = await startService({ 'api-keys': 'secret' });
    const browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const faults = [];
    page.on(
      'request',
      (request) =>
        request.url().startsWith(service.url) || request.url().startsWith('data:') || faults.push(request.url()),
    );
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));

    await page.goto(service.url);
    await page.locator('.auth-wrapper .authorize').click();
    await page.locator('.modal-ux input').fill('secret');
    await page.locator('.modal-ux .authorize').click();
    await page.locator('.modal-ux .btn-done').click();
    expect(await page.locator('.opblock-tag a').allInnerTexts()).toEqual([
      'stats',
      'sorting',
      'linalg',
      'io',
      'pipeline',
      'service',
    ]);

    for (const { id, family, name } of [
      ...ROUTINES.values(),
      { id: 'pipeline', family: 'pipeline', name: 'pipeline' },
    ]) {
      const operation = page.locator(`#operations-${family}-${name}`);
      await operation.locator('.opblock-summary-control').click();
      const [reply] = await Promise.all([
        page.waitForResponse(`${service.url}/v1/${id}`),
        operation.locator('.execute').click(),
      ]);
      expect(reply.status(), id).toBe(200);
      await operation.locator('.opblock-summary-control').click();
    }
    expect(faults).toEqual([]);
  },
);

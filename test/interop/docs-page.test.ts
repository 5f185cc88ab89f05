import { describe, expect, it, onTestFinished } from 'vitest';
import { lacksChromium, openPage } from '../helpers/browser.js';
import { ROOT } from '../helpers/environment.js';
import { PATIENTLY, useService } from '../helpers/service.js';

const WEATHER = `${ROOT}/examples/weather.csv`;

/** One operation's part of the page, opened. */
async function openForm(page, id: string) {
  const form = page.locator(`#operations-${id}`);
  await form.locator('.opblock-summary-control').click();
  await form.locator('.execute').waitFor();
  const send = async () => {
    const [reply] = await Promise.all([page.waitForResponse(/\/v1\//), form.locator('.execute').click()]);
    return decodeURIComponent(reply.url()) + reply.request().postData();
  };
  const shown = async () => `${await form.locator('.live-responses-table .highlight-code').allInnerTexts()}`;
  return {
    form,
    field: (name: string) => form.locator(`tr[data-param-name="${name}"] :is(input, select)`),
    /** The page takes a moment to notice typing, so this sends until the request holds `typed`. */
    async expectReply(text: string, typed = '') {
      await expect.poll(send, PATIENTLY).toContain(typed);
      await expect.poll(shown, PATIENTLY).toContain(text);
      await form.locator('.opblock-summary-control').click();
    },
    async upload(...names: string[]) {
      await form.locator('.body-param-content-type select').selectOption('multipart/form-data');
      for (const name of names)
        await form.locator(`tr[data-property-name="${name}"] input[type=file]`).setInputFiles(WEATHER);
    },
  };
}

describe.skipIf(lacksChromium)('the page, with a key and no outside request,', { timeout: 600_000 }, () => {
  const service = useService({ 'api-keys': 'secret', routines: `${ROOT}/examples/own-routine/routines.js` });

  async function visit() {
    const page = await openPage();
    page.setDefaultTimeout(120_000);
    const faults = [];
    const isOwn = (url: string) => url.startsWith(service.url) || /^(data|blob):/.test(url);
    page.on('request', (request) => isOwn(request.url()) || faults.push(request.url()));
    page.on('pageerror', (error) => faults.push(error.message));
    // A request that is sent before the page has noticed the typing may be refused.
    page.on(
      'console',
      (line) => line.type() === 'error' && !/status of 400/.test(line.text()) && faults.push(line.text()),
    );
    onTestFinished(() => expect(faults).toEqual([]));
    await page.goto(service.url);
    await page.locator('.auth-wrapper .authorize').click();
    await page.locator('.modal-ux input').fill('secret');
    await page.locator('.modal-ux .authorize').click();
    await page.locator('.modal-ux .btn-done').click();
    return page;
  }

  it('shows compact examples with real replies, and succeeds at the first try', async () => {
    const page = await visit();
    const groups = await page.locator('.opblock-tag a').allInnerTexts();
    expect(groups.join(' ')).toBe('stats sorting linalg io custom pipeline jobs service');

    const { form, field, expectReply } = await openForm(page, 'stats-var');
    expect(await form.locator('textarea').inputValue()).toContain('[1, 2, 9]');
    expect(await form.locator('.responses-table').innerText()).toContain('"result": [19, 0.5]');
    expect([await field('dim').inputValue(), await field('widths').isVisible()]).toEqual(['2', false]);
    await form.locator('.more-options input').check();
    expect(await field('widths').isVisible()).toBe(true);
    await field('dim').fill('1');
    await expectReply('"result": [2, 2, "NaN"]', 'dim=1');

    for (const [id, text] of [
      ['sorting-sort_rows', '"result"'],
      ['custom-custom_rms', '"result": 5'],
      ['pipeline-pipeline', '"p.rank": 2'],
      ['jobs-submit_job', '"routine": "linalg/inv"'],
    ])
      await (await openForm(page, id)).expectReply(text);

    const sort = await openForm(page, 'sorting-sort');
    await sort.form.locator('textarea').fill('{"x": [9007199254740993, 1]}');
    await sort.expectReply('9007199254740993', '9007199254740993');
  });

  it('uploads files', async () => {
    const page = await visit();
    const lstsq = await openForm(page, 'linalg-lstsq');
    await lstsq.upload('a', 'b');
    await lstsq.field('columns').fill('temperature');
    await lstsq.field('b.columns').fill('rainfall');
    await lstsq.expectReply('0.383639', 'b.columns=rainfall');

    const quantile = await openForm(page, 'stats-quantile');
    await quantile.upload('x');
    await quantile.field('dim').fill('1');
    await quantile.field('format').selectOption('table');
    await quantile.field('q').fill('0.5,1');
    await quantile.expectReply('temperature,rainfall,pressure\n7.5,1.1,1012.25', 'q=0.5,1');

    const pipeline = await openForm(page, 'pipeline-pipeline');
    await pipeline.upload('data');
    await pipeline.field('columns').fill('temperature,rainfall');
    await pipeline.expectReply('"p.rank": 2', 'columns=temperature,rainfall');
  });
});

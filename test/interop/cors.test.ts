import { expect, it } from 'vitest';
import { lacksChromium, openPage } from '../helpers/browser.js';
import { listen } from '../helpers/listener.js';
import { startService } from '../helpers/service.js';

const servePage = () => listen((_, reply) => reply.setHeader('content-type', 'text/html').end('<title>app</title>'));
const POST = {
  method: 'POST',
  body: 'site,depth\na,1\nb,3\n',
  headers: { authorization: 'Bearer secret', 'content-type': 'text/csv', 'idempotency-key': 'k' },
};

/** What a script in the page can see of a reply. */
function fetchIn(page, url, init) {
  return page.evaluate(
    ([url, init]) =>
      fetch(url, init).then(
        async (reply) => ({ status: reply.status, text: await reply.text(), ...Object.fromEntries(reply.headers) }),
        () => 'blocked',
      ),
    [url, init],
  );
}

it.skipIf(lacksChromium)(
  'a page of a listed origin reads replies, headers and errors, and no other page does',
  async () => {
    const [listed, other] = [await servePage(), await servePage()];
    const { url } = await startService({ 'cors-origins': listed, 'api-keys': 'secret', 'rate-limit': 5 });
    const page = await openPage();
    const text = expect.any(String);

    await page.goto(listed);
    expect(await fetchIn(page, `${url}/v1/stats/mean?dim=1&format=raw`, POST)).toMatchObject({
      status: 200,
      'x-dtype': 'float64',
      'x-shape': '1',
      'x-skipped': text,
      'x-request-id': text,
      'server-timing': text,
    });
    const { location } = await fetchIn(page, `${url}/v1/jobs?routine=stats/mean`, POST);
    expect(await fetchIn(page, url + location, { ...POST, method: 'DELETE', body: null })).toMatchObject({
      status: 204,
    });
    expect(await fetchIn(page, `${url}/v1/stats/mean`, { ...POST, headers: {} })).toMatchObject({ status: 401 });
    expect(await fetchIn(page, `${url}/v1/stats/nothing`, POST)).toMatchObject({ status: 404 });
    expect(await fetchIn(page, `${url}/v1/linalg/inv`, POST)).toMatchObject({
      status: 400,
      text: expect.stringContaining('LINALG_VALUE_ERROR'),
    });
    expect(await fetchIn(page, `${url}/v1/stats/mean`, POST)).toMatchObject({ status: 429, 'retry-after': text });

    await page.goto(other);
    expect(await fetchIn(page, `${url}/healthz`)).toBe('blocked');
  },
);

it.each([
  [{}, undefined],
  [{ 'cors-origins': '*' }, '*'],
])('with the settings %j, any origin is answered with %s', async (settings, allowed) => {
  const service = await startService(settings);
  for (const path of ['/healthz', '/nothing']) {
    const { headers } = await service.api.get(path).set('origin', 'https://example.org');
    expect(headers['access-control-allow-origin'], path).toBe(allowed);
  }
});

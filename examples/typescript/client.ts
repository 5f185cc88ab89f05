// Generate the types first, then run this with the service up:
//   npx openapi-typescript openapi/openapi.json -o examples/typescript/numserve.d.ts
//   npx tsx examples/typescript/client.ts
import createClient from 'openapi-fetch';
import type { paths } from './numserve.js';

const numserve = createClient<paths>({ baseUrl: process.env.NUMSERVE_URL ?? 'http://127.0.0.1:3000' });

const variance = await numserve.POST('/v1/stats/var', {
  body: { x: { shape: [2, 3], data: [1, 2, 9, 3, 4, null] }, dim: 2, skip_nan: true },
});
console.log('variance', variance.data?.result?.data);

const sorted = await numserve.POST('/v1/sorting/sort_index', {
  params: { query: { outputs: ['index'] } },
  body: { x: { strings: ['pear', 'apple', 'fig'] }, base: 0 },
});
console.log('order', sorted.data?.index?.data);

const { error } = await numserve.POST('/v1/linalg/inv', { body: { a: { shape: [2, 2], data: [1, 2, 2, 4] } } });
console.log('error', error?.state, error?.message);

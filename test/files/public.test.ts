import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { hasSharedData, SHARED_DATA } from '../helpers/environment.js';
import { useService } from '../helpers/service.js';
import { read } from './helpers.js';

describe.skipIf(!hasSharedData)('the public test files', () => {
  const service = useService();

  it('have the shapes and sums that independent readers find', async () => {
    const manifest = JSON.parse(readFileSync(`${SHARED_DATA}/files/manifest.json`, 'utf8'));
    for (const { file, query, shape, nan, weighted } of manifest.filter(({ file }) => !file.startsWith('tables/'))) {
      const found = await read(service, readFileSync(`${SHARED_DATA}/files/${file}`), `${new URLSearchParams(query)}`);
      expect([found.shape, found.data.filter(Number.isNaN).length], file).toEqual([shape, nan]);
      const sum = found.data.reduce((sum, value, at) => sum + (value || 0) * (1 + (at % 7)), 0);
      expect(sum / weighted, file).toBeCloseTo(1, 10);
    }
  });
});

import { crc32 } from 'node:zlib';
import { expect, it } from 'vitest';
import { checksum } from '../../src/formats/checksum.js';
import { createRandom } from '../helpers/random.js';

it("checksum is zlib's, at any length, alignment and starting value", () => {
  const random = createRandom();
  const bytes = Uint8Array.from({ length: 300_000 }, random.bits);
  // Around where folding starts, and where the last window is full, or shorter than what it reaches back to.
  const edges = [19_200, 4800 + 24_576, 4800 + 2 * 24_576].flatMap((edge) =>
    [-17, -1, 0, 1, 15, 16].map((by) => edge + by),
  );
  for (const length of [1, 100, ...edges, ...Array.from({ length: 100 }, () => 1 + random.below(290_000))]) {
    const start = random.below(1000);
    const run = bytes.subarray(start, start + length);
    for (const previous of [0, 0xffffffff, random.bits()]) expect(checksum(run, previous)).toBe(crc32(run, previous));
  }
  expect(checksum(new Uint8Array(), 7)).toBe(7);
});

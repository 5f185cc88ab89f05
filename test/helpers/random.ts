/** `TEST_SEED=7 npm test` runs every property test on other data. */
export const SEED = Number(process.env.TEST_SEED ?? 1);

/** A seeded source of numbers. `stream` tells one test's numbers from another's. */
export function createRandom(stream = 0) {
  let counter = Math.imul(SEED, 0x2545f491) + Math.imul(stream, 0x6c8e9cf5);
  const bits = () => {
    counter = (counter + 0x9e3779b9) | 0;
    const once = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return (twice ^ (twice >>> 16)) >>> 0;
  };
  const uniform = () => (bits() * 2 ** 21 + (bits() >>> 11)) / 2 ** 53;
  const below = (bound: number) => Math.floor(uniform() * bound);
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return {
    bits,
    uniform,
    below,
    normal,
    normals: (count: number) => Float64Array.from({ length: count }, normal),
    pick: <T>(choices: readonly T[]) => choices[below(choices.length)],
  };
}

export type Random = ReturnType<typeof createRandom>;

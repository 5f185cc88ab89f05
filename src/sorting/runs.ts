const SAMPLES = 64;

/** Whether nearly all of some evenly spaced triples rise or fall, as in the long runs that merging sorts sooner. */
export function seemsToRun(keys: ArrayLike<number | bigint>): boolean {
  const step = Math.max(Math.floor(keys.length / SAMPLES), 3);
  let turns = 0;
  for (let at = 0; at + step <= keys.length; at += step) {
    const [first, middle, last] = [keys[at], keys[at + 1], keys[at + 2]];
    if (first < middle ? middle > last : first > middle && middle < last) turns++;
  }
  return turns <= 2;
}

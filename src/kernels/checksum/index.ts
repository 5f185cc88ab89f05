/** Adds, to each 16-byte word of `words`, the words 0, 89, 117 and 155 places on from its own place in `earlier`. */
export function fold(words: usize, earlier: usize, bytes: usize): void {
  for (let at = words, from = earlier; at < words + bytes; at += 16, from += 16) {
    const far = v128.xor(v128.load(from), v128.load(from, 89 * 16));
    const near = v128.xor(v128.load(from, 117 * 16), v128.load(from, 155 * 16));
    v128.store(at, v128.xor(v128.load(at), v128.xor(far, near)));
  }
}

// A stack of working memory. The host sets its start, and has made room for what each entry point takes.

let top: usize = 0;

/** Also gives back all that was taken since `address` was. */
export function resetScratch(address: usize): void {
  top = address;
}

export function takeScratch<T>(count: i32): usize {
  const start = top;
  top += (usize(count) * sizeof<T>() + 15) & ~15;
  return start;
}

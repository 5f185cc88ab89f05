/** The words after a suite's name. Each group of rows is narrowed to those named, or is whole if none of it is. */
export class Choice {
  /** A word in none of `groups` is an error, so that a slip does not pass for a run with nothing to report. */
  constructor(
    private readonly words: readonly string[],
    ...groups: (readonly string[])[]
  ) {
    const known = new Set(groups.flat());
    const unknown = words.find((word) => !known.has(word));
    if (unknown) throw new Error(`this suite has no ${unknown}; choose from ${[...known].join(', ')}`);
  }

  among<T>(group: readonly T[], nameOf: (member: T) => string): readonly T[] {
    const named = group.filter((member) => this.words.includes(nameOf(member)));
    return named.length > 0 ? named : group;
  }
}

/** Those of `rows` that `words` name; all, if there are no words. */
export function chosen<T extends { readonly name: string }>(
  rows: readonly T[],
  words: readonly string[],
): readonly T[] {
  const nameOf = ({ name }: T): string => name;
  return new Choice(words, rows.map(nameOf)).among(rows, nameOf);
}

import { quote, valueError } from '../../errors.js';

/** As a delimiter: any run of spaces and tabs. */
export const BLANKS = ' ';

const NAMES = new Map(
  Object.entries({
    comma: ',',
    semicolon: ';',
    tab: '\t',
    '\\t': '\t',
    bar: '|',
    pipe: '|',
    blanks: BLANKS,
    space: BLANKS,
    whitespace: BLANKS,
  }),
);

/** The character that `value`, given for `option`, stands for. */
export function namedDelimiter(value: string, option: string): string {
  const delimiter = NAMES.get(value) ?? value;
  if (delimiter.length !== 1 || !/[\t -~]/.test(delimiter) || /[\w".+-]/.test(delimiter)) {
    throw valueError(
      `${quote(value)} cannot separate numbers; give comma, semicolon, tab, bar, blanks or one such mark`,
      option,
    );
  }
  return delimiter;
}

import { FORMATS, REPLIES } from '../../src/formats/formats.js';
import { text } from '../../src/formats/text.js';
import { table } from './reference.js';

function codes(names: readonly string[] = []): string {
  return names.map((name) => `\`${name}\``).join(', ');
}

const TABLES: Readonly<Record<string, () => string>> = {
  bodies: () =>
    table(
      ['format', 'Content-Type', 'holds', 'options'],
      FORMATS.map((format) => [
        format.name,
        codes(format.mediaTypes),
        format.holds,
        format === text ? '[Many](tables.md#options)' : codes(format.options),
      ]),
    ),
  replies: () =>
    table(
      ['`format`', 'Content-Type', 'outputs', 'gives', 'options'],
      Array.from(REPLIES, ([name, { mediaType, outputs, gives, options }]) => [
        codes([name]),
        codes([mediaType]),
        outputs,
        gives,
        codes(options),
      ]),
    ),
};

/** The page, with the table under each of its marks made anew from the formats' declarations. */
export function withFormatTables(page: string): string {
  return page.replace(
    /^(<!-- Table of (\w+), by `npm run generate`\. -->\n\n)(?:\|.*\n)*/gm,
    (_, mark: string, name: string) => `${mark}${TABLES[name]()}\n`,
  );
}

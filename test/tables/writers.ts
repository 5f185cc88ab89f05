// Writes seeded tables as people and programs do, and remembers what each one means.
import type { Random } from '../helpers/random.js';

export interface Written {
  readonly text: string;
  readonly rows: number[][];
  /** What the writer would answer, if an error asked for one of these options. */
  readonly answers: Record<string, unknown>;
}

const range = <T>(length: number, make: (at: number) => T) => Array.from({ length }, (_, at) => make(at));
const grouped = (digits: string) => digits.replace(/\B(?=(\d{3})+\.)/g, ',');
const plain = (cell: string) => ({ cell, value: Number(cell) });

const NUMBERS = {
  small: (random) => plain(`${random.below(10)}`),
  whole: (random) => plain(`${random.below(1500) - 100}`),
  fixed: (random) => plain((50 * random.normal()).toFixed(2)),
  thousandths: (random) => plain((1 + 9 * random.uniform()).toFixed(3)),
  shortest: (random) => plain(`${random.normal() * 10 ** (random.below(24) - 12)}`),
  fortran: (random) => {
    const { cell, value } = plain(random.normal().toExponential(4));
    return { cell: cell.replace('e', 'D'), value };
  },
  percent: (random) => {
    const digits = (100 * random.uniform()).toFixed(1);
    return { cell: `${digits}%`, value: Number(`${digits}e-2`) };
  },
  money: (random) => {
    const { cell, value } = plain((5000 * random.uniform()).toFixed(2));
    return random.below(4) ? { cell: `$${grouped(cell)}`, value } : { cell: `(${grouped(cell)})`, value: -value };
  },
};

const WORDS = ['north', 'Oslo', 'Évora', 'beta', 'Max', 'Nancy', 'Infield', 'east', 'Dover', 'Quito', 'Elm'];
const LABELS = {
  words: (row) => WORDS[row % WORDS.length],
  plots: (row) => `Plot ${row + 1}`,
  quarters: (row) => `${1974 + (row >> 2)}Q${1 + (row % 4)}`,
  codes: (row) => `${1 + (row % 7)}${'ADEB'[row % 4]}${1 + (row % 3)}`,
  dates: (row) => `2024-0${1 + (row % 9)}-1${row % 10}`,
  times: (row) => `2024-01-1${row % 10} 1${row % 10}:30`,
  months: (row) => `2024-0${1 + (row % 9)}`,
  orders: (row) => (row % 3 === 2 ? `A${row}` : `#${row + 10}`),
  places: (row) => `${WORDS[row % WORDS.length]}, ${row % 2 ? 'upper' : 'lower'}`,
};
const TITLES = ['Spring results', 'Table 3: Yield by plot', 'Exported 2024-03-01', 'Survey of 2023, second round'];
const NOTES = ['Source: the 2024 survey', 'Note: 3 values are provisional', '* estimated by the office'];
const DELIMITERS = { ',': 'comma', ';': 'semicolon', '\t': 'tab', '|': 'bar', ' ': 'blanks' };

/** Mostly short, and sometimes past the sample. */
const rowCount = (random: Random) => random.pick([2, 2, 3, 3, 4, 5, 8, 13, 70]);

export function delimitedTable(random: Random): Written {
  const oneIn = (odds: number) => random.below(odds) === 0;
  const delimiter = random.pick([',', ',', ';', '\t', '|', ' ']);
  const count = rowCount(random);
  const header = random.pick(['none', 'none', 'words', 'words', 'words', 'units', 'years', 'pandas', 'r', 'short']);
  const width = (header === 'years' ? 2 : 1) + random.below(3);
  const isIndexed = ['pandas', 'r', 'short'].includes(header);
  const label = isIndexed || (oneIn(2) && header !== 'years') ? undefined : random.pick(Object.values(LABELS));
  // Alone on its line, 1,5 is two cells to any reader.
  const decimalComma = (width > 1 || label) && (delimiter === ';' ? oneIn(2) : delimiter === '\t' && oneIn(4));
  const kinds = range(width, () => random.pick(Object.values(NUMBERS)));
  const marks = delimiter === ' ' ? ['NA', '?', '***', 'nan'] : ['', 'NA', '?', '-', '.', '#DIV/0!', '#N/A'];
  const mark = oneIn(3) && (width > 1 || label) ? random.pick(marks) : undefined;
  const cells = range(count, (row) => {
    const hole = mark !== undefined && row > 0 && oneIn(3) ? random.below(width) : -1;
    return kinds.map((make, column) => (column === hole ? { cell: mark, value: NaN } : make(random)));
  });
  const rows = cells.map((row) => row.map(({ value }) => value));

  const quoted = (cell: string) => (cell.includes(delimiter) ? `"${cell}"` : cell);
  const local = (cell: string) =>
    decimalComma && /\d/.test(cell) ? cell.replace(/[.,]/g, (sign) => (sign === '.' ? ',' : '.')) : cell;
  const line = (first: string | undefined, rest: string[]) =>
    [...(first === undefined ? [] : [first]), ...rest].map(quoted).join(delimiter);
  const leads = { pandas: (row) => `${row}`, r: (row) => `"${row + 1}"`, short: (row) => `"${row + 1}"` };
  const body = cells.map((row, at) =>
    line(
      (leads[header] ?? label)?.(at),
      row.map(({ cell }) => local(cell)),
    ),
  );

  const names = range(width, (column) => ['depth', 'rain', 'yield', 'cost'][column]);
  const inQuotes = names.map((name) => `"${name}"`);
  const named = line(label && 'site', names);
  const units = range(width, (column) => ['m', 'mm/h', 'kg', '(EUR)'][column]);
  const years = range(width, (column) => `${2019 + column}`);
  const heading = {
    none: [],
    words: [named],
    units: [named, line(label && '-', units)],
    years: [line('plant', years)],
    pandas: [line('', names)],
    r: [line('""', inQuotes)],
    short: [line(undefined, inQuotes)],
  }[header];

  const title = oneIn(4) ? [random.pick(TITLES), ''] : oneIn(6) ? [random.pick(['# run 7', '% 1 2', '// x y'])] : [];
  if (oneIn(6)) body.splice(1 + random.below(count - 1), 0, random.pick(['', '# 3 4', '! checked']));
  const hasTotal = label && oneIn(4);
  const isAverage = oneIn(2);
  const summary = range(width, (column) => {
    const known = rows.map((row) => row[column]).filter((value) => !Number.isNaN(value));
    return local(`${Number((known.reduce((a, b) => a + b) / (isAverage ? known.length : 1)).toPrecision(12))}`);
  });
  const footer = [
    ...(hasTotal ? [line(isAverage ? 'Average' : 'Total', summary)] : []),
    ...(oneIn(5) ? ['', random.pick(NOTES)] : []),
  ];
  const end = random.pick(['\n', '\n', '\r\n', '\r']);
  const firstColumn = label || isIndexed ? 2 : 1;
  return {
    text: [...title, ...heading, ...body, ...footer].join(end) + (oneIn(4) ? '' : end),
    rows,
    answers: {
      delimiter: DELIMITERS[delimiter],
      decimal: decimalComma ? ',' : '.',
      thousands: decimalComma ? '.' : ',',
      header: header !== 'none',
      skiprows: title.length,
      max_rows: count,
      columns: range(width, (column) => `${firstColumn + column}`),
    },
  };
}

/** Fortran's `Fw.d` and `Iw`, in fields that values may fill or overflow. */
export function fixedWidthTable(random: Random): Written {
  const [count, width] = [rowCount(random), 2 + random.below(4)];
  const fields = range(width, () => ({ size: 5 + random.below(4), places: random.pick([0, 1, 1, 2, 2]) }));
  const crowded = random.pick([0.05, 0.3, 0.6]);
  // A column whose fields touch in every row, with no sign between, is one number to any reader.
  const roomy = random.below(count);
  const cells = range(count, (row) =>
    fields.map(({ size, places }, column) => {
      const digits = size - (places ? places + 1 : 0);
      const isWide = row !== roomy && random.uniform() < crowded;
      const sign = random.below(2) ? -1 : 1;
      const length = isWide
        ? digits - Number(sign < 0) + Number(column !== row % width && random.below(8) === 0)
        : Math.max(digits - 2, 0);
      const text = (sign * (0.1 + 0.8 * random.uniform()) * 10 ** length).toFixed(places);
      const shown = !isWide && text.length >= size ? text.slice(1) : text;
      return shown.length > size ? { cell: '*'.repeat(size), value: NaN } : plain(shown.padStart(size));
    }),
  );
  const heading = random.below(2) ? [fields.map(({ size }, at) => 'xyzuv'[at].padStart(size)).join('')] : [];
  return {
    text: `${[...heading, ...cells.map((row) => row.map(({ cell }) => cell).join(''))].join('\n')}\n`,
    rows: cells.map((row) => row.map(({ value }) => value)),
    answers: { widths: fields.map(({ size }) => size) },
  };
}

/** List-directed output, with repeat counts, and with rows that may be wrapped. */
export function listDirectedTable(random: Random): Written {
  const [count, width] = [rowCount(random), 2 + random.below(6)];
  const from = random.pick([0, count - 1]);
  const rows = range(count, (row) => range(width, (at) => (row < from ? row + at / 4 : random.pick([0, 0, 1.5, -2]))));
  const perLine = random.below(3) === 0 && width > 2 ? width - 1 : width;
  const separator = random.pick([' ', ', ']);
  const line = (values: number[]) => {
    const runs = [];
    for (const value of values) {
      if (runs.at(-1)?.value === value) runs.at(-1).times++;
      else runs.push({ value, times: 1 });
    }
    return ` ${runs.map(({ value, times }) => `${times > 1 ? `${times}*` : ''}${value.toFixed(2)}`).join(separator)}\n`;
  };
  const text = rows.map((row) => line(row.slice(0, perLine)) + (perLine < width ? line(row.slice(perLine)) : ''));
  return { text: text.join(''), rows, answers: { shape: [count, width] } };
}

const NOTATIONS = [
  (rows) => `[${rows.map((row) => row.join(' ')).join('; ')}]`,
  (rows) => `A = [${rows.map((row) => row.join(', ')).join(';\n     ')}];\n`,
  (rows) => rows.map((row) => `${row.join(' ')};\n`).join(''),
  (rows) => `[${rows.map((row) => `[${row.join('  ')}]`).join('\n ')}]\n`,
  (rows) => `array([${rows.map((row) => `[${row.join(', ')}]`).join(',\n       ')}])`,
  (rows) => `(${rows.map((row) => `(${row.join(', ')})`).join(', ')})`,
  (rows) => rows.map((row) => `(${row.join(', ')})\n`).join(''),
  (rows) =>
    [rows[0].map((_, at) => `c${at}`), rows[0].map(() => '--:'), ...rows]
      .map((row) => `| ${row.join(' | ')} |\n`)
      .join(''),
];

export function typedMatrix(random: Random): Written {
  const make = random.pick([NUMBERS.small, NUMBERS.whole, NUMBERS.fixed, NUMBERS.shortest]);
  const width = 2 + random.below(4);
  const cells = range(rowCount(random), () => range(width, () => make(random)));
  return {
    text: random.pick(NOTATIONS)(cells.map((row) => row.map(({ cell }) => cell))),
    rows: cells.map((row) => row.map(({ value }) => value)),
    answers: { shape: [cells.length, width], delimiter: 'blanks' },
  };
}

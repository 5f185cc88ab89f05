import { quote, valueError } from '../../errors.js';
import { blaming } from '../binary/faults.js';
import type { OneArray, ReadContext } from '../format.js';
import { CellGrid } from '../table/grid.js';
import type { Table } from '../table/options.js';
import { SheetReader } from './sheet.js';
import { type Sheet, Workbook } from './workbook.js';

const MOST_LISTED = 20;

/** A name wins over a number. Excel's names do not differ by case alone. */
function chosenSheet(sheets: readonly Sheet[], wanted: string): Sheet {
  const named = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  const sheet = named ?? (/^\d+$/.test(wanted) ? sheets[Number(wanted) - 1] : undefined);
  if (sheet) return sheet;
  const names = sheets.slice(0, MOST_LISTED).map(({ name }) => quote(name));
  const more = sheets.length > MOST_LISTED ? ` and ${sheets.length - MOST_LISTED} more` : '';
  throw valueError(`the workbook has no sheet ${quote(wanted)}; it has ${names.join(', ')}${more}`, 'sheet');
}

function readWorkbook(bytes: Uint8Array, context: ReadContext): Table {
  const { name, options } = context;
  const book = new Workbook(bytes, context);
  const chosen = options.sheet === undefined ? undefined : chosenSheet(book.sheets, options.sheet);
  const sheets = chosen ? [chosen] : book.sheets.toSorted((a, b) => Number(a.isHidden) - Number(b.isHidden));
  // Its numbers may all be stored as text.
  let firstWithCells: CellGrid | undefined;
  for (const { part } of sheets) {
    if (!part) continue;
    const grid = new CellGrid(options);
    const { hasNumbers, isEmpty } = new SheetReader(book.open(part), book, grid).read();
    if (hasNumbers) return grid.read(name);
    if (!isEmpty) firstWithCells ??= grid;
  }
  if (firstWithCells) return firstWithCells.read(name);
  throw valueError(`the ${chosen ? `sheet ${quote(chosen.name)}` : 'workbook'} has no cells`, chosen ? 'sheet' : name);
}

/** Opens a workbook. A sheet's cells get the rules of a text table. */
export function openXlsx(bytes: Uint8Array, context: ReadContext): OneArray {
  return { read: () => blaming('.xlsx', context.name)(() => readWorkbook(bytes, context)) };
}

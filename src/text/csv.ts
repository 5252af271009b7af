// Columns of numbers from a CSV file as spreadsheets, gauges and drive scopes save it.
import { parse } from "csv-parse/sync";
import { InputError } from "../errors.js";
import { highest } from "../math/lists.js";
import { printable, quoted } from "./format.js";
import { AMBIGUOUS_COMMA } from "./numbers.js";
import { findUnit, type Quantity } from "./units.js";

export interface CsvColumn {
  readonly index: number;
  /** The heading as written; empty where the file has none. */
  readonly heading: string;
  /** Its words in lower case, without the unit. */
  readonly words: readonly string[];
  readonly unit?: Quantity;
  /** Whether the first rows of data have numbers here. */
  readonly numeric: boolean;
}

export interface CsvTable {
  readonly columns: readonly CsvColumn[];
  /** The line of each row of data. */
  readonly lines: readonly number[];
  readonly cells: (column: CsvColumn) => string[];
  readonly values: (column: CsvColumn) => number[];
}

interface CsvRow {
  readonly line: number;
  readonly cells: readonly string[];
}

const NUMERIC = /^'?[-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:e[-+]?\d+)?$/i;
/** Room for a title and a heading, on top of the limit on rows. */
const TITLE_LINES = 1000;
const DELIMITERS = [";", "\t", ",", "|", " "];

/** The delimiter that makes the most lines read as two numbers or more. Of equals, the comma may be a decimal mark. */
function detectDelimiter(text: string): string {
  const lines = text.slice(0, 20_000).replaceAll('"', "").split("\n");
  const isData = (line: string, delimiter: string): boolean =>
    line.split(delimiter).filter((cell) => NUMERIC.test(cell.trim())).length >= 2;
  return highest(DELIMITERS, (delimiter) => lines.filter((line) => isData(line, delimiter)).length);
}

function splitRows(text: string, delimiter: string, file: string): CsvRow[] {
  const rows: CsvRow[] = [];
  try {
    parse(delimiter === " " ? text.replace(/^ +| +(?= |$)/gm, "") : text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      on_record: (record: string[], { lines }: { lines: number }): undefined => {
        const cells = record.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
        if (cells.some((cell) => cell !== "")) rows.push({ line: lines, cells });
      },
    });
  } catch (error) {
    throw new InputError(`this is not valid CSV: ${printable((error as Error).message)}. Check the quotes.`, { file });
  }
  return rows;
}

/** A unit in brackets, anywhere in a heading, perhaps with a step as on a dial gauge: (0.01 mm), [1/100 mm]. */
function bracketedUnit(heading: string): { unit: Quantity; rest: string } | undefined {
  for (const [whole, inside] of heading.matchAll(/[([]([^()[\]]+)[)\]]/g)) {
    const [, step = "1", divisor = "1", name] =
      /^\s*[x×*]?\s*(?:(\d+(?:[.,]\d+)?)(?:\/(\d+))?)?\s*(.*?)\s*$/.exec(inside) ?? [];
    const unit = findUnit(name ?? "");
    const factor = Number(step.replace(",", ".")) / Number(divisor);
    if (unit && factor > 0 && Number.isFinite(factor))
      return { unit: { ...unit, value: unit.value * factor }, rest: heading.replace(whole, " ") };
  }
  return undefined;
}

function describeColumn(index: number, heading: string, unitCell: string, numeric: boolean): CsvColumn {
  const plain = `${heading} ${unitCell}`.replace(/°/g, " deg ").replace(/(\p{Ll})(\p{Lu}\p{Ll})/gu, "$1 $2");
  const bracketed = bracketedUnit(plain);
  const words = (bracketed?.rest ?? plain).toLowerCase().match(/[\p{L}\d]+(?:\/[\p{L}\d^]+)?/gu) ?? [];
  const column = { index, heading: heading || unitCell, numeric };
  if (bracketed && words.length > 0) return { ...column, words, unit: bracketed.unit };
  if (bracketed) return { ...column, words: plain.toLowerCase().match(/\p{L}+/gu) ?? [], unit: bracketed.unit };
  // A lone letter, such as t or s, names a quantity more often than a unit.
  const unit = words.length > 1 || (words[0]?.length ?? 0) > 1 ? findUnit(words[words.length - 1]) : undefined;
  // In "lift 0.01 mm" the number may be a step, and in "gauge 1 mm" a name.
  const isDoubtful = /(\d[.,/]\d+|\d0)[\s_]*\p{L}+\s*$/u.test(plain);
  return {
    ...column,
    words: unit && words.length > 1 ? words.slice(0, -1) : words,
    unit: isDoubtful ? undefined : unit,
  };
}

/** The decimal mark of a column, from the first cell that leaves no doubt. */
function decimalMarkOf(cells: readonly string[]): "." | "," | undefined {
  const telling = cells.find((cell) => /[.,]/.test(cell) && !AMBIGUOUS_COMMA.test(cell.replace(".", ",")));
  if (telling === undefined) return undefined;
  const last = /[.,](?=[^.,]*$)/.exec(telling)?.[0] === "," ? "," : ".";
  const repeats = telling.indexOf(last) !== telling.lastIndexOf(last);
  return repeats === (last === ",") ? "." : ",";
}

const GROUPED = {
  ".": /^[-+]?(?:\d{1,3}(?:[,' ]\d{3})+|\d*)(?:\.\d*)?(?:e[-+]?\d+)?$/i,
  ",": /^[-+]?(?:\d{1,3}(?:[.' ]\d{3})+|\d*)(?:,\d*)?(?:e[-+]?\d+)?$/i,
};

function cellValue(cell: string, mark: "." | ","): number {
  const plain = cell.replace(/^'/, "");
  if (!/\d/.test(plain) || !GROUPED[mark].test(plain)) return Number.NaN;
  return Number(plain.replace(mark === "." ? /[,' ]/g : /[.' ]/g, "").replace(",", "."));
}

function numbersIn(row: CsvRow | undefined): number {
  return row?.cells.filter((cell) => NUMERIC.test(cell)).length ?? 0;
}

/** The index of the first row of data. Whatever stands above the heading is a title. */
function firstDataRow(rows: readonly CsvRow[], file: string): number {
  // A line of the title may hold numbers too; the data go on doing so.
  const firstFull = rows.findIndex((row, index) => numbersIn(row) >= 2 && numbersIn(rows[index + 1]) >= 1);
  if (firstFull < 0) {
    const cure =
      "Give one reading on each line, its numbers apart by commas, semicolons or tabs, and their units in the heading.";
    throw new InputError(`the file has no two columns of numbers. ${cure}`, { file });
  }
  // Rows of data with a slip in them must not pass for the title.
  return rows.findLastIndex((row, index) => index < firstFull && numbersIn(row) === 0) + 1;
}

/** Where spaces part the cells, a unit stands apart from its heading. */
function rejoinUnits(cells: readonly string[], width: number): readonly string[] {
  const joined: string[] = [];
  for (const cell of cells) joined.push(joined.length > 0 && isUnitCell(cell) ? `${joined.pop()} ${cell}` : cell);
  if (cells.length <= width) return cells;
  return joined.length === width ? joined : [];
}

function isUnitCell(cell: string): boolean {
  return findUnit(cell.replace(/[[\]()]/g, "")) !== undefined;
}

/** The headings above the data and, where they have a row of their own, the units. */
function headingsAbove(rows: readonly CsvRow[], start: number): [readonly string[], readonly string[]] {
  const isUnit = (cell: string): boolean => /^-?$/.test(cell) || isUnitCell(cell);
  const [above, last] = [rows[start - 2]?.cells, rows[start - 1]?.cells ?? []];
  const [headings, units] = above && last.every(isUnit) ? [above, last] : [last, []];
  return [headings.filter((cell) => cell !== "").length >= 2 ? headings : [], units];
}

/** With commas for both jobs, a row falls into more cells than there are columns. */
function refuseSplitRows(rows: readonly CsvRow[], headings: readonly string[], file: string): void {
  const width = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell !== "") + 1;
  const isSplit = ({ cells }: CsvRow): boolean =>
    width(cells) > (width(headings) || 2) &&
    cells.every((cell) => !cell.includes(".")) &&
    /^\d+$/.test(cells[width(cells) - 1]);
  const split = rows.find(isSplit);
  if (!split) return;
  const cause = "the row has more cells than there are columns, so its commas may be decimal marks";
  throw new InputError(`${cause}. Save it with semicolons or decimal points, and a heading over every column.`, {
    file,
    line: split.line,
  });
}

export function readCsv(text: string, file: string, maxRows: number): CsvTable {
  if (text.split("\n", maxRows + TITLE_LINES).length === maxRows + TITLE_LINES) {
    throw new InputError(`the file has more than the limit of ${maxRows} rows. Thin it out or cut it short.`, { file });
  }
  const delimiter = detectDelimiter(text);
  const all = splitRows(text, delimiter, file);
  const start = firstDataRow(all, file);
  const [written, units] = headingsAbove(all, start);
  const headings = delimiter === " " ? rejoinUnits(written, all[start].cells.length) : written;
  const isRemark = ({ cells }: CsvRow): boolean => /^(# |\/\/|#$)/.test(cells[0]) || cells.join() === written.join();
  const rows = all.slice(start).filter((row) => !isRemark(row));
  if (delimiter === ",") refuseSplitRows(rows, headings, file);

  const cellsOf = ({ index }: CsvColumn): string[] => rows.map((row) => row.cells[index] ?? "");

  function values(column: CsvColumn): number[] {
    const cells = cellsOf(column);
    const marked = cells.findIndex((cell) => cell.includes(","));
    const mark =
      decimalMarkOf(cells) ??
      decimalMarkOf(rows.flatMap((row) => row.cells.filter((cell) => NUMERIC.test(cell)))) ??
      (marked < 0 ? "." : undefined);
    if (!mark) {
      const message = `the comma in ${cells[marked]} could mark decimals or thousands. Save the file with decimal points and no grouping.`;
      throw new InputError(message, { file, line: rows[marked].line });
    }
    return cells.map((cell, row) => {
      const value = cellValue(cell, mark);
      if (Math.abs(value) < 1e15) return value;
      const fault = cell === "" ? "is empty" : `holds ${quoted(cell)}, which is not a number like the others`;
      const name = column.heading ? quoted(column.heading) : column.index + 1;
      throw new InputError(`column ${name} ${fault}. Correct the row or delete it.`, { file, line: rows[row].line });
    });
  }

  const head = rows.slice(0, 50);
  const columns = (highest(head, ({ cells }) => cells.length)?.cells ?? []).map((_, index) =>
    describeColumn(
      index,
      headings[index] ?? "",
      units[index] ?? "",
      head.some(({ cells }) => NUMERIC.test(cells[index] ?? "")),
    ),
  );
  return { columns, lines: rows.map((row) => row.line), cells: cellsOf, values };
}

/** A column by its heading, in any letter case, or by its number from 1. */
export function columnNamed({ columns }: CsvTable, name: string, file: string): CsvColumn {
  const wanted = name.trim().toLowerCase();
  const column =
    columns.find(({ heading }) => heading.toLowerCase() === wanted) ??
    columns.find(({ words, index }) => words.join(" ") === wanted || `${index + 1}` === wanted);
  if (column) return column;
  throw new InputError(`there is no column ${quoted(name)}. It has ${listColumns(columns)}.`, { file });
}

export function listColumns(columns: readonly CsvColumn[]): string {
  return columns.map(({ heading, index }) => (heading ? quoted(heading) : `column ${index + 1}`)).join(", ");
}

// Results go to stdout, messages to stderr.
import type { Problem } from "../errors.js";

/** The exit status after Ctrl-C, as shells have it. */
export const INTERRUPTED = 130;

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function tell(message: string): void {
  process.stderr.write(`${message}\n`);
}

/** An unbounded figure prints as null. */
export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

export function tellProblems(problems: readonly Problem[]): void {
  for (const { severity, message } of problems) tell(`${severity}: ${message}`);
}

/** Prints aligned columns, the first row being the header. Columns of figures align to the right. */
export function printTable(rows: readonly (readonly string[])[]): void {
  const columns = rows[0].map((_, column) => ({
    width: rows.reduce((widest, row) => Math.max(widest, row[column].length), 0),
    numeric: rows.slice(1).every((row) => /^([-+±]?\d|unbounded$|-?$)/.test(row[column])),
  }));
  const align = (cell: string, column: number): string =>
    columns[column].numeric ? cell.padStart(columns[column].width) : cell.padEnd(columns[column].width);
  print(rows.map((row) => row.map(align).join("  ").trimEnd()).join("\n"));
}

/** Ends the command with status 1 once it has printed what it found. */
export function failUnless(ok: boolean): void {
  if (!ok) process.exitCode = 1;
}

/** A name and a sentence on each line, under a heading. */
export function printFacts(facts: readonly (readonly [string, string])[]): void {
  const width = Math.max(...facts.map(([name]) => name.length));
  for (const [name, text] of facts) print(`  ${name.padEnd(width)}  ${text}`);
}

/** Rows of numbers to 15 digits, as many as a double has for certain. */
export function csvText(headings: readonly string[], columns: readonly ArrayLike<number>[]): string {
  const rows = Array.from(columns[0], (_, row) =>
    columns
      .map((column) => (Number.isInteger(column[row]) ? column[row] : Number(column[row].toPrecision(15))))
      .join(","),
  );
  return `${headings.join(",")}\n${rows.join("\n")}\n`;
}

/** As CSV, or as JSON with a list for each column. */
export function printColumns(columns: Readonly<Record<string, ArrayLike<number>>>, json = false): void {
  if (json)
    print(
      JSON.stringify(Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, Array.from(values)]))),
    );
  else process.stdout.write(csvText(Object.keys(columns), Object.values(columns)));
}

// Results go to stdout, messages to stderr.
import type { Problem } from "../errors.js";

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

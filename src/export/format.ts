// An export format. A new one is a file that exports an ExportFormat, and one line in catalogue.ts.
import type { Problem } from "../errors.js";
import type { Axis, Machine } from "../machine/machine.js";
import type { TableTarget } from "../table/table.js";

export interface ExportRequest {
  readonly machine: Machine;
  /** One axis, unless the format takes several. */
  readonly axes: readonly Axis[];
  /** Intervals of an even grid. Left out, the format takes as few points as the tolerance allows. */
  readonly intervals?: number;
  /** What a shipped profile's drive can hold. */
  readonly targetOf: (profile: string) => TableTarget;
}

export interface Exported {
  readonly text: string;
  readonly points: number;
  /** In counts, with the points joined as `interpolation` says. */
  readonly errorBound: number;
  readonly interpolation: string;
  readonly warnings: readonly Problem[];
}

export interface ExportFormat {
  readonly name: string;
  readonly takesSeveralAxes?: boolean;
  readonly build: (request: ExportRequest) => Exported;
}

/** A user's text with nothing left that could end a comment or start a command in any of the languages. */
export function commentText(text: string, longest = 100): string {
  return text.replace(/[^\p{L}\p{N} ,.+_-]/gu, "_").slice(0, longest);
}

/** A name that is valid in C, Structured Text and Logix: ASCII, and no double or trailing underscore. */
export function identifier(axis: string): string {
  // Other letters become their code points, so that two Cyrillic names stay two names.
  const ascii = axis.replace(/[^\0-\x7f]/gu, (letter) => (letter.codePointAt(0) ?? 0).toString(36));
  return ["cam", ...(ascii.slice(0, 26).match(/[A-Za-z0-9]+/g) ?? [])].join("_");
}

/** A real literal: it has a decimal point, and no exponent. */
export function real(value: number, decimals = 9): string {
  const text = value.toFixed(decimals).replace(/(\.\d)0+$|(\.\d*[1-9])0+$/, "$1$2");
  return text === "-0.0" ? "0.0" : text;
}

export function lines(...rows: readonly (string | readonly string[])[]): string {
  return `${rows.flat().join("\n")}\n`;
}

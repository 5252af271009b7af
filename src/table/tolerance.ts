// How much error a table may have, and the verdict on one.
import { CheckError } from "../errors.js";
import { aboutAxis, chosenAxis, sameName } from "../machine/axes.js";
import type { Axis, Machine } from "../machine/machine.js";
import { strokeOf } from "../math/levels.js";
import { counted, figure, quoted } from "../text/format.js";
import { decodeTable, encodeTable } from "./cam-file.js";
import { fitGridTable } from "./grid.js";
import type { Table } from "./table.js";
import { type Inspection, inspectTable, loadTravelPerCount } from "./verify.js";

export const DEFAULT_TOLERANCE = 1;

export interface Verdict extends Inspection {
  readonly ok: boolean;
  /** In counts. */
  readonly tolerance: number;
}

/** The tolerance that the machine file states, in counts. One at the output is taken through the highest ratio. */
export function statedTolerance(axis: Axis): number | undefined {
  const { tolerance } = axis;
  return tolerance?.at === "output" ? tolerance.value / loadTravelPerCount(axis) : tolerance?.value;
}

/** The most error that is accepted with only a warning, where the file states no tolerance: 1 % of the stroke. */
export function loosestDefault(axis: Axis): number {
  return Math.max(strokeOf(axis.reference.counts) / 100, 2 * DEFAULT_TOLERANCE);
}

export function judge(inspection: Inspection, tolerance: number): Verdict {
  const { errorBound, worstAt } = inspection;
  const over = `its error reaches ${counted(errorBound, "count")} at ${figure(worstAt)} deg, and the tolerance is ${figure(tolerance, 4)}`;
  const faults = errorBound <= tolerance ? inspection.faults : [over, ...inspection.faults];
  return { ...inspection, ok: faults.length === 0, tolerance, faults };
}

/** The verdict on a table that is as good as its drive allows. */
export function judgeBest(axis: Axis, inspection: Inspection): Verdict {
  const least = Math.min(Math.max(inspection.errorBound, DEFAULT_TOLERANCE), loosestDefault(axis));
  return judge(inspection, statedTolerance(axis) ?? least);
}

export function requirePass(axis: Axis, verdict: Verdict, cure: string): void {
  if (verdict.ok) return;
  throw new CheckError(
    aboutAxis(axis.name, `the best table for this drive fails: ${verdict.faults.join("; ")}. ${cure}`),
    axis.where,
  );
}

/** The axis named, or else the one that the table names, or else the only one. */
export function axisOfTable(machine: Machine, table: Table, name: string | undefined): Axis {
  return chosenAxis(machine, name ?? machine.axes.find((axis) => sameName(axis.name, table.axis))?.name);
}

export interface VerifyOptions {
  /** By default the axis that the table names, or else the only one. */
  readonly axis?: string;
  /** The name to give the bytes in messages. */
  readonly file?: string;
  /** In counts, in place of the machine file's. */
  readonly tolerance?: number;
}

/**
 * Compares the bytes of a `.cam` table with the reference. Where no tolerance is stated it is 1 count or, for an even
 * grid, the least that this grid can hold.
 */
export function verify(machine: Machine, bytes: Uint8Array, options: VerifyOptions = {}): Verdict {
  const table = decodeTable(bytes, options.file);
  const axis = axisOfTable(machine, table, options.axis);
  const gridTolerance = (): number => {
    if (table.kind !== "grid") return DEFAULT_TOLERANCE;
    const best = fitGridTable(
      machine,
      axis,
      { intervals: table.points.length - 1, cycles: table.cycles },
      table.interpolation,
    );
    if (best.points.some((point) => Math.abs(point) >= 2 ** 31)) return DEFAULT_TOLERANCE;
    return judgeBest(axis, inspectTable(machine, axis, encodeTable(best))).tolerance;
  };
  const verdict = judge(
    inspectTable(machine, axis, bytes, options.file),
    options.tolerance ?? statedTolerance(axis) ?? gridTolerance(),
  );
  if (verdict.ok || table.axis === "" || sameName(table.axis, axis.name)) return verdict;
  return { ...verdict, faults: [...verdict.faults, `it was compiled for an axis named ${quoted(table.axis)}`] };
}

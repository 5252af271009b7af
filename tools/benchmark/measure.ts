import { median } from "../../src/math/lists.js";

export interface Result {
  readonly work: string;
  readonly measured: string;
  readonly baseline: string;
  readonly ratio: number;
  /** The most that the ratio may be. */
  readonly target: number;
}

export function milliseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** The median of each measurement, taken in turns so that a busy moment hits all alike. */
export function medians(rounds: number, ...measurements: (() => number)[]): number[] {
  const all = Array.from({ length: rounds }, () => measurements.map((measure) => measure()));
  return measurements.map((_, index) => median(all.map((round) => round[index])));
}

export function timeRatio(work: string, ours: number, baseline: number, baselineName: string, target: number): Result {
  return {
    work,
    measured: `${ours.toFixed(1)} ms`,
    baseline: `${baseline.toFixed(1)} ms, ${baselineName}`,
    ratio: ours / baseline,
    target,
  };
}

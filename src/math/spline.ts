// B-splines on evenly spaced knots over 0..1. The end knots are repeated, so a spline starts at its first control
// point and ends at its last, and it never leaves the range of its control points.
import { type Arc, polynomialArc } from "./arc.js";
import { mean, tabulate } from "./lists.js";
import { timesRootFactor } from "./polynomial.js";

/** The degree + 1 control points that act at some argument: the index of the first, and the weight of each. */
export interface Weights {
  readonly first: number;
  readonly weights: readonly number[];
}

/** Knot `index`, in intervals from the start. */
function knot(index: number, degree: number, intervals: number): number {
  return Math.min(Math.max(index - degree, 0), intervals);
}

/** The Cox-de Boor recurrence. */
export function splineWeights(degree: number, intervals: number, k: number): Weights {
  const x = k * intervals;
  const first = Math.min(Math.max(Math.floor(x), 0), intervals - 1);
  const weights = [1];
  for (let order = 1; order <= degree; order++) {
    let carried = 0;
    for (let index = 0; index < order; index++) {
      const right = knot(first + degree + index + 1, degree, intervals);
      const left = knot(first + degree + index + 1 - order, degree, intervals);
      const share = weights[index] / (right - left);
      weights[index] = carried + (right - x) * share;
      carried = (x - left) * share;
    }
    weights[order] = carried;
  }
  return { first, weights };
}

/** The argument at which control point `index` acts most. */
export function grevillePoint(degree: number, intervals: number, index: number): number {
  return mean(tabulate(degree, (offset) => knot(index + offset + 1, degree, intervals))) / intervals;
}

/** Control point `index` of a spline's derivative is this factor times the step to the next of its own. */
export function slopeFactor(degree: number, intervals: number, index: number): number {
  return (degree * intervals) / (knot(index + degree + 1, degree, intervals) - knot(index + 1, degree, intervals));
}

/** One polynomial per interval, by de Boor's algorithm carried out on polynomials. */
export function splineArcs(degree: number, controls: readonly number[]): Arc[] {
  const intervals = controls.length - degree;
  return tabulate(intervals, (first) => {
    const parts = controls.slice(first, first + degree + 1).map((control) => [control]);
    for (let level = 1; level <= degree; level++) {
      for (let index = degree; index >= level; index--) {
        const left = (knot(first + index, degree, intervals) - first) / intervals;
        const right = (knot(first + index + degree + 1 - level, degree, intervals) - first) / intervals;
        const falling = timesRootFactor(parts[index - 1], right);
        parts[index] = timesRootFactor(parts[index], left).map(
          (term, power) => (term - falling[power]) / (right - left),
        );
      }
    }
    return polynomialArc(1 / intervals, parts[degree]);
  });
}

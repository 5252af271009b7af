// Jumps in velocity and steps in acceleration, at the joints of a curve.
import { type Curve, type Joint, joints } from "../math/curve.js";
import { largest } from "../math/lists.js";

/** A smaller difference, as a share of the peak, is what figures typed to five digits leave. */
const NOTICEABLE = 1e-4;
const PROBES = [0, 0.21, 0.5, 0.79, 1];

/** The joints at which a derivative steps. */
export function stepsIn(curve: Curve, order: "d1" | "d2"): Joint[] {
  const roughPeak = (part: "d1" | "d2"): number =>
    largest(
      curve.pieces.flatMap(({ from, to, at }) => PROBES.map((share) => Math.abs(at(from + share * (to - from))[part]))),
    );
  // At constant velocity the peak acceleration is itself only rounding.
  const threshold = Math.max(NOTICEABLE * roughPeak(order), 1e-9 * roughPeak("d1"));
  return joints(curve).filter(({ left, right }) => Math.abs(left[order] - right[order]) > threshold);
}

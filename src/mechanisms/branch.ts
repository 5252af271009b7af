// A branch of a stage: a stretch of input over which the output only rises or only falls, so it has one inverse.
import { isFiniteJet, type Jet } from "../math/jet.js";
import type { Range } from "../math/levels.js";
import { boundary, firstIndex } from "../math/solve.js";
import type { Stage } from "./stage.js";

export interface BranchPoint {
  readonly input: number;
  readonly output: number;
  /** Why the branch ends here, if it does. */
  readonly end?: "dead centre" | "assembly";
}

export interface Branch {
  /** Where the output is least and most, as far as the branch was followed. */
  readonly lowest: BranchPoint;
  readonly highest: BranchPoint;
  /** The input that gives an output between those two. */
  readonly inputFor: (output: number) => number;
}

const MAX_STRIDES = 200_000;
/** A dead centre within this share of a stride is taken to lie at the starting point. */
const AT_START = 1e-6;

/** Follows the branch from a point, a stride at a time, until it has passed the goal or ends. */
function follow(at: (x: number) => Jet, from: number, stride: number, slope: number, goal: number): BranchPoint[] {
  const onBranch = (x: number): boolean => at(x).d1 * slope > 0 && isFiniteJet(at(x));
  const points: BranchPoint[] = [];
  // Two strides past the goal, so that a dead centre which the motion only just reaches is found.
  for (let strides = 1, spare = 2; spare > 0 && strides < MAX_STRIDES; strides++) {
    const input = from + strides * stride;
    const reached = at(input);
    if (!(reached.d1 * slope > 0 && isFiniteJet(reached))) {
      const last = boundary(onBranch, input - stride, input, 64);
      const end = Math.abs(at(last).d1) < Math.abs(at(last - stride / 2).d1) ? "dead centre" : "assembly";
      return [...points, { input: last, output: at(last).value, end }];
    }
    points.push({ input, output: reached.value });
    if ((reached.value - goal) * slope * stride >= 0) spare--;
  }
  return points;
}

/** Newton's method, falling back on bisection whenever a step would leave the bracket. */
function solveBetween(at: (x: number) => Jet, below: BranchPoint, above: BranchPoint, output: number): number {
  let [low, high] = [below.input, above.input];
  const width = Math.abs(high - low);
  let x = low + ((high - low) * (output - below.output)) / (above.output - below.output);
  for (let step = 0; step < 80; step++) {
    const { value, d1, d2 } = at(x);
    const miss = value - output;
    if (miss === 0) break;
    if (miss < 0) low = x;
    else high = x;
    const correction = miss / d1;
    const next = x - correction;
    if (!((next - low) * (next - high) <= 0)) x = (low + high) / 2;
    // The error left after a Newton step is about correction^2 * d2 / (2 d1).
    else if (Math.abs(correction) < 1e-6 * width && correction ** 2 * Math.abs(d2 / d1) < 1e-15 * width) return next;
    else x = next;
  }
  return x;
}

/** The branch through the input `near`, followed far enough to cover the outputs wanted. */
export function findBranch(stage: Stage, near: number, wanted: Range): Branch {
  const at = (x: number): Jet => stage.at(x, x);
  // From a dead centre, the branch is the one that rising input enters.
  const start = near + AT_START * stage.stride;
  const slope = Math.sign(at(start).d1);
  const points = [
    ...follow(at, start, -slope * stage.stride, slope, wanted.least).reverse(),
    { input: start, output: at(start).value },
    ...follow(at, start, slope * stage.stride, slope, wanted.most),
  ];
  const [lowest, highest] = [points[0], points[points.length - 1]];
  const inputFor = (output: number): number => {
    if (output <= lowest.output) return lowest.input;
    if (output >= highest.output) return highest.input;
    const above = firstIndex(points.length, (index) => points[index].output > output);
    return solveBetween(at, points[above - 1], points[above], output);
  };
  return { lowest, highest, inputFor };
}

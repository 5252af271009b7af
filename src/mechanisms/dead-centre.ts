// Inverting a stage where the motion touches its dead centre.
//
// There the output is a parabola in the input, so the input's distance from dead centre goes as the square root of the
// output's. A law that fades out as s^n, s being the master angle left, moves the input as s^(n/2): n = 2 reverses it
// at speed, n = 3 needs unbounded acceleration, n = 4 a step in acceleration, and from n = 5 there is no step.
//
// Close in, subtracting two positions leaves only rounding. The output's depth is integrated from its slope instead,
// and the stage is replaced by its Taylor polynomial about the dead centre.
import type { Piece } from "../math/curve.js";
import { type Jet, jet, solveInner } from "../math/jet.js";
import { integral } from "../math/solve.js";
import type { BranchPoint } from "./branch.js";
import type { Stage } from "./stage.js";

/** The least n that a servo can follow. */
export const GENTLE_ORDER = 4;

/** Within this share of a stride of the dead centre, the Taylor polynomial is more precise than the stage itself. */
const TAYLOR_ZONE = 5e-3;

/** The n in s^n with which a piece leaves or reaches one of its ends. */
export function fadeOrder(piece: Piece, end: number): number {
  const s = 1e-3 * ((piece.from + piece.to) / 2 - end);
  const { d1, d2 } = piece.at(end + s);
  return Math.round(1 + (s * d2) / d1);
}

/** The input's motion close to the end at which `piece` touches the dead centre; undefined farther out. */
export function approachDeadCentre(
  stage: Stage,
  centre: BranchPoint,
  side: number,
  piece: Piece,
  end: number,
): (x: number, output: Jet) => Jet | undefined {
  const { d2: curvature, d3: skew } = stage.at(centre.input, centre.input);
  const zoneDepth = Math.abs(curvature / 2) * (TAYLOR_ZONE * stage.stride) ** 2;
  const inward = (piece.from + piece.to) / 2 - end;
  const endValue = piece.at(end).value;

  function closeIn(x: number, output: Jet): Jet {
    const depth = integral((between) => piece.at(between).d1, end, x);
    let u = 0;
    for (let step = 0; step < 3; step++) u = side * Math.sqrt(Math.abs(depth / (curvature / 2 + (skew * u) / 6)));
    const taylor = jet(output.value, u * (curvature + (skew * u) / 2), curvature + skew * u, skew);
    return solveInner(taylor, output, centre.input + u);
  }

  function limit(): Jet {
    const order = fadeOrder(piece, end);
    const beside = end + 1e-6 * inward;
    const { d2, d3 } = closeIn(beside, piece.at(beside));
    const jerk = order === 5 ? Math.sign(d3) * Number.POSITIVE_INFINITY : order <= 6 ? d3 : 0;
    return jet(centre.input, 0, order === GENTLE_ORDER ? d2 : 0, jerk);
  }

  const atEnd = limit();
  return (x: number, output: Jet): Jet | undefined => {
    const share = (x - end) / inward;
    if (share < 1e-8) return atEnd;
    return share < 1 && Math.abs(output.value - endValue) < zoneDepth ? closeIn(x, output) : undefined;
  };
}

// The move between two dwells: a spline that leaves one level and reaches the other with no velocity or acceleration.
// A gentle law stays within the noise for some degrees, so where the move begins and ends is fitted too.
import { scaleArc } from "../../math/arc.js";
import { type Piece, type Span, splinePiece } from "../../math/curve.js";
import { climb } from "../../math/solve.js";
import { splineArcs, splineWeights } from "../../math/spline.js";
import type { Flat } from "./flats.js";
import { bestFit, type Combine, MAX_INTERVALS, type Sample, SPLINE_DEGREE, solveSpline } from "./samples.js";

export interface Move extends Span {
  /** Misfit, from the middle of one dwell to the middle of the next, plus the cost of the parameters. */
  readonly score: number;
  readonly piece: () => Piece;
}

/** Control points at each end that equal the level: position, velocity and acceleration. */
const HELD = 3;
/** The level of one dwell, and the move's two ends. */
const OWN_PARAMETERS = 3;

function fitSpan(
  window: readonly Sample[],
  levels: readonly number[],
  span: Span,
  intervals: number,
  cost: number,
): Move {
  const { from, to } = span;
  const unknowns = intervals + SPLINE_DEGREE - 2 * HELD;
  const isFree = (control: number): boolean => control >= HELD && control < HELD + unknowns;
  const held = (control: number): number => levels[control < HELD ? 0 : 1];
  const combine: Combine = (first, weights, target, scale) => {
    const row = { columns: [] as number[], weights: [] as number[], target: target * scale };
    for (const [index, weight] of weights.entries()) {
      if (isFree(first + index)) {
        row.columns.push(first + index - HELD);
        row.weights.push(weight * scale);
      } else row.target -= weight * scale * held(first + index);
    }
    return row;
  };
  const rows = window.map(({ angle, position, weight }) => {
    if (angle <= from || angle >= to)
      return { columns: [], weights: [], target: weight * (position - levels[angle <= from ? 0 : 1]) };
    const { first, weights } = splineWeights(SPLINE_DEGREE, intervals, (angle - from) / (to - from));
    return combine(first, weights, position, weight);
  });
  const { solution, misfit } = solveSpline(rows, unknowns, intervals + SPLINE_DEGREE - 3, combine, window[0].weight);
  const piece = (): Piece => {
    const controls = Array.from({ length: intervals + SPLINE_DEGREE }, (_, index) =>
      isFree(index) ? solution[index - HELD] : held(index),
    );
    const arcs = splineArcs(SPLINE_DEGREE, controls).map((arc) => scaleArc(arc, to - from, 1));
    return splinePiece(from, arcs, { law: "measured" });
  };
  return { from, to, score: misfit + (unknowns + OWN_PARAMETERS) * cost, piece };
}

/** `samples` must reach over both flats. `cost` is what one parameter adds to the score. */
export function fitMove(samples: readonly Sample[], before: Flat, after: Flat, cost: number): Move {
  const middles = [before, after].map(({ from, to }) => (from + to) / 2);
  const window = samples.filter(({ angle }) => angle >= middles[0] && angle < middles[1]);
  const gap = after.from - before.to;
  const earliest = Math.max(before.to - gap / 3, middles[0] + 0.02 * (before.to - before.from));
  const latest = Math.min(after.from + gap / 3, middles[1] - 0.02 * (after.to - after.from));
  const moving = window.filter(({ angle }) => angle > before.to && angle < after.from).length;

  return bestFit(1, Math.min(Math.max(Math.floor(moving / 1.5), 1), MAX_INTERVALS), (intervals) => {
    const fit = (from: number, to: number): Move => {
      const move = fitSpan(window, [before.level, after.level], { from, to }, intervals, cost);
      return {
        ...move,
        score: move.score + (before.reward ?? 0) * (before.to - from) + (after.reward ?? 0) * (to - after.from),
      };
    };
    let [from, to] = [(earliest + before.to) / 2, (latest + after.from) / 2];
    for (let round = 0; round < 3; round++) {
      from = climb((start) => -fit(start, to).score, earliest, before.to + gap / 20, 9).at;
      to = climb((end) => -fit(from, end).score, after.from - gap / 20, latest, 9).at;
    }
    return fit(from, to);
  });
}

// One spline round the whole cycle: the motion of a cam that has no dwell, and the yardstick for stray readings.
import { TURN } from "../../math/angle.js";
import { scaleArc } from "../../math/arc.js";
import { fittedValue, type Row } from "../../math/banded.js";
import { type Piece, splinePiece } from "../../math/curve.js";
import { tabulate } from "../../math/lists.js";
import { splineArcs, splineWeights } from "../../math/spline.js";
import {
  bestFit,
  type Combine,
  MAX_INTERVALS,
  parameterCost,
  type Sample,
  SPLINE_DEGREE,
  solveSpline,
} from "./samples.js";

export interface PeriodicFit {
  readonly intervals: number;
  readonly score: number;
  readonly piece: () => Piece;
  /** A sample's distance from the fit in standard deviations, allowing for its own pull on the fit. */
  readonly deviation: (sample: Sample) => number;
}

const FEWEST_INTERVALS = SPLINE_DEGREE + 1;

export function fitPeriodicWith(samples: readonly Sample[], feed: number, intervals: number): PeriodicFit {
  // SPLINE_DEGREE spare intervals at each end keep a clamped spline's repeated knots out of the cycle.
  const padded = intervals + 2 * SPLINE_DEGREE;
  const combine: Combine = (first, weights, target, scale) => ({
    columns: weights.map((_, index) => (first + index) % intervals),
    weights: weights.map((weight) => weight * scale),
    target: target * scale,
  });
  const rowOf = ({ angle, position, weight }: Sample): Row => {
    const { first, weights } = splineWeights(
      SPLINE_DEGREE,
      padded,
      (SPLINE_DEGREE + (angle / TURN) * intervals) / padded,
    );
    return combine(first, weights, position - (feed * angle) / TURN, weight);
  };
  const { solution, misfit, leverage } = solveSpline(
    samples.map(rowOf),
    intervals,
    intervals,
    combine,
    samples[0].weight,
  );

  function piece(): Piece {
    // Evenly rising control points put the feed back; control point i is centred on knot i - (3 SPLINE_DEGREE - 1) / 2.
    const rise = (index: number): number => (feed * (index - (3 * SPLINE_DEGREE - 1) / 2)) / intervals;
    const controls = tabulate(padded + SPLINE_DEGREE, (index) => solution[index % intervals] + rise(index));
    const arcs = splineArcs(SPLINE_DEGREE, controls).slice(SPLINE_DEGREE, -SPLINE_DEGREE);
    return splinePiece(
      0,
      arcs.map((arc) => scaleArc(arc, (TURN * padded) / intervals, 1)),
      { law: "measured" },
    );
  }

  function deviation(sample: Sample): number {
    const row = rowOf(sample);
    return Math.abs(fittedValue(row, solution) - row.target) / Math.sqrt(Math.max(1 - leverage(row), 0.02));
  }

  return { intervals, score: misfit + intervals * parameterCost(samples.length), piece, deviation };
}

export function mostIntervals(samples: readonly Sample[], samplesPerInterval: number): number {
  return Math.max(Math.min(Math.floor(samples.length / samplesPerInterval), MAX_INTERVALS), FEWEST_INTERVALS);
}

export function fitPeriodic(samples: readonly Sample[], feed: number): PeriodicFit {
  return bestFit(FEWEST_INTERVALS, mostIntervals(samples, 2), (intervals) => fitPeriodicWith(samples, feed, intervals));
}

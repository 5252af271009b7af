// Readings as the fits take them, and the choice of how many knots a fit deserves.
import { TURN } from "../../math/angle.js";
import { fittedValue, type LeastSquares, leastSquares, type Row } from "../../math/banded.js";
import { mean, sum, tabulate } from "../../math/lists.js";

export interface Reading {
  /** Master angle, from 0 to below TURN. */
  readonly angle: number;
  readonly position: number;
  /** Its line in the file. */
  readonly line: number;
}

export interface Sample {
  readonly angle: number;
  readonly position: number;
  /** One over its standard deviation. */
  readonly weight: number;
}

/** Quintic: position, velocity, acceleration and jerk are all continuous. */
export const SPLINE_DEGREE = 5;
export const MAX_INTERVALS = 180;

/** Denser readings are averaged in bins of half a degree, which keeps the work proportional to their number. */
export const BINS = 720;

export function toSamples(readings: readonly Reading[], noise: number): Sample[] {
  const bins = new Map<number, Reading[]>();
  for (const [index, reading] of readings.entries()) {
    const key = readings.length > BINS ? Math.floor((reading.angle / TURN) * BINS) : index;
    const bin = bins.get(key) ?? [];
    bin.push(reading);
    bins.set(key, bin);
  }
  return [...bins.values()].map((bin) => ({
    angle: mean(bin.map((reading) => reading.angle)),
    position: mean(bin.map((reading) => reading.position)),
    weight: Math.sqrt(bin.length) / noise,
  }));
}

/** The samples as they would read in several cycles, so that no span has to wrap. */
export function repeated(samples: readonly Sample[], feed: number, cycles: readonly number[]): Sample[] {
  return cycles.flatMap((cycle) =>
    samples.map(({ angle, position, weight }) => ({
      angle: angle + cycle * TURN,
      position: position + cycle * feed,
      weight,
    })),
  );
}

/** A combination of a spline's control points: the index of the first, and a weight for it and those after. */
export type Combine = (first: number, weights: readonly number[], target: number, scale: number) => Row;

/** Far too weak to bend a fit; it only decides the curve across a gap in the readings. */
const GAP_STIFFNESS = 1e-3;

export interface Solved extends LeastSquares {
  /** Sum of the squared residuals, in standard deviations. */
  readonly misfit: number;
}

export function solveSpline(
  rows: readonly Row[],
  unknowns: number,
  stiffened: number,
  combine: Combine,
  weight: number,
): Solved {
  const stiffness = tabulate(stiffened, (first) => combine(first, [-1, 3, -3, 1], 0, GAP_STIFFNESS * weight));
  const solved = leastSquares([...rows, ...stiffness], unknowns);
  return { ...solved, misfit: sum(rows.map((row) => (fittedValue(row, solved.solution) - row.target) ** 2)) };
}

/** Schwarz's criterion: a parameter must lower the misfit by the logarithm of the number of samples to be kept. */
export function parameterCost(samples: number): number {
  return Math.log(samples);
}

/** Tries ever more intervals until several in a row bring no better score. */
export function bestFit<Fit extends { readonly score: number }>(
  fewest: number,
  most: number,
  fit: (intervals: number) => Fit,
): Fit {
  let best = fit(fewest);
  let intervals = fewest;
  for (let misses = 0; misses < 5 && intervals < most; misses++) {
    intervals = Math.min(Math.ceil(intervals * 1.15), most);
    const candidate = fit(intervals);
    if (candidate.score < best.score) [best, misses] = [candidate, -1];
  }
  return best;
}

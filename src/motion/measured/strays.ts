// Finds readings that are too far from a smooth curve to be noise: a slipped gauge, a mistyped digit.
import { largest, median } from "../../math/lists.js";
import { fitPeriodic, fitPeriodicWith, mostIntervals } from "./periodic.js";
import { type Reading, toSamples } from "./samples.js";

/** Median of the absolute value of a standard normal variable. */
const MEDIAN_DEVIATION = 0.6745;
const MAX_ROUNDS = 40;
const NEIGHBOURS = 3;

/** Standard deviations that none of this many good readings is likely to exceed. */
export function strayThreshold(readings: number): number {
  return Math.sqrt(2 * Math.log(readings)) + 1.3;
}

/** The standard deviation of a reading, from the scatter about a flexible curve. */
export function estimateNoise(readings: readonly Reading[], feed: number): number {
  const samples = toSamples(readings, 1);
  const fit = fitPeriodicWith(samples, feed, mostIntervals(samples, 3));
  return median(readings.map((reading) => fit.deviation({ ...reading, weight: 1 }))) / MEDIAN_DEVIATION;
}

/** A stray drags the curve off its neighbours too, so only the worst go in each round, and the curve is fitted anew. */
export function withoutStrays(readings: readonly Reading[], feed: number, noise: number): readonly Reading[] {
  let kept = readings;
  for (let round = 0; round < MAX_ROUNDS && kept.length > 0.8 * readings.length; round++) {
    const fit = fitPeriodic(toSamples(kept, noise), feed);
    const deviations = kept.map(({ angle, position }) => fit.deviation({ angle, position, weight: 1 / noise }));
    // If the stated noise is too low, good readings must not all look like strays.
    const scatter = Math.max(median(deviations) / MEDIAN_DEVIATION, 1);
    const bar = Math.max(strayThreshold(kept.length) * scatter, 0.7 * largest(deviations));
    const isStray = (index: number): boolean =>
      deviations[index] > bar && neighboursOf(deviations, index).every((neighbour) => neighbour <= deviations[index]);
    const rest = kept.filter((_, index) => !isStray(index));
    if (rest.length === kept.length) break;
    kept = rest;
  }
  return kept;
}

function neighboursOf(values: readonly number[], index: number): number[] {
  return Array.from(
    { length: 2 * NEIGHBOURS + 1 },
    (_, step) => values.at((index + step - NEIGHBOURS) % values.length) ?? 0,
  );
}

// Finds readings that are too far from a smooth curve to be noise: a slipped gauge, a mistyped digit.
import { highest, largest, median, tabulate } from "../../math/lists.js";
import { fitPeriodic, fitPeriodicWith, mostIntervals, type PeriodicFit } from "./periodic.js";
import { BINS, type Reading, toSamples } from "./samples.js";

/** Median of the absolute value of a standard normal variable. */
const MEDIAN_DEVIATION = 0.6745;
const MAX_ROUNDS = 40;
const NEIGHBOURS = 3;
const LARGEST_GROUP = 3;
/** A group hides itself in part, so it is looked for from this share of a lone stray's distance. */
const SUSPECT = 0.7;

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

/** Every choice of one to three of the readings round one. */
function groupsAround(readings: readonly Reading[], centre: number): Reading[][] {
  let groups: Reading[][] = [[]];
  for (const reading of neighboursOf(readings, centre)) {
    groups = [...groups, ...groups.filter(({ length }) => length < LARGEST_GROUP).map((group) => [...group, reading])];
  }
  return groups.slice(1);
}

/**
 * Strays side by side pull the curve to themselves, so that their good neighbours look worse than they do. So round the
 * worst reading, the group goes whose loss improves the fit most, if that is more than chance would.
 */
function withoutWorstGroup(readings: readonly Reading[], feed: number, noise: number): readonly Reading[] {
  const fit = fitPeriodic(toSamples(readings, noise), feed);
  const { deviations, bar } = judge(readings, fit, noise);
  const centre = highest([...deviations.keys()], (index) => deviations[index]);
  if (deviations[centre] < SUSPECT * bar) return readings;
  const rests = groupsAround(readings, centre).map((group) => readings.filter((reading) => !group.includes(reading)));
  const price = (rest: readonly Reading[]): number => (readings.length - rest.length) * bar ** 2;
  const best = highest(
    rests,
    (rest) => -fitPeriodicWith(toSamples(rest, noise), feed, fit.intervals).score - price(rest),
  );
  return fitPeriodic(toSamples(best, noise), feed).score + price(best) < fit.score ? best : readings;
}

function judge(readings: readonly Reading[], fit: PeriodicFit, noise: number): { deviations: number[]; bar: number } {
  const deviations = readings.map(({ angle, position }) => fit.deviation({ angle, position, weight: 1 / noise }));
  // If the stated noise is too low, good readings must not all look like strays.
  const scatter = Math.max(median(deviations) / MEDIAN_DEVIATION, 1);
  return { deviations, bar: strayThreshold(readings.length) * scatter };
}

/** A stray drags the curve off its neighbours too, so only the worst go at once. */
function withoutWorst(readings: readonly Reading[], feed: number, noise: number): readonly Reading[] {
  const { deviations, bar } = judge(readings, fitPeriodic(toSamples(readings, noise), feed), noise);
  const least = Math.max(bar, 0.7 * largest(deviations));
  const isStray = (index: number): boolean =>
    deviations[index] > least && neighboursOf(deviations, index).every((neighbour) => neighbour <= deviations[index]);
  return readings.filter((_, index) => !isStray(index));
}

export function withoutStrays(readings: readonly Reading[], feed: number, noise: number): readonly Reading[] {
  let kept = readings;
  // Among dense readings, a few cannot bend the curve.
  for (const thin of readings.length <= BINS ? [withoutWorstGroup, withoutWorst] : [withoutWorst]) {
    for (let round = 0; round < MAX_ROUNDS && kept.length > 0.8 * readings.length; round++) {
      const rest = thin(kept, feed, noise);
      if (rest.length === kept.length) break;
      kept = rest;
    }
  }
  return kept;
}

function neighboursOf<Item>(items: readonly Item[], index: number): Item[] {
  return tabulate(2 * NEIGHBOURS + 1, (step) => items[(index + step - NEIGHBOURS + items.length) % items.length]);
}

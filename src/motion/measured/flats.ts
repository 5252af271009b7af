// Runs of readings that one level explains: the candidates for dwells.
import { DEGREE } from "../../math/angle.js";
import type { Span } from "../../math/curve.js";
import { highest, sum } from "../../math/lists.js";
import { repeated, type Sample } from "./samples.js";

/** It may end past TURN. */
export interface Flat extends Span {
  readonly level: number;
  /** What each radian of this dwell takes off a fit's score. */
  readonly reward?: number;
}

const FEWEST_SAMPLES = 4;
const SHORTEST = 8 * DEGREE;
/** Standard deviations by which a reading may differ from the level. */
const BAND = 4;

export function levelBetween(samples: readonly Sample[], from: number, to: number): number | undefined {
  const inside = samples.filter(({ angle }) => angle >= from && angle <= to);
  if (inside.length === 0) return undefined;
  return (
    sum(inside.map(({ position, weight }) => position * weight ** 2)) / sum(inside.map(({ weight }) => weight ** 2))
  );
}

/** Takes the longest run first, then the longest of what is left, and so on. */
export function findFlats(samples: readonly Sample[], feed: number): Flat[] {
  const count = samples.length;
  const unrolled = repeated(samples, feed, [0, 1]);
  const taken = samples.map(() => false);

  function lastOfRun(first: number): number {
    let [floor, ceiling] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
    let index = first;
    for (; index < first + count && !taken[index % count]; index++) {
      floor = Math.max(floor, unrolled[index].position - BAND / unrolled[index].weight);
      ceiling = Math.min(ceiling, unrolled[index].position + BAND / unrolled[index].weight);
      if (floor > ceiling) break;
    }
    return index - 1;
  }

  const flats: Flat[] = [];
  for (;;) {
    const runs = samples
      .map((_, first) => ({ first, last: lastOfRun(first) }))
      .filter(({ first, last }) => last - first + 1 >= FEWEST_SAMPLES)
      .map((run) => ({ ...run, from: unrolled[run.first].angle, to: unrolled[run.last].angle }))
      .filter(({ from, to }) => to - from >= SHORTEST);
    if (runs.length === 0) return flats.sort((a, b) => a.from - b.from);
    const { first, last, from, to } = highest(runs, (run) => run.to - run.from);
    for (let index = first; index <= last; index++) taken[index % count] = true;
    // A run's ends reach into the moves on either side, so its middle gives the level.
    const edge = (to - from) / 5;
    flats.push({ from, to, level: levelBetween(unrolled, from + edge, to - edge) ?? unrolled[first].position });
  }
}

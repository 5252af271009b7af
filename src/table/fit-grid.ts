// Integer points on an even grid.
//
// A chord between two samples lies all on one side of the curve. Moving the points off the curve halves the worst
// error, so for linear interpolation they are chosen by dynamic programming: among a few candidates for each point, the
// path with the least worst error, and among those the one closest to the curve. The candidates then close in.
import { TURN } from "../math/angle.js";
import { type Curve, dwellsOf, unwrappedAt } from "../math/curve.js";
import { rangeOf } from "../math/levels.js";
import { largest, smallest, tabulate } from "../math/lists.js";

export interface Grid {
  readonly intervals: number;
  readonly cycles: number;
}

const PROBES = 16;
/** Candidates on each side of a point's current value. */
const REACH = 3;

export function sampleGrid(counts: Curve, { intervals, cycles }: Grid): number[] {
  return tabulate(
    intervals + 1,
    (index) => Math.round(unwrappedAt(counts, (index * cycles * TURN) / intervals).value) + 0,
  );
}

/** The values of points that must not move: the ends, and both ends of every interval that touches a dwell. */
function pinnedPoints(counts: Curve, { intervals, cycles }: Grid, plain: readonly number[]): Map<number, number> {
  const pinned = new Map([0, intervals].map((index) => [index, plain[index]]));
  const width = (cycles * TURN) / intervals;
  for (const { from, to } of dwellsOf(counts)) {
    for (let cycle = -1; cycle < cycles; cycle++) {
      const level = Math.round(unwrappedAt(counts, (from + to) / 2 + cycle * TURN).value) + 0;
      const [first, last] = [
        Math.floor((from + cycle * TURN) / width + 1e-9),
        Math.ceil((to + cycle * TURN) / width - 1e-9),
      ];
      for (let index = Math.max(first, 0); index <= Math.min(last, intervals); index++) pinned.set(index, level);
    }
  }
  // A dwell that begins or ends within an interval of the seam pins one end; the other must keep the feed.
  const feed = plain[intervals] - plain[0];
  const start = pinned.get(0) === plain[0] ? (pinned.get(intervals) ?? 0) - feed : (pinned.get(0) ?? 0);
  return pinned.set(0, start).set(intervals, start + feed);
}

/** Worst error of the chord over one interval; Infinity if it runs against a curve that only rises or only falls. */
function chordError(curve: readonly number[], direction: number, from: number, to: number): number {
  if (direction * (to - from) < 0) return Number.POSITIVE_INFINITY;
  let worst = 0;
  for (let probe = 0; probe <= PROBES; probe++)
    worst = Math.max(worst, Math.abs(from + ((to - from) * probe) / PROBES - curve[probe]));
  return worst;
}

/** The path through the candidates whose errors, combined one interval at a time, come to the least. */
function cheapestPath(
  errors: readonly (readonly (readonly number[])[])[],
  combine: (total: number, error: number) => number,
): { total: number; choices: number[] } {
  let totals = [0];
  const cameFrom = errors.map((into) => {
    const before = totals;
    const options = into.map((from) => from.map((error, choice) => combine(before[choice], error)));
    totals = options.map(smallest);
    return options.map((option, choice) => option.indexOf(totals[choice]));
  });
  const choices = [0];
  for (const sources of cameFrom.reverse()) choices.push(sources[choices[choices.length - 1]]);
  return { total: totals[0], choices: choices.reverse() };
}

export function fitLinearGrid(counts: Curve, grid: Grid): number[] {
  const { intervals, cycles } = grid;
  const width = (cycles * TURN) / intervals;
  const curves = tabulate(intervals, (index) =>
    tabulate(PROBES + 1, (probe) => unwrappedAt(counts, (index + probe / PROBES) * width).value),
  );
  const directions = curves.map((curve) => {
    const rises = curve.slice(1).map((value, probe) => value - curve[probe]);
    return Number(smallest(rises) >= 0) - Number(largest(rises) <= 0);
  });
  const plain = sampleGrid(counts, grid);
  const pinned = pinnedPoints(counts, grid, plain);
  const { least, most } = rangeOf(counts);
  const lowest = Math.round(least + Math.min((cycles - 1) * counts.feed, 0));
  const highest = Math.round(most + Math.max((cycles - 1) * counts.feed, 0));

  let points = plain.map((value, index) => pinned.get(index) ?? value);
  const sag = largest(curves.map((curve, index) => chordError(curve, 0, points[index], points[index + 1])));
  for (let spacing = 2 ** Math.max(Math.ceil(Math.log2(sag / REACH)), 1); spacing >= 1; spacing /= 2) {
    const step = spacing;
    const candidates = points.map((value, index) => {
      if (pinned.has(index)) return [value];
      const around = tabulate(2 * REACH + 1, (offset) => value + (offset - REACH) * step);
      return around.filter((candidate) => candidate === value || (candidate >= lowest && candidate <= highest));
    });
    const errors = curves.map((curve, index) =>
      candidates[index + 1].map((to) =>
        candidates[index].map((from) => chordError(curve, directions[index], from, to)),
      ),
    );
    const worst = cheapestPath(errors, Math.max).total;
    const { choices } = cheapestPath(errors, (total, error) =>
      error > worst ? Number.POSITIVE_INFINITY : total + error * error,
    );
    if (Number.isFinite(worst)) points = choices.map((choice, index) => candidates[index][choice]);
  }
  return points;
}

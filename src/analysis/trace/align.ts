// Lays a recorded run over the reference:
//
//   counts = offset + gain * reference(m - lag + stretch * (m - middle)) + drift * (m - middle)
//
// A coarse search over the lag finds the candidates, and Gauss-Newton steps refine each.
import { DEGREE, signedAngle, TURN } from "../../math/angle.js";
import { fittedValue, leastSquares, type Row } from "../../math/banded.js";
import { type Curve, unwrappedAt } from "../../math/curve.js";
import { highest, mean, rootMeanSquare, smallest, tabulate } from "../../math/lists.js";
import type { Trace } from "./read-trace.js";

export interface Alignment {
  readonly gain: number;
  /** Master angle by which the run trails the reference. */
  readonly lag: number;
  /** Share by which the shaft ran faster than assumed; only a record against time has one. */
  readonly stretch: number;
  readonly middle: number;
  /** In counts. */
  readonly rms: number;
}

const SEARCH_STEP = 2 * DEGREE;
const SEARCH_ROWS = 500;
const REFINING_ROWS = 5000;
const CANDIDATES = 6;
/** Keeps the equations solvable where two effects cannot be told apart, as lag and offset at constant speed. */
const RIDGE = 1e-6;

export function referenceAngle({ lag, stretch, middle }: Alignment, master: number): number {
  return master - lag + stretch * (master - middle);
}

function thinned({ master, counts }: Trace, rows: number): { master: number; counts: number }[] {
  // Steps of the golden ratio never fall in time with the cycle.
  const picked =
    master.length <= rows
      ? [...master.keys()]
      : tabulate(rows, (row) => Math.floor(((row * 0.6180339887) % 1) * master.length));
  return picked.map((row) => ({ master: master[row], counts: counts[row] - counts[0] }));
}

/** Least squares over columns of any size; each row is its columns and then its target. */
function regress(rows: readonly (readonly number[])[]): { coefficients: number[]; rms: number } {
  const columns = tabulate(rows[0].length - 1, (column) => column);
  const sizes = columns.map((column) => rootMeanSquare(rows.map((row) => row[column])) || 1);
  const equations = rows.map(
    (row): Row => ({ columns, weights: sizes.map((size, column) => row[column] / size), target: row[columns.length] }),
  );
  const ridge = columns.map(
    (column): Row => ({ columns: [column], weights: [RIDGE * Math.sqrt(rows.length)], target: 0 }),
  );
  const { solution } = leastSquares([...equations, ...ridge], columns.length);
  const rms = rootMeanSquare(equations.map((row) => fittedValue(row, solution) - row.target));
  return { coefficients: sizes.map((size, column) => solution[column] / size), rms };
}

/** Improves an alignment. Its gain stays as it is unless `freeGain`. */
export function refine(reference: Curve, trace: Trace, start: Alignment, freeGain: boolean): Alignment {
  const rows = thinned(trace, REFINING_ROWS);
  // Over less than a cycle and a half, a drift cannot be told from a wrong gain.
  const drifts =
    Math.abs(trace.master[trace.master.length - 1] - trace.master[0]) > 1.5 * TURN && reference.pieces.some(isCurved);
  let alignment = start;
  for (let step = 0; step < 8; step++) {
    const { gain, lag, stretch, middle } = alignment;
    const equations = rows.map(({ master, counts }) => {
      const { value, d1 } = unwrappedAt(reference, referenceAngle(alignment, master));
      const away = master - middle;
      const slope = gain * d1;
      return [
        1,
        freeGain ? value : 0,
        -slope,
        trace.against === "time" ? slope * away : 0,
        drifts ? away : 0,
        counts - gain * value,
      ];
    });
    // Centred, a column that is constant carries nothing, and the offset takes it all.
    const means = equations[0].map((_, column) => (column === 0 ? 0 : mean(equations.map((row) => row[column]))));
    const centred = equations.map((row) =>
      row.map((entry, column) =>
        Math.abs(entry - means[column]) < 1e-9 * Math.abs(entry) ? 0 : entry - means[column],
      ),
    );
    const { coefficients, rms } = regress(centred);
    const lagStep = Math.min(Math.max(coefficients[2], -2 * SEARCH_STEP), 2 * SEARCH_STEP);
    alignment = { gain: gain + coefficients[1], lag: lag + lagStep, stretch: stretch + coefficients[3], middle, rms };
    if (Math.abs(lagStep) + Math.abs(coefficients[3]) < 1e-9) break;
  }
  return alignment;
}

function isCurved({ from, to, at }: Curve["pieces"][number]): boolean {
  return at(from + 0.3 * (to - from)).d2 !== 0;
}

/** The best alignment with a free gain. */
export function align(reference: Curve, trace: Trace): Alignment {
  const rows = thinned(trace, SEARCH_ROWS);
  const middle = mean(rows.map(({ master }) => master));
  const curved = reference.pieces.some(isCurved);
  const coarse = tabulate(curved ? Math.round(TURN / SEARCH_STEP) : 1, (step): Alignment => {
    const lag = signedAngle(step * SEARCH_STEP);
    const { coefficients, rms } = regress(
      rows.map(({ master, counts }) => [1, unwrappedAt(reference, master - lag).value, counts]),
    );
    return { gain: coefficients[1], lag, stretch: 0, middle, rms };
  });
  const dips = coarse.filter(
    ({ rms }, step) => rms <= (coarse.at(step - 1)?.rms ?? rms) && rms <= coarse[(step + 1) % coarse.length].rms,
  );
  const refined = dips
    .sort((a, b) => a.rms - b.rms)
    .slice(0, CANDIDATES)
    .map((dip) => refine(reference, trace, dip, true));
  // A symmetric cam fits as well upside down, half a cycle away. A master settles that; time alone cannot.
  const least = smallest(refined.map(({ rms }) => rms));
  const equals = refined.filter(({ rms }) => !(rms > 1.5 * least + 0.5));
  return highest(equals, ({ gain, lag }) => (trace.against === "time" && gain > 0 ? TURN : 0) - Math.abs(lag));
}

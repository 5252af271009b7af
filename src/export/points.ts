// Formats that list points for the controller to join: choosing the points, and bounding the error of what is written.
import { CheckError, InputError } from "../errors.js";
import { aboutAxis, axisProblem } from "../machine/axes.js";
import type { Axis } from "../machine/machine.js";
import { DEGREE } from "../math/angle.js";
import { type Curve, curveAt, joints } from "../math/curve.js";
import { atRate, type Jet } from "../math/jet.js";
import { evenlySpaced, tabulate } from "../math/lists.js";
import { quinticBetween } from "../math/polynomial.js";
import { requireCountRange } from "../table/compile.js";
import { deviation } from "../table/deviation.js";
import { fitLinearGrid } from "../table/fit-grid.js";
import { requireWholeFeed } from "../table/grid.js";
import { type PlayedStretch, polynomialStretch } from "../table/stretches.js";
import { DEFAULT_TOLERANCE, loosestDefault, statedTolerance } from "../table/tolerance.js";
import { counted, figure } from "../text/format.js";
import { commentText, type Exported, type ExportFormat, type ExportRequest, identifier } from "./format.js";

/** x in deg of master; the jet in counts, per deg. */
export interface CamPoint extends Jet {
  readonly x: number;
}

export interface PointList {
  readonly points: readonly CamPoint[];
  /** Safe as a variable's name. */
  readonly name: string;
  /** Safe in a comment. */
  readonly title: string;
}

export interface PointFormat {
  readonly name: string;
  readonly interpolation: keyof typeof JOINS;
  readonly maxPoints: number;
  /**
   * "samples" lie on the curve and "whole samples" are rounded. "fitted" are whole counts moved off the curve for the
   * least error of a linear drive.
   */
  readonly values: "samples" | "whole samples" | "fitted";
  /** Set where the format has no fractions at all; others keep them for a feed that is not whole. */
  readonly needsWholeFeed?: boolean;
  /** Set where numbers are 32-bit floats. */
  readonly singlePrecision?: boolean;
  readonly write: (list: PointList) => string;
}

/** Grids whose angles are short decimals. */
const GRIDS = [
  24, 36, 60, 90, 120, 180, 240, 360, 480, 720, 900, 1200, 1440, 1800, 2400, 3600, 4800, 7200, 14_400, 36_000,
];
const NARROWEST_DEG = 1e-5;
/** A 32-bit float holds every whole number up to this. */
const SINGLE_PRECISION_RANGE = 2 ** 24;

function stretch(from: CamPoint, to: CamPoint, coefficients: readonly number[]): PlayedStretch {
  return polynomialStretch(from.x * DEGREE, to.x * DEGREE, coefficients, 1 / DEGREE, 0);
}

function pairs<Item>(points: readonly CamPoint[], join: (from: CamPoint, to: CamPoint, index: number) => Item): Item[] {
  return points.slice(1).map((to, index) => join(points[index], to, index));
}

/** The periodic cubic spline through evenly spaced points. Each sweep divides the error of its curvatures by 3 or more. */
function splineStretches(points: readonly CamPoint[]): PlayedStretch[] {
  const width = points[1].x;
  const slopes = pairs(points, (from, to) => (to.value - from.value) / width);
  const count = slopes.length;
  const bends = slopes.map(() => 0);
  for (let sweep = 0; sweep < 40; sweep++) {
    for (let index = 0; index < count; index++) {
      const before = (index + count - 1) % count;
      bends[index] = ((6 * (slopes[index] - slopes[before])) / width - bends[before] - bends[(index + 1) % count]) / 4;
    }
  }
  return pairs(points, (from, to, index) => {
    const [here, next] = [bends[index], bends[(index + 1) % count]];
    return stretch(from, to, [
      from.value,
      slopes[index] - (width * (2 * here + next)) / 6,
      here / 2,
      (next - here) / (6 * width),
    ]);
  });
}

const JOINS = {
  linear: (points: readonly CamPoint[]): PlayedStretch[] =>
    pairs(points, (from, to) => stretch(from, to, [from.value, (to.value - from.value) / (to.x - from.x)])),
  "cubic spline": splineStretches,
  quintic: (points: readonly CamPoint[]): PlayedStretch[] =>
    pairs(points, (from, to) => stretch(from, to, quinticBetween(from, to, to.x - from.x))),
};

function pointAt(x: number, perRadian: Jet): CamPoint {
  const { value, d1, d2, d3 } = atRate(perRadian, DEGREE);
  return { x, value, d1, d2, d3: Number.isFinite(d3) ? d3 : 0 };
}

function errorOf(counts: Curve, points: readonly CamPoint[], interpolation: PointFormat["interpolation"]): number {
  return deviation(counts, JOINS[interpolation](points)).bound;
}

/** A point at every joint, and more wherever the quintic between two strays. */
function quinticPoints(counts: Curve, allowed: number): CamPoint[] {
  // A point has one acceleration. Where that steps beside a dwell, the dwell's is taken, so that it stays still.
  const atJoints = joints(counts).map(({ at, before, left, right }) =>
    pointAt(at / DEGREE, before.still ? left : right),
  );
  const ends = [...atJoints, { ...atJoints[0], x: 360, value: atJoints[0].value + counts.feed }];
  function filled(from: CamPoint, to: CamPoint): CamPoint[] {
    if (to.x - from.x < NARROWEST_DEG || errorOf(counts, [from, to], "quintic") <= allowed) return [to];
    const x = (from.x + to.x) / 2;
    const middle = pointAt(x, curveAt(counts, x * DEGREE));
    return [...filled(from, middle), ...filled(middle, to)];
  }
  return [ends[0], ...pairs(ends, filled).flat()];
}

function gridPoints(
  { reference }: Axis,
  intervals: number,
  values: PointFormat["values"],
  singlePrecision = false,
): CamPoint[] {
  const whole = values !== "samples" && reference.feed.denominator === 1n;
  const fitted = whole && values === "fitted" ? fitLinearGrid(reference.counts, { intervals, cycles: 1 }) : [];
  return evenlySpaced(0, 360, intervals).map((x, index) => {
    const point = pointAt(singlePrecision ? Math.fround(x) : x, curveAt(reference.counts, x * DEGREE));
    return { ...point, value: fitted[index] ?? (whole ? Math.round(point.value) + 0 : point.value) };
  });
}

/** The error, in counts, of evenly spaced points. */
export function pointError(
  axis: Axis,
  intervals: number,
  values: PointFormat["values"],
  interpolation: PointFormat["interpolation"],
  singlePrecision = false,
): number {
  return errorOf(axis.reference.counts, gridPoints(axis, intervals, values, singlePrecision), interpolation);
}

function choosePoints(format: PointFormat, axis: Axis, tolerance: number, intervals: number | undefined): CamPoint[] {
  const { interpolation, maxPoints, values, singlePrecision } = format;
  const { counts } = axis.reference;
  if (intervals !== undefined) return gridPoints(axis, intervals, values, singlePrecision);
  // Half the tolerance is left for the controller's own rounding to counts.
  if (interpolation === "quintic") return quinticPoints(counts, tolerance / 2);
  // No maker says which spline it uses, so there are points enough for straight lines wherever the format allows.
  const suffices = (grid: number): boolean =>
    pointError(axis, grid, values === "fitted" ? "whole samples" : values, "linear", singlePrecision) <= tolerance;
  const grids = GRIDS.filter((grid) => grid < maxPoints);
  return gridPoints(
    axis,
    grids.find(suffices) ?? Math.min(maxPoints - 1, GRIDS[GRIDS.length - 1]),
    values,
    singlePrecision,
  );
}

function buildPoints(format: PointFormat, { machine, axes: [axis], intervals }: ExportRequest): Exported {
  const refuse = (message: string): CheckError => new CheckError(aboutAxis(axis.name, message), axis.where);
  if ((intervals ?? 0) >= format.maxPoints) {
    throw new InputError(
      `the ${format.name} format holds ${format.maxPoints} points, so --points can be ${format.maxPoints - 1} at most.`,
    );
  }
  requireCountRange(axis);
  if (format.needsWholeFeed) requireWholeFeed(machine, axis, 1, format.maxPoints);
  const stated = statedTolerance(axis);
  const points = choosePoints(format, axis, stated ?? DEFAULT_TOLERANCE, intervals);
  if (points.length > format.maxPoints)
    throw refuse(`it takes ${points.length} points, and the format holds ${format.maxPoints}. Loosen \`tolerance\`.`);
  if (format.singlePrecision && points.some(({ value }) => Math.abs(value) > SINGLE_PRECISION_RANGE)) {
    throw refuse(
      `it travels more than ${SINGLE_PRECISION_RANGE} counts, beyond which a REAL is not exact. Lower \`servo.counts\` with the electronic gear.`,
    );
  }
  const errorBound = errorOf(axis.reference.counts, points, format.interpolation);
  const miss = `with ${format.interpolation} interpolation, ${points.length} points are within ${counted(errorBound, "count")}`;
  const limit = stated ?? (intervals === undefined ? loosestDefault(axis) : Number.POSITIVE_INFINITY);
  if (errorBound > limit)
    throw refuse(`${miss}, and the tolerance is ${figure(limit, 4)}. Use more points, or loosen \`tolerance\`.`);
  const title = `${commentText(machine.name)}, axis ${commentText(axis.name)}. Master in deg, follower in motor counts.`;
  return {
    text: format.write({ points, name: identifier(axis.name), title }),
    points: points.length,
    errorBound,
    interpolation: format.interpolation,
    warnings:
      stated === undefined && errorBound > DEFAULT_TOLERANCE
        ? [axisProblem(axis, "warning", `${miss}, not 1. State a \`tolerance\` to accept or refuse that.`)]
        : [],
  };
}

export function pointFormat(format: PointFormat): ExportFormat {
  return { name: format.name, build: (request) => buildPoints(format, request) };
}

/** Rows with a comma after all but the last. */
export function commaSeparated(rows: readonly string[]): string[] {
  return tabulate(rows.length, (index) => rows[index] + (index < rows.length - 1 ? "," : ""));
}

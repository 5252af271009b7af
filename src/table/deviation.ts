// A bound on the distance between a table's curve and the reference, at every master position.
//
// Let e be their difference on a cell of width h that holds no joint of either. Then
//
//   |e| <= max(|e(a)|, |e(b)|) + h^2 / 8 * max |e''|,    |e''| <= max(|e''(a)|, |e''(b)|) + h / 2 * max |e'''|.
//
// The derivatives at the ends are analytic. max |e'''| is taken as twice its larger end, and whatever of e(b) - e(a) the
// ends' derivatives fail to explain is added, so a feature hidden inside a cell widens the bound. Any cell whose bound
// exceeds the largest error seen is halved, until none does by more than SLACK.
import { DEGREE, TURN } from "../math/angle.js";
import { type Curve, type Piece, pieceAt, SAME_ANGLE, type Span } from "../math/curve.js";
import { type Jet, jet } from "../math/jet.js";

/** One smooth stretch of what a drive plays, in counts against the unwrapped master angle. */
export interface Stretch extends Span {
  readonly at: (x: number) => Jet;
  /** What the drive's integer arithmetic can add here. */
  readonly rounding: number;
  /** Cells to start from: enough to show every swing of the error. */
  readonly cells: number;
}

export interface Deviation {
  readonly bound: number;
  readonly worstAt: number;
  /** The largest found at the cells' ends, per radian of master. */
  readonly velocity: number;
  readonly acceleration: number;
  /** Every master angle that was examined. They crowd where the error is largest. */
  readonly examined: readonly number[];
}

const SLACK = 0.004;
const RELATIVE_SLACK = 1e-4;
const WIDEST_CELL = 4 * DEGREE;
/** Less than one step of the master phase. */
const NARROWEST_CELL = 1e-9;

interface Cell extends Span {
  readonly error: (x: number) => Jet;
  readonly left: Jet;
  readonly right: Jet;
  readonly rounding: number;
}

function cellBound({ from, to, left, right, rounding }: Cell): number {
  const h = to - from;
  const larger = (a: number, b: number): number => Math.max(Math.abs(a), Math.abs(b));
  const ends = rounding + larger(left.value, right.value);
  // At a dead centre the reference's jerk can be unbounded; cells close in on it until the slope is all that counts.
  if (h < NARROWEST_CELL) return ends + h * larger(left.d1, right.d1);
  const explained = (h / 2) * (left.d1 + right.d1) - ((h * h) / 12) * (right.d2 - left.d2);
  const curvature = larger(left.d2, right.d2) + h * larger(left.d3, right.d3);
  return ends + ((h * h) / 8) * curvature + Math.abs(right.value - left.value - explained);
}

/** The parts of a span that each lie in one piece of the reference. */
function* smoothParts(reference: Curve, span: Span): Generator<Span & { piece: Piece; cycle: number }> {
  for (let from = span.from; from < span.to - SAME_ANGLE; ) {
    const cycle = Math.floor((from + 2 * SAME_ANGLE) / TURN);
    const piece = pieceAt(reference, from + SAME_ANGLE - cycle * TURN);
    const to = Math.min(Math.max(piece.to + cycle * TURN, from + SAME_ANGLE), span.to);
    yield { from, to, piece, cycle };
    from = to;
  }
}

export function deviation(reference: Curve, stretches: readonly Stretch[]): Deviation {
  const examined: number[] = [];
  const open: Cell[] = [];
  let [seen, worstAt, velocity, acceleration] = [0, 0, 0, 0];

  function examine(error: Cell["error"], x: number, rounding: number): Jet {
    const found = error(x);
    // Written so that a NaN counts as the worst.
    if (!(Math.abs(found.value) + rounding <= seen)) [seen, worstAt] = [Math.abs(found.value) + rounding, x];
    if (Number.isNaN(seen)) seen = Number.POSITIVE_INFINITY;
    velocity = Math.max(velocity, Math.abs(found.d1));
    acceleration = Math.max(acceleration, Math.abs(found.d2));
    examined.push(x);
    return found;
  }

  for (const stretch of stretches) {
    const { rounding } = stretch;
    for (const { from, to, piece, cycle } of smoothParts(reference, stretch)) {
      const error = (x: number): Jet => {
        const played = stretch.at(x);
        const wanted = piece.at(Math.min(Math.max(x - cycle * TURN, piece.from), piece.to));
        return jet(
          played.value - wanted.value - cycle * reference.feed,
          played.d1 - wanted.d1,
          played.d2 - wanted.d2,
          played.d3 - wanted.d3,
        );
      };
      const width = Math.min(
        (stretch.to - stretch.from) / stretch.cells,
        piece.still ? TURN : WIDEST_CELL,
        (piece.detail ?? TURN) / 2,
      );
      const cells = Math.ceil((to - from) / width - 1e-9);
      let [start, left] = [from, examine(error, from, rounding)];
      for (let cell = 1; cell <= cells; cell++) {
        const end = from + ((to - from) * cell) / cells;
        const right = examine(error, end, rounding);
        open.push({ from: start, to: end, error, left, right, rounding });
        [start, left] = [end, right];
      }
    }
  }

  let bound = 0;
  for (let cell = open.pop(); cell; cell = open.pop()) {
    const own = cellBound(cell);
    if (!(own > seen * (1 + RELATIVE_SLACK) + SLACK) || cell.to - cell.from < NARROWEST_CELL) {
      bound = Math.max(bound, own);
      continue;
    }
    const middle = (cell.from + cell.to) / 2;
    const centre = examine(cell.error, middle, cell.rounding);
    open.push({ ...cell, to: middle, right: centre }, { ...cell, from: middle, left: centre });
  }
  return {
    bound: Number.isNaN(bound) ? Number.POSITIVE_INFINITY : Math.max(bound, seen),
    worstAt,
    velocity,
    acceleration,
    examined,
  };
}

// A blend is the quintic that meets both neighbours in velocity and acceleration. Where two blends meet, those two
// are free, and are chosen for the least integral of jerk squared; between mirror-image moves that gives a reversal.
import { leastSquares, type Row } from "../math/banded.js";
import type { Piece } from "../math/curve.js";
import { constant, type Jet, jet } from "../math/jet.js";
import { polynomialJet, quinticBetween } from "../math/polynomial.js";

export interface PlacedSegment {
  readonly span: number;
  readonly by: number;
  readonly level: number;
  /** Undefined for a blend. */
  readonly pieces: readonly Piece[] | undefined;
}

/** Three-point Gauss rule: exact for the square of a quintic's jerk. */
const JERK_RULE = [
  { node: 0.5 - Math.sqrt(0.15), weight: 5 / 18 },
  { node: 0.5, weight: 8 / 18 },
  { node: 0.5 + Math.sqrt(0.15), weight: 5 / 18 },
];

const AT_REST = constant(0);
const UNIT_STATES = [jet(0, 1, 0, 0), jet(0, 0, 1, 0)];

/** The quintic of each blend, by the segment's index. */
export function solveBlends(segments: readonly PlacedSegment[]): Map<number, number[]> {
  // Joint i begins segment i. A free joint holds the column of its velocity; its acceleration's is the next.
  let unknowns = 0;
  const joints = segments.map(({ pieces }, index): Jet | number => {
    const [after, before] = [pieces?.[0], segments.at(index - 1)?.pieces?.at(-1)];
    if (after) return after.at(after.from);
    if (before) return before.at(before.to);
    unknowns += 2;
    return unknowns - 2;
  });
  const blends = [...segments.entries()].flatMap(([index, segment]) =>
    segment.pieces ? [] : [{ ...segment, index, ends: [joints[index], joints[(index + 1) % joints.length]] }],
  );
  type Blend = (typeof blends)[number];

  function quintic({ span, by, level, ends }: Blend, solution: ArrayLike<number>): number[] {
    const [start, end] = ends.map((joint) =>
      typeof joint === "number" ? jet(0, solution[joint] ?? 0, solution[joint + 1] ?? 0, 0) : joint,
    );
    return quinticBetween({ ...start, value: level }, { ...end, value: level + by }, span);
  }

  function jerkRows(blend: Blend): Row[] {
    const free = blend.ends.flatMap((joint, side) =>
      typeof joint === "number"
        ? UNIT_STATES.map((state, order) => ({
            column: joint + order,
            shape: quinticBetween(side === 0 ? state : AT_REST, side === 1 ? state : AT_REST, blend.span),
          }))
        : [],
    );
    return JERK_RULE.map(({ node, weight }) => {
      const jerk = (shape: number[]): number =>
        polynomialJet(shape, node * blend.span).d3 * Math.sqrt(weight * blend.span);
      return {
        columns: free.map(({ column }) => column),
        weights: free.map(({ shape }) => jerk(shape)),
        target: -jerk(quintic(blend, [])),
      };
    });
  }

  const solution = unknowns > 0 ? leastSquares(blends.flatMap(jerkRows), unknowns).solution : [];
  return new Map(blends.map((blend) => [blend.index, quintic(blend, solution)]));
}

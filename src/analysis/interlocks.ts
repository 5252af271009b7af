// An interlock holds if the spans in which it applies never meet the spans in which its requirement fails.
import { axisNamed } from "../machine/axes.js";
import type { Condition, Interlock, Machine } from "../machine/machine.js";
import { DEGREE, modulo, TURN } from "../math/angle.js";
import { mergeSpans, type Span, scaleCurve } from "../math/curve.js";
import { spansAbove } from "../math/levels.js";
import { highest } from "../math/lists.js";
import { quantity } from "../text/format.js";

export interface InterlockResult {
  readonly rule: string;
  readonly ok: boolean;
  /**
   * Master angle, in deg, between the rule applying and its requirement failing, where they come closest. Negative by
   * the length of their longest overlap; Infinity, null in JSON, if one of the two never happens.
   */
  readonly marginDeg: number;
  readonly marginMs: number;
  /** Master angle, in deg, at which that gap or overlap begins. */
  readonly at: number | null;
}

/** Spans that only touch do not overlap. */
const TOUCHING = 1e-7;
/** A position that stands exactly on a level is on neither side of it, whatever rounding says. */
const LEVEL_SLACK = 1e-12;

const OPPOSITE = { still: "moving", moving: "still", above: "below", below: "above" } as const;

function spansOf(machine: Machine, condition: Condition): Span[] {
  const { output } = axisNamed(machine, condition.axis).reference;
  if (!("level" in condition))
    return mergeSpans(output.pieces.filter(({ still }) => still === (condition.is === "still")));
  const sign = condition.is === "above" ? 1 : -1;
  return spansAbove(scaleCurve(output, sign), sign * condition.level + LEVEL_SLACK);
}

function describe(machine: Machine, condition: Condition): string {
  const level =
    "level" in condition ? ` ${quantity(condition.level, axisNamed(machine, condition.axis).outputKind)}` : "";
  return `${condition.axis} is ${condition.is}${level}`;
}

/** A span of the whole cycle has no ends, so it must not cut another at the seam. */
function pastSeam(span: Span): Span {
  return span.to - span.from > TURN - TOUCHING ? { from: -TURN, to: 2 * TURN } : span;
}

export function checkInterlock(machine: Machine, { whenever, required }: Interlock): InterlockResult {
  const rule = `while ${describe(machine, whenever)}, ${describe(machine, required)}`;
  const failing = spansOf(machine, { ...required, is: OPPOSITE[required.is] } as Condition);
  const gaps = spansOf(machine, whenever)
    .map(pastSeam)
    .flatMap((applies) =>
      failing.map(pastSeam).flatMap((fails) =>
        [-TURN, 0, TURN].map((shift) => {
          const [start, end] = [Math.max(applies.from, fails.from + shift), Math.min(applies.to, fails.to + shift)];
          return { width: Math.abs(start - end) < TOUCHING ? 0 : start - end, at: Math.min(start, end) };
        }),
      ),
    );
  const closest = gaps.length > 0 ? highest(gaps, ({ width }) => -width) : undefined;
  const margin = Math.max(closest?.width ?? Number.POSITIVE_INFINITY, -TURN);
  return {
    rule,
    ok: margin >= 0,
    marginDeg: margin / DEGREE,
    marginMs: (1000 * margin) / machine.speed,
    at: closest ? modulo(closest.at, TURN) / DEGREE : null,
  };
}

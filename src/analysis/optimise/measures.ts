// Goals and limits as parts of the linear program. Each gives an expression that is at least the quantity, in units of
// a scale near its size.
import type { Axis } from "../../machine/machine.js";
import { modulo, TURN } from "../../math/angle.js";
import { evenlySpaced, sum, tabulate } from "../../math/lists.js";
import type { Bounded } from "../limits.js";
import { loadCases, rmsTorque } from "../torque.js";
import { FREQUENCY_SPREAD, impulseResponse, type Mode, movesBetweenDwells, ringing } from "../vibration.js";
import { combination, type Expression, fixed, type LinearProgram } from "./linear-program.js";
import { LEADING_ORDER, type Linearise, type Linearised, masterAngle } from "./linearise.js";
import { enclosingStates, type SplineMove, stateAt } from "./spline-move.js";

export interface Model {
  readonly program: LinearProgram;
  /** With the present law. */
  readonly axis: Axis;
  readonly speed: number;
  readonly splines: readonly SplineMove[];
  readonly linearise: Linearise;
}

/** Sides of the polygon that stands in for a circle of complex amplitudes; it is within 2 % of it. */
const POLYGON_SIDES = 16;
/** Two-point Gauss rule on 0..1. */
const NODES = [0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6];

/** Either side of where a force sets in or stops, as values of k. */
function loadEdges({ axis }: Model, { move }: SplineMove): number[] {
  const edges = loadCases(axis).map(({ from }) => modulo(from - axis.placement.phase - move.from, TURN) / move.span);
  return edges.filter((k) => k > 1e-5 && k < 1 - 1e-5).flatMap((k) => [k - 1e-6, k + 1e-6]);
}

export function peakBound(model: Model, bounded: Bounded, scale: number): Expression {
  const { program, splines, linearise } = model;
  const peak = program.variable(0);
  for (const spline of splines) {
    const edges =
      bounded === "peak torque" ? loadEdges(model, spline).map((k) => ({ k, state: stateAt(spline, k) })) : [];
    for (const { k, state } of [...enclosingStates(spline, LEADING_ORDER[bounded]), ...edges]) {
      program.within(combination([[linearise(bounded, spline.move, k, state).expression, 1 / scale]]), peak);
    }
  }
  return peak;
}

/** A quantity at the points that integrate it over the free moves; `weight` is in radians of master. */
function quadrature(
  model: Model,
  bounded: Bounded,
  nodes: readonly number[],
): (Linearised & { master: number; weight: number })[] {
  return model.splines.flatMap((spline) => {
    const { move, intervals } = spline;
    const shares = tabulate(intervals, (interval) => nodes.map((node) => (interval + node) / intervals)).flat();
    return shares.map((k) => ({
      ...model.linearise(bounded, move, k, stateAt(spline, k)),
      master: masterAngle(model.axis, move, k),
      weight: move.span / shares.length,
    }));
  });
}

/**
 * The mean square of the torque. Each square is replaced by chords of its parabola, which lie above it and are
 * `finest` wide at the present torque, so every step does at least as well as it promises.
 */
export function meanSquareBound(model: Model, scale: number, finest: number): Expression {
  const { program, axis, speed } = model;
  const widths = [1, 3, 9, 27].map((multiple) => multiple * finest);
  const changes = quadrature(model, "RMS torque", NODES).flatMap(({ now, expression, weight }) => {
    const chords = [1, -1].flatMap((direction) =>
      widths.map((width, index) => {
        const middle = now / scale + direction * (sum(widths.slice(0, index)) + width / 2);
        const variable = program.variable(0, index === widths.length - 1 ? Number.POSITIVE_INFINITY : width);
        return { variable, direction, slope: 2 * middle * direction };
      }),
    );
    program.equal(
      combination([[expression, 1 / scale]]),
      combination(
        chords.map(({ variable, direction }) => [variable, direction]),
        now / scale,
      ),
    );
    return chords.map(({ variable, slope }) => [variable, (slope * weight) / TURN] as const);
  });
  return combination(changes, (rmsTorque(axis, speed) / scale) ** 2);
}

export function vibrationBound(model: Model, mode: Mode, scale: number): Expression {
  const { program, axis, speed } = model;
  const worst = program.variable(0);
  const accelerations = quadrature(model, "acceleration", NODES);
  const [lowest, highest] = [1 - FREQUENCY_SPREAD, 1 + FREQUENCY_SPREAD].map((share) => share * mode.frequency);
  for (const move of movesBetweenDwells(axis.reference.output)) {
    const length = move.to - move.from;
    const inside = accelerations
      .map((point) => ({ ...point, before: modulo(move.to - point.master, TURN) }))
      .filter(({ before }) => before < length);
    const ring = ringing(axis.reference.output, move, highest);
    // The amplitude swings about once as the frequency changes by a full turn over the move.
    const steps = Math.min(6 + Math.ceil(2 * (highest - lowest) * length), 40);
    for (const frequency of evenlySpaced(lowest, highest, steps)) {
      const shifted = { frequency, damping: mode.damping };
      const [real, imaginary] = ring(shifted).map((present, part) => {
        const changes = inside.flatMap(({ now, expression, weight, before }) => {
          const effect = (impulseResponse(shifted, before)[part] * weight) / speed ** 2 / scale;
          return [[expression, effect] as const, [fixed(now), -effect] as const];
        });
        return program.named(combination(changes, present / scale));
      });
      for (let side = 0; side < POLYGON_SIDES; side++) {
        const angle = (side * TURN) / POLYGON_SIDES;
        program.atMost(
          combination([
            [real, Math.cos(angle)],
            [imaginary, Math.sin(angle)],
          ]),
          worst,
        );
      }
    }
  }
  return worst;
}

// Senkus's questions: the forgreifer's cyclogram, and which pairs of laws leave the dwell that a sheet needs.
import { REST_TO_REST } from "../../laws/catalogue.js";
import { DEGREE, TURN } from "../../math/angle.js";
import { cyclogram, type Forgreifer } from "../../motion/forgreifer.js";

/** Angles in deg. */
export interface CyclogramFigures {
  readonly laws: readonly [pickUp: string, reversal: string];
  /** Swing of the arm up to the transfer, past it, and in all. */
  readonly gamma1: number;
  readonly gamma2: number;
  readonly swing: number;
  /** Master angle of the pick-up and of the reversal; each occurs twice. */
  readonly phi1: number;
  readonly phi2: number;
  readonly y: number;
  readonly dwell: number;
}

export function cyclogramFigures(forgreifer: Forgreifer): CyclogramFigures {
  const { overrun, pickUpSpan, reversalSpan, y, dwell } = cyclogram(forgreifer);
  const { laws, transfer } = forgreifer;
  return {
    laws: [laws[0].name, laws[1].name],
    gamma1: transfer / DEGREE,
    gamma2: overrun / DEGREE,
    swing: (transfer + overrun) / DEGREE,
    phi1: pickUpSpan / DEGREE,
    phi2: reversalSpan / DEGREE,
    y,
    dwell: dwell / DEGREE,
  };
}

/** The largest Y that leaves the dwell, and the pairs of laws within it, longest dwell first. */
export function pairsForDwell(forgreifer: Forgreifer, dwell: number): { maxY: number; pairs: CyclogramFigures[] } {
  const { transfer, arm, cylinder } = forgreifer;
  const all = REST_TO_REST.flatMap((pickUp) =>
    REST_TO_REST.map((reversal) => cyclogramFigures({ ...forgreifer, laws: [pickUp, reversal] })),
  );
  return {
    maxY: ((TURN - dwell) * cylinder) / (2 * arm * transfer),
    pairs: all.filter((pair) => pair.dwell >= dwell / DEGREE - 1e-9).sort((a, b) => b.dwell - a.dwell),
  };
}

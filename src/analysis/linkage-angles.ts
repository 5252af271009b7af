// What each stage of a mechanism sees of the motion: its own input, and its transmission angle.
import type { Axis } from "../machine/machine.js";
import { DEGREE } from "../math/angle.js";
import { type Curve, curveMaximum } from "../math/curve.js";
import type { Jet } from "../math/jet.js";
import { MAIN_SHAFT, mechanismOutput } from "../mechanisms/forward.js";
import type { Stage } from "../mechanisms/stage.js";

export interface TransmissionAngle {
  readonly stage: string;
  /** The least over the cycle, in deg, and the master angle where it is. */
  readonly least: number;
  readonly at: number;
}

/** The input of stage `index`, for an input of the first. */
export function stageInput(stages: readonly Stage[], index: number, input: Jet, master: number): Jet {
  return mechanismOutput(stages.slice(0, index), input, master);
}

function leastAngles(stages: readonly Stage[], input: Curve, prefix = ""): TransmissionAngle[] {
  return stages.flatMap(({ type, transmissionAngle }, index) => {
    if (!transmissionAngle) return [];
    const worst = curveMaximum(
      input,
      (jet, master) => -transmissionAngle(stageInput(stages, index, jet, master).value, master),
    );
    return [{ stage: prefix + type, least: -worst.value / DEGREE, at: worst.at / DEGREE }];
  });
}

export function transmissionAngles({ stages, reference }: Axis): TransmissionAngle[] {
  return leastAngles(stages, reference.input);
}

/** Those of the old linkage that the servo copies, against its own crank angle. */
export function copiedTransmissionAngles({ motion }: Axis): TransmissionAngle[] {
  return motion.source === "linkage" ? leastAngles(motion.stages, MAIN_SHAFT, "copied ") : [];
}

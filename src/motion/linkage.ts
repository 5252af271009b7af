// The motion of an old mechanism on the main shaft, for the servo to copy.
import { type Curve, curveAt, scaleCurve } from "../math/curve.js";
import { driveStage, MAIN_SHAFT } from "../mechanisms/forward.js";
import type { Stage } from "../mechanisms/stage.js";

export function linkageCurve(stages: readonly Stage[]): Curve {
  const output = stages.reduce((curve, stage) => driveStage(stage, curve), MAIN_SHAFT);
  const { pieces, feed } = scaleCurve(output, 1, -curveAt(output, 0).value);
  return { pieces: pieces.map((piece) => ({ ...piece, source: { law: "linkage", where: stages[0].where } })), feed };
}

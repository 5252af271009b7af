// A four-bar that carries a train of three gears: one fixed to the crank at its pin, an idler on the joint, and the
// last on the rocker's pivot. The last turns by x + (1 + gear) (change of rocker angle - change of coupler angle).
import { TURN } from "../math/angle.js";
import { add, affine, type Jet, variable } from "../math/jet.js";
import { FOUR_BAR_CURE, FOUR_BAR_KEYS, solveFourBar } from "./four-bar.js";
import { bar, polar } from "./sketch.js";
import { CRANK_STRIDE, defineMechanism, type MechanismType } from "./stage.js";

const KEYS = { ...FOUR_BAR_KEYS, gear: "ratio" } as const;

export const gearedFourBar: MechanismType = defineMechanism("geared-four-bar", KEYS, (dimensions) => {
  const { gear, rocker, coupler } = dimensions;
  const linkage = solveFourBar(dimensions);
  const foldAtZero = linkage.fold(0).value;
  const at = (x: number): Jet => add(variable(x), affine(linkage.fold(x), 1 + gear, -(1 + gear) * foldAtZero));
  return {
    input: "angle",
    output: "angle",
    at,
    period: { input: TURN, output: TURN },
    stride: CRANK_STRIDE,
    assemblyCure: FOUR_BAR_CURE,
    transmissionAngle: linkage.transmissionAngle,
    sketch: (x) => {
      const { pin, joint, pivot } = linkage.joints(x);
      const last = rocker / (1 + gear);
      return [
        { draw: "wheel", centre: pin, radius: Math.abs(coupler - gear * last) },
        { draw: "wheel", centre: joint, radius: gear * last },
        { draw: "wheel", centre: pivot, radius: last },
        ...linkage.sketch(x, "input", "link"),
        bar("output", pivot, polar(pivot, last, at(x).value), "last gear"),
      ];
    },
  };
});

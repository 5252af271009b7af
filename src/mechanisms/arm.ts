// An arm, pulley or roller: the output is the arc that its tip travels.
import { jet } from "../math/jet.js";
import { bar, marks, ORIGIN, polar } from "./sketch.js";
import { CRANK_STRIDE, defineMechanism, type MechanismType } from "./stage.js";

export const arm: MechanismType = defineMechanism("arm", { radius: "length" }, ({ radius }) => ({
  input: "angle",
  output: "length",
  at: (x) => jet(radius * x, radius, 0, 0),
  gain: radius,
  stride: CRANK_STRIDE,
  sketch: (x) => [
    { draw: "wheel", centre: ORIGIN, radius },
    bar("guide", ORIGIN, [radius, 0], "x = 0"),
    bar("input", ORIGIN, polar(ORIGIN, radius, x), "radius"),
    bar("output", polar(ORIGIN, 0.92 * radius, x), polar(ORIGIN, 1.08 * radius, x)),
    ...marks("pivot", ORIGIN),
  ],
}));

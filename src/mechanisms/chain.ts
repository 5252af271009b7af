// A sprocket that draws a chain along a straight guide. The seated pin is a crank of radius R and the next link its
// rod, so within one tooth the travel is p + R sin x - sqrt(p^2 - R^2 (1 - cos x)^2): the polygon effect.
import { TURN } from "../math/angle.js";
import { affine, cosOf, type Jet, jet, otherLeg, sinOf, subtract } from "../math/jet.js";
import { tabulate } from "../math/lists.js";
import { bar, marks, ORIGIN, type Point, polar, type Shape } from "./sketch.js";
import { CRANK_STRIDE, defineMechanism, type MechanismType } from "./stage.js";

const KEYS = { teeth: "teeth", pitch: "length", strand: ["driving", "return"] } as const;

export const chain: MechanismType = defineMechanism("chain", KEYS, ({ teeth, pitch, strand }) => {
  const toothAngle = TURN / teeth;
  const radius = pitch / (2 * Math.sin(toothAngle / 2));

  function driving(x: number, within: number): Jet {
    const passed = Math.floor(within / toothAngle);
    const angle = x - passed * toothAngle;
    const link = otherLeg(pitch, affine(cosOf(angle), -radius, radius));
    return subtract(affine(sinOf(angle), radius, (passed + 1) * pitch), link);
  }

  /** The mirror image, -f(-x). */
  function returning(x: number, within: number): Jet {
    const { value, d1, d2, d3 } = driving(-x, -within);
    return jet(-value, d1, -d2, d3);
  }

  function sketch(input: number): Shape[] {
    const x = strand === "return" ? -input : input;
    const seated = x - Math.floor(x / toothAngle) * toothAngle;
    const corners = tabulate(teeth + 1, (tooth) => polar(ORIGIN, radius, Math.PI / 2 - seated - tooth * toothAngle));
    const guided = tabulate(3, (link): Point => [driving(seated, seated).value - (link + 1) * pitch, radius]);
    return [
      bar("guide", ORIGIN, [0, radius], "x = 0"),
      bar("guide", [-3 * pitch, radius], [0, radius]),
      { draw: "input", points: corners },
      bar("input", ORIGIN, polar(ORIGIN, radius, Math.PI / 2 - x)),
      bar("link", corners[0], guided[0]),
      bar("output", guided[0], guided[1], "pitch"),
      bar("output", guided[1], guided[2]),
      ...marks("pin", corners[0], ...guided),
      ...marks("pivot", ORIGIN),
    ];
  }

  return {
    input: "angle",
    output: "length",
    at: strand === "return" ? returning : driving,
    period: { input: toothAngle, output: pitch },
    hasSeams: true,
    stride: CRANK_STRIDE,
    sketch,
  };
});

// A four-bar on the main shaft swings a rocker. A small correcting crank rides on the rocker, `pivot` from its centre,
// and its pin steers a slotted lever: output = rocker angle - atan2(R sin x, A + R cos x).
import { TURN } from "../math/angle.js";
import { affine, angleOf, cosOf, type Jet, sinOf, subtract, variable } from "../math/jet.js";
import { FOUR_BAR_CURE, FOUR_BAR_KEYS, solveFourBar } from "./four-bar.js";
import { bar, marks, polar } from "./sketch.js";
import { CRANK_STRIDE, defineMechanism, type MechanismType } from "./stage.js";

const KEYS = { ...FOUR_BAR_KEYS, pivot: "length", arm: "length" } as const;

export const coulisse: MechanismType = defineMechanism("coulisse", KEYS, (dimensions) => {
  const { pivot, arm } = dimensions;
  const linkage = solveFourBar(dimensions);
  const [long, short] = [Math.max(pivot, arm), Math.min(pivot, arm)];
  const lean = (x: number): Jet => angleOf(affine(sinOf(x), short), affine(cosOf(x), short, long));
  // An arm longer than `pivot` takes the slotted lever all the way round.
  const at = (x: number): Jet => (arm > pivot ? subtract(lean(x), variable(x)) : affine(lean(x), -1));
  return {
    input: "angle",
    output: "angle",
    at,
    carrier: linkage.rockerAngle,
    period: { input: TURN, output: arm > pivot ? -TURN : 0 },
    stride: CRANK_STRIDE,
    assemblyCure: FOUR_BAR_CURE,
    transmissionAngle: (_, master) => linkage.transmissionAngle(master),
    linkAngles: (x) => ({ correction: at(x) }),
    sketch: (x, master) => {
      const rockerAngle = linkage.rockerAngle(master).value;
      const centre = linkage.joints(master).pivot;
      const seat = polar(centre, pivot, rockerAngle);
      const block = polar(seat, arm, rockerAngle - x);
      return [
        ...linkage.sketch(master, "link", "link").map((shape) => ({ ...shape, label: undefined })),
        bar("output", centre, polar(centre, 1.3 * (pivot + arm), rockerAngle + at(x).value)),
        bar("link", centre, seat, "pivot"),
        bar("input", seat, block, "arm"),
        ...marks("pin", seat, block),
      ];
    },
  };
});

// The mechanical cam that a servo replaces: its pitch curve, and the pressure angle on its roller.
import type { Axis } from "../../machine/machine.js";
import { DEGREE } from "../../math/angle.js";
import { curveAt, curveMaximum } from "../../math/curve.js";
import { add, affine, compose, cosOf, type Jet, sinOf, subtract } from "../../math/jet.js";
import { rangeOf, runsOf } from "../../math/levels.js";
import { evenlySpaced, sum } from "../../math/lists.js";

/** The roller's centre in the cam's own frame, in metres, and the pressure angle there. */
interface Contact {
  readonly x: number;
  readonly y: number;
  readonly pressureAngle: number;
}

/** In mm and deg. */
export interface OldCam {
  readonly peakPressureAngle: number;
  readonly peakAt: number;
  readonly rows: readonly (Contact & { readonly masterDeg: number; readonly radius: number })[];
}

function traceCam(
  { reference: { input } }: Axis,
  points: number,
  contact: (input: Jet, master: number) => Contact,
): OldCam {
  const peak = curveMaximum(input, (jet, master) => Math.abs(contact(jet, master).pressureAngle));
  const rows = evenlySpaced(0, 360, points).map((masterDeg) => {
    const { x, y, pressureAngle } = contact(curveAt(input, masterDeg * DEGREE), masterDeg * DEGREE);
    return {
      masterDeg,
      x: 1000 * x,
      y: 1000 * y,
      radius: 1000 * Math.hypot(x, y),
      pressureAngle: pressureAngle / DEGREE,
    };
  });
  return { peakPressureAngle: peak.value / DEGREE, peakAt: peak.at / DEGREE, rows };
}

/**
 * A disc cam under a sliding roller, whose pressure angle is atan(s' / (r0 + s)) with s' per radian of cam. The cam
 * turns with the main shaft or, given `strokeAngle`, by that angle while the roller rises.
 */
export function discCam(axis: Axis, points: number, baseRadius: number, strokeAngle?: number): OldCam {
  const { input } = axis.reference;
  const { least } = rangeOf(input);
  const rising = sum(input.pieces.flatMap(runsOf).map(({ from, to, start, end }) => (end > start ? to - from : 0)));
  const camPerMaster = strokeAngle ? strokeAngle / rising : 1;
  return traceCam(axis, points, ({ value, d1 }, master) => {
    const radius = baseRadius + value - least;
    const turned = camPerMaster * master;
    return {
      x: radius * Math.cos(turned),
      y: radius * Math.sin(turned),
      pressureAngle: Math.atan(d1 / camPerMaster / radius),
    };
  });
}

/**
 * The fixed cam of a cam-coulisse. Its roller, on an arm l at the angle alpha to the correcting crank, traces
 * A e^(i delta) + l e^(i (delta - x + alpha)) about the rocker's pivot. The roller is free to move at right angles to its
 * arm, so the pressure angle is the one between that arm and the curve's tangent.
 */
export function coulisseCam(axis: Axis, points: number, rollerArm: number, rollerAngle: number): OldCam {
  const [{ carrier, dimensions }] = axis.stages;
  return traceCam(axis, points, (crank, master) => {
    const rocker = (carrier as NonNullable<typeof carrier>)(master);
    const arm = affine(subtract(rocker, crank), 1, rollerAngle);
    const [x, y] = [cosOf, sinOf].map((part) =>
      add(
        affine(compose(part(rocker.value), rocker), Number(dimensions.pivot)),
        affine(compose(part(arm.value), arm), rollerArm),
      ),
    );
    const along = x.d1 * Math.cos(arm.value) + y.d1 * Math.sin(arm.value);
    const across = y.d1 * Math.cos(arm.value) - x.d1 * Math.sin(arm.value);
    return { x: x.value, y: y.value, pressureAngle: Math.atan2(Math.abs(across), Math.abs(along)) };
  });
}

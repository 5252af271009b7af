// Peaks under each law over a range of speeds: Hrytsenko's question for the conveyor, and Cheterbukh's for the press.
import { InputError } from "../../errors.js";
import type { Law } from "../../laws/law.js";
import type { Axis } from "../../machine/machine.js";
import { type Curve, curveMaximum } from "../../math/curve.js";
import { chain } from "../../mechanisms/chain.js";
import { driveStage } from "../../mechanisms/forward.js";
import { DISPLAY_FACTOR, type Kind, RPM, unitOf } from "../../text/format.js";
import { type Peaks, peaksOf } from "../peaks.js";
import { attempt, designedMotion, withLaw } from "../variants.js";

export interface SignedPeaks extends Peaks {
  readonly maxAcceleration: number;
  readonly minAcceleration: number;
}

export interface ComparedRow {
  readonly law: string;
  /** In rpm. */
  readonly speed: number;
  /** Set where the mechanism has a chain. */
  readonly strand?: string;
  readonly input: SignedPeaks;
  readonly output: SignedPeaks;
}

export interface Comparison {
  readonly axis: string;
  readonly units: { readonly input: string; readonly output: string };
  readonly rows: readonly ComparedRow[];
  /** Laws that this mechanism or timing cannot take. */
  readonly refused: readonly { readonly law: string; readonly reason: string }[];
}

/** Velocity grows with the speed, acceleration with its square and jerk with its cube, so one search serves all. */
function peaksBySpeed(curve: Curve, kind: Kind): (speed: number) => SignedPeaks {
  const { stroke, peakVelocity, peakAcceleration, peakJerk } = peaksOf(curve, kind, 1);
  const [most, least] = [1, -1].map(
    (sign) => sign * DISPLAY_FACTOR[kind] * curveMaximum(curve, ({ d2 }) => sign * d2).value,
  );
  return (speed: number): SignedPeaks => ({
    stroke,
    peakVelocity: peakVelocity * speed,
    peakAcceleration: peakAcceleration * speed ** 2,
    peakJerk: peakJerk * speed ** 3,
    maxAcceleration: most * speed ** 2,
    minAcceleration: least * speed ** 2,
  });
}

/** The output on each strand of the chain, for the same motion of the servo. */
function strandsOf({ stages, reference }: Axis): { strand?: string; output: Curve }[] {
  if (!stages.some(({ type }) => type === chain.type)) return [{ output: reference.output }];
  return ["driving", "return"].map((strand) => {
    const onStrand = stages.map((stage) =>
      stage.type === chain.type ? chain.build({ ...stage.dimensions, strand }) : stage,
    );
    return { strand, output: onStrand.reduce((curve, stage) => driveStage(stage, curve), reference.input) };
  });
}

/** `speeds` are in rpm. */
export function compareLaws(axis: Axis, laws: readonly Law[], speeds: readonly number[]): Comparison {
  designedMotion(axis);
  const variants = laws.map((law) => ({ law: law.name, variant: attempt(() => withLaw(axis, law)) }));
  const refused = variants.flatMap(({ law, variant }) =>
    typeof variant === "string" ? [{ law, reason: variant }] : [],
  );
  if (refused.length === laws.length) throw new InputError(refused[0].reason, axis.where);
  const rows = variants.flatMap(({ law, variant }) => {
    if (typeof variant === "string") return [];
    const input = peaksBySpeed(variant.reference.input, axis.inputKind);
    return strandsOf(variant).flatMap(({ strand, output: curve }) => {
      const output = peaksBySpeed(curve, axis.outputKind);
      return speeds.map((speed) => ({ law, speed, strand, input: input(speed * RPM), output: output(speed * RPM) }));
    });
  });
  return { axis: axis.name, units: { input: unitOf(axis.inputKind), output: unitOf(axis.outputKind) }, rows, refused };
}

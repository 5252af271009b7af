// An axis through its cycle, link by link: the tables and figures that the papers give for the press, the trimmer and
// the cam-coulisse.
import type { Axis } from "../../machine/machine.js";
import { DEGREE, TURN } from "../../math/angle.js";
import { type Curve, curveAt, curveMaximum, mergeSpans, unwrappedAt } from "../../math/curve.js";
import { affine, atRate, compose, type Jet } from "../../math/jet.js";
import { runsOf } from "../../math/levels.js";
import { evenlySpaced } from "../../math/lists.js";
import { DISPLAY_FACTOR, type Kind, unitOf } from "../../text/format.js";
import { copiedTransmissionAngles, stageInput, type TransmissionAngle, transmissionAngles } from "../linkage-angles.js";

/** In mm or deg, per second. */
export interface MemberState {
  readonly position: number;
  readonly velocity: number;
  readonly acceleration: number;
}

export interface MemberSummary {
  readonly unit: string;
  readonly least: number;
  readonly most: number;
  readonly stroke: number;
  readonly minVelocity: number;
  readonly maxVelocity: number;
  readonly minAcceleration: number;
  readonly maxAcceleration: number;
}

export interface MotionStudy {
  /** "input", the inner links, and "output". */
  readonly members: Readonly<Record<string, MemberSummary>>;
  /** The input's speed over the main shaft's, where the input turns. */
  readonly speedRatio?: { readonly least: number; readonly most: number };
  /** Where an input that feeds runs backwards, between master angles in deg, and by how much. */
  readonly reversals: readonly { readonly from: number; readonly to: number; readonly by: number }[];
  readonly transmissionAngles: readonly TransmissionAngle[];
  readonly rows: readonly { readonly masterDeg: number; readonly members: Readonly<Record<string, MemberState>> }[];
}

interface Member {
  readonly name: string;
  readonly kind: Kind;
  readonly curve: Curve;
  readonly read: (jet: Jet, master: number) => Jet;
}

function membersOf({ stages, reference, inputKind, outputKind }: Axis): Member[] {
  const itself = (jet: Jet): Jet => jet;
  const links = stages.flatMap(({ linkAngles }, index) => {
    const anglesAt = (jet: Jet, master: number): [string, Jet][] => {
      const own = stageInput(stages, index, jet, master);
      return Object.entries(linkAngles?.(own.value) ?? {}).map(([name, angle]) => [name, compose(angle, own)]);
    };
    return anglesAt(curveAt(reference.input, 0), 0).map(
      ([name], link): Member => ({
        name: stages.length > 1 ? `${name} ${index + 1}` : name,
        kind: "angle",
        curve: reference.input,
        read: (jet, master) => anglesAt(jet, master)[link][1],
      }),
    );
  });
  const output: Member = { name: "output", kind: outputKind, curve: reference.output, read: itself };
  return [
    { name: "input", kind: inputKind, curve: reference.input, read: itself },
    ...links,
    ...(stages.length > 0 ? [output] : []),
  ];
}

function shown({ kind, read }: Member, jet: Jet, master: number, speed: number): Jet {
  return affine(atRate(read(jet, master), speed), DISPLAY_FACTOR[kind]);
}

function summarise(member: Member, speed: number): MemberSummary {
  const extremes = (order: "value" | "d1" | "d2"): number[] =>
    [-1, 1].map(
      (sign) =>
        sign * curveMaximum(member.curve, (jet, master) => sign * shown(member, jet, master, speed)[order]).value,
    );
  const [[least, most], [minVelocity, maxVelocity], [minAcceleration, maxAcceleration]] = [
    extremes("value"),
    extremes("d1"),
    extremes("d2"),
  ];
  return {
    unit: unitOf(member.kind),
    least,
    most,
    stroke: most - least,
    minVelocity,
    maxVelocity,
    minAcceleration,
    maxAcceleration,
  };
}

function reversalsOf({ reference: { input }, inputKind }: Axis): MotionStudy["reversals"] {
  const backwards = input.pieces.flatMap(runsOf).filter(({ start, end }) => (end - start) * input.feed < 0);
  return mergeSpans(backwards).map(({ from, to }) => ({
    from: from / DEGREE,
    to: (to > TURN ? to - TURN : to) / DEGREE,
    by: Math.abs(unwrappedAt(input, to).value - unwrappedAt(input, from).value) * DISPLAY_FACTOR[inputKind],
  }));
}

export function studyMotion(axis: Axis, speed: number, points: number): MotionStudy {
  const members = membersOf(axis);
  const summaries = Object.fromEntries(members.map((member) => [member.name, summarise(member, speed)]));
  const stateOf = (member: Member, master: number): MemberState => {
    const { value, d1, d2 } = shown(member, curveAt(member.curve, master), master, speed);
    return { position: value, velocity: d1, acceleration: d2 };
  };
  const [least, most] = [summaries.input.minVelocity, summaries.input.maxVelocity].map(
    (velocity) => (velocity * DEGREE) / speed,
  );
  return {
    members: summaries,
    speedRatio: axis.inputKind === "angle" ? { least, most } : undefined,
    reversals: reversalsOf(axis),
    transmissionAngles: [...transmissionAngles(axis), ...copiedTransmissionAngles(axis)],
    rows: evenlySpaced(0, 360, points).map((masterDeg) => ({
      masterDeg,
      members: Object.fromEntries(members.map((member) => [member.name, stateOf(member, masterDeg * DEGREE)])),
    })),
  };
}

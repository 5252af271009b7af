// The verdict on a recorded run.
import { InputError } from "../../errors.js";
import type { Axis } from "../../machine/machine.js";
import { DEGREE, modulo, signedAngle, TURN } from "../../math/angle.js";
import { dwellsOf, unwrappedAt } from "../../math/curve.js";
import { toNumber } from "../../math/fraction.js";
import { strokeOf } from "../../math/levels.js";
import { highest, largest, mean, median, rootMeanSquare, smallest } from "../../math/lists.js";
import { DEFAULT_TOLERANCE, statedTolerance } from "../../table/tolerance.js";
import { loadTravelPerCount } from "../../table/verify.js";
import { counted, DISPLAY_FACTOR, degrees, figure, RPM } from "../../text/format.js";
import { type Alignment, align, referenceAngle, refine } from "./align.js";
import type { Trace } from "./read-trace.js";

/** In counts; `peakAtLoad` in mm or deg. */
export interface ErrorFigures {
  readonly peak: number;
  readonly rms: number;
  readonly peakAtLoad: number;
  /** Master angle in deg. */
  readonly at: number;
}

export interface TraceVerdict {
  readonly ok: boolean;
  readonly faults: readonly string[];
  readonly warnings: readonly string[];
  readonly rows: number;
  readonly cycles: number;
  /** In rpm: as found where the record has the time, and otherwise as assumed. */
  readonly speed: number;
  /** Travel recorded over travel wanted. */
  readonly gain: number;
  /** In counts. */
  readonly offset: number;
  /** Against time, the lag also holds wherever in the cycle the recording began. */
  readonly lagDeg: number;
  readonly lagMs: number;
  /** With the offset and the lag taken out. This is what `tolerance` applies to. */
  readonly followingError: ErrorFigures;
  /** With only the offset taken out; null for a record against time. */
  readonly errorWithLag: ErrorFigures | null;
  readonly tolerance: number;
  /** In counts; null for less than 1.25 cycles. */
  readonly driftPerCycle: number | null;
  /** For each dwell: the longest time to come within the tolerance and stay there; null if it once never did. */
  readonly settling: readonly { readonly at: number; readonly ms: number | null }[];
}

export interface TraceAnalysis {
  readonly verdict: TraceVerdict;
  /** For each row: its angle on the reference, and its following error. */
  readonly angles: readonly number[];
  readonly errors: readonly number[];
}

/** The encoder that made the record counts in whole counts too. */
const RECORDING_RESOLUTION = 1;
/** A servo loop alone changes the gain by less than this. */
const GAIN_SLACK = 0.002;
/** A lag beyond both is more than a servo loop causes. */
const LONGEST_LAG = { angle: 10 * DEGREE, seconds: 0.02 };
/** Against time, a speed further than this from the stated one is another cam, or another speed. */
const SPEED_SLACK = 0.03;

function errorFigures(axis: Axis, angles: readonly number[], errors: readonly number[]): ErrorFigures {
  const worst = highest([...errors.keys()], (row) => Math.abs(errors[row]));
  const peak = Math.abs(errors[worst]);
  const peakAtLoad = peak * loadTravelPerCount(axis) * DISPLAY_FACTOR[axis.outputKind];
  return { peak, rms: rootMeanSquare(errors), peakAtLoad, at: modulo(angles[worst], TURN) / DEGREE };
}

/** Compares the same part of the first and the last cycle, so that an error which repeats cancels. */
function driftPerCycle(angles: readonly number[], errors: readonly number[]): number | null {
  const [start, length] = [smallest(angles), largest(angles) - smallest(angles)];
  const window = Math.min(length - TURN, TURN);
  if (window < TURN / 4) return null;
  const apart = Math.floor((length - window) / TURN + 1e-9);
  const meanFrom = (from: number): number =>
    mean(errors.filter((_, row) => angles[row] >= from && angles[row] < from + window));
  return (meanFrom(start + apart * TURN) - meanFrom(start)) / apart;
}

function settlingTimes(
  axis: Axis,
  angles: readonly number[],
  errors: readonly number[],
  band: number,
  speed: number,
): TraceVerdict["settling"] {
  return dwellsOf(axis.reference.counts).flatMap(({ from, to }) => {
    const since = angles.map((angle) => modulo(angle - from, TURN));
    const inside = [...angles.keys()].filter((row) => since[row] < to - from);
    if (inside.length === 0) return [];
    const unsettled = inside.filter((row) => Math.abs(errors[row]) > band);
    const never = unsettled.some((row) => since[row + 1] >= to - from || since[row] > 0.95 * (to - from));
    const latest = largest([0, ...unsettled.map((row) => since[row])]);
    return [{ at: from / DEGREE, ms: never ? null : (1000 * latest) / speed }];
  });
}

/** What a gain other than 1 means, where it explains the run. */
function gainFault(
  axis: Axis,
  free: Alignment,
  unity: Alignment,
  stroke: number,
  tolerance: number,
): string | undefined {
  const { gain } = free;
  const explained = free.rms < 0.05 * Math.abs(gain) * stroke + 1;
  if (!explained || (gain > 0 && (Math.abs(gain - 1) < GAIN_SLACK || Math.abs(gain - 1) * stroke < tolerance)))
    return undefined;
  if (gain > 0 && unity.rms < 2 * free.rms) return undefined;
  const ratio = `the motor travels ${figure(Math.abs(gain), 4)} times as far as it should, as if \`servo.ratio\` were ${figure(Math.abs(gain * toNumber(axis.servo.ratio)), 4)}`;
  const wrongRatio = `wrong gear ratio: ${ratio}. Check the gearbox, the electronic gear and \`servo.counts\``;
  if (gain > 0) return wrongRatio;
  const direction = "wrong direction: the motor runs against the cam. Reverse it in the drive, or negate `servo.ratio`";
  return Math.abs(gain + 1) > 5 * GAIN_SLACK ? `${direction}. Also ${wrongRatio}` : direction;
}

/** The table's, in counts, and one more for the recording. A table that was loosened to fit gives its `errorBound`. */
export function traceTolerance(axis: Axis, errorBound = 0): number {
  return Math.max(statedTolerance(axis) ?? DEFAULT_TOLERANCE, errorBound) + RECORDING_RESOLUTION;
}

/** `tolerance` is in counts. */
export function analyseTrace(axis: Axis, trace: Trace, tolerance = traceTolerance(axis)): TraceAnalysis {
  const reference = axis.reference.counts;
  const stroke = strokeOf(reference);
  const covered = largest(trace.master) - smallest(trace.master);
  if (covered < TURN / 12)
    throw new InputError(
      `the record covers only ${degrees(covered, 3)} of the cycle. Record a whole cycle or more, and check the units.`,
    );
  const stands = largest(trace.counts) - smallest(trace.counts) <= 2 * RECORDING_RESOLUTION;
  const free = stands ? { gain: 0, lag: 0, stretch: 0, middle: 0, rms: 0 } : align(reference, trace);
  const unity = stands ? free : refine(reference, trace, { ...free, gain: 1 }, false);
  const scaling = stands ? undefined : gainFault(axis, free, unity, stroke, tolerance);
  const alignment = scaling ? free : unity;

  const angles = trace.master.map((master) => referenceAngle(alignment, master));
  const distances = (along: readonly number[]): number[] =>
    along.map((angle, row) => trace.counts[row] - unwrappedAt(reference, angle).value);
  const raw = distances(angles);
  const offset = median(raw.filter((_, row) => Math.abs(angles[row] - angles[0]) < TURN));
  const errors = raw.map((distance) => distance - offset);
  const commanded = trace.against === "master" ? trace.master : angles;
  const withLag = distances(commanded).map((distance) => distance - offset);
  const followingError = errorFigures(axis, angles, errors);
  const drift = driftPerCycle(angles, errors);
  const speed = trace.speed * (1 + alignment.stretch);
  const lag = signedAngle(alignment.lag + alignment.stretch * alignment.middle);

  if (stands && followingError.peak <= tolerance && stroke > tolerance)
    throw new InputError("the record lies within a dwell, and shows nothing of the cam. Record a whole cycle or more.");

  function timingFaults(): string[] {
    if (trace.against === "master" && Math.abs(lag) > Math.max(LONGEST_LAG.angle, LONGEST_LAG.seconds * speed))
      return [
        `the axis is ${degrees(Math.abs(lag), 3)} ${lag > 0 ? "behind" : "ahead of"} its master, which is more than a servo loop causes. Check the master's zero`,
      ];
    if (Math.abs(alignment.stretch) <= SPEED_SLACK) return [];
    return [
      `the cam runs at ${figure(speed / RPM, 4)} rpm, not ${figure(trace.speed / RPM, 4)}. If the main shaft did too, give --speed; if not, check the master's counts`,
    ];
  }

  function faults(): string[] {
    if (followingError.peak <= tolerance) return timingFaults();
    if (stands) return ["the motor does not move in this record. Check that the servo is on and the cam engaged"];
    if (scaling) return [scaling];
    if (followingError.rms > 0.05 * stroke)
      return [
        `the motion is not this axis's cam. Check --axis${trace.against === "time" ? " and --speed" : " and the master's direction and counts"}`,
      ];
    const over = `the following error reaches ${counted(followingError.peak, "count")} at ${figure(followingError.at, 4)} deg, and the tolerance is ${figure(tolerance, 4)}`;
    const drifting =
      drift !== null && Math.abs(drift) * (covered / TURN) > Math.max(tolerance, followingError.peak / 2);
    return drifting
      ? [
          `the position drifts by ${counted(drift, "count")} per cycle. Look for lost steps, a rounded feed or a slipping coupling`,
          over,
        ]
      : [over];
  }

  const warnings = covered < 0.95 * TURN ? [`the record covers only ${degrees(covered, 3)} of the cycle.`] : [];
  const found = faults();
  const verdict: TraceVerdict = {
    ok: found.length === 0,
    faults: found,
    warnings,
    rows: angles.length,
    cycles: (covered * (1 + alignment.stretch)) / TURN,
    speed: speed / RPM,
    gain: free.gain,
    offset,
    lagDeg: lag / DEGREE,
    lagMs: (1000 * lag) / speed,
    followingError,
    errorWithLag: trace.against === "master" ? errorFigures(axis, commanded, withLag) : null,
    tolerance,
    driftPerCycle: drift,
    settling: settlingTimes(axis, commanded, withLag, tolerance, speed),
  };
  return { verdict, angles, errors };
}

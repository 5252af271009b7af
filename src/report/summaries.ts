// Results as rows of text, the first being the heading. The command line and the report show the same ones.
import type { AxisCheck, CheckResult } from "../analysis/check.js";
import type { InterlockResult } from "../analysis/interlocks.js";
import type { TraceVerdict } from "../analysis/trace/verify-trace.js";
import type { Verdict } from "../table/tolerance.js";
import { counted, figure, fixed, listed } from "../text/format.js";

export type Rows = string[][];

export function peakRows({ input, output }: AxisCheck): Rows {
  const row = (
    name: string,
    { unit, stroke, peakVelocity, peakAcceleration, peakJerk }: AxisCheck["input"],
  ): string[] => [
    `${name}, ${unit}`,
    ...[stroke, peakVelocity, peakAcceleration, peakJerk].map((value) => figure(value)),
  ];
  return [
    ["peaks", "stroke", "velocity /s", "acceleration /s^2", "jerk /s^3"],
    row("input", input),
    row("output", output),
  ];
}

/** Everything else that `check` finds of an axis, as a name and a sentence each. */
export function axisFacts(axis: AxisCheck): [string, string][] {
  const { motor, measured, output } = axis;
  const at = (angle: number): string => `${figure(angle > 360 ? angle - 360 : angle, 4)} deg`;
  const torques = motor.peakTorque
    ? [
        `${figure(motor.peakTorque, 3)} N*m peak`,
        `${figure(motor.rmsTorque ?? 0, 3)} N*m RMS`,
        `${figure(motor.peakPower ?? 0, 3)} W peak`,
      ]
    : [];
  const facts: [string, readonly string[]][] = [
    [
      "motor",
      [
        `${figure(motor.peakSpeed, 4)} rpm`,
        ...torques,
        ...(motor.inertiaRatio ? [`inertia ratio ${figure(motor.inertiaRatio, 3)}`] : []),
      ],
    ],
    [
      "limits",
      axis.limits.map(({ key, used }) => `${key} ${Number.isFinite(used) ? `${figure(100 * used, 3)} %` : "exceeded"}`),
    ],
    [
      "continuity",
      [
        axis.accelerationSteps.length > 0
          ? `acceleration steps at ${listed(axis.accelerationSteps.slice(0, 8).map(at), "and")}`
          : "velocity and acceleration are continuous",
      ],
    ],
    ["dwells", axis.dwells.map(({ from, to }) => `${figure(from, 4)} to ${at(to)}`)],
    ["vibration", axis.vibrations.map((dwell) => `${figure(dwell.amplitude, 3)} ${output.unit} at ${at(dwell.at)}`)],
    [
      "transmission angle",
      axis.transmissionAngles.map((angle) => `${angle.stage} at least ${figure(angle.least, 3)} deg`),
    ],
    [
      "readings",
      measured
        ? [
            `${measured.readings} with noise ${figure(measured.noise, 2)} ${measured.unit}`,
            `residuals ${figure(measured.rmsResidual, 2)} RMS and ${figure(measured.maxResidual, 2)} at most`,
            measured.setAside.length > 0
              ? `set aside: line ${listed(
                  measured.setAside.slice(0, 20).map(({ line }) => `${line}`),
                  "and",
                )}`
              : "none set aside",
          ]
        : [],
    ],
  ];
  return facts.flatMap(([name, parts]): [string, string][] => (parts.length > 0 ? [[name, parts.join(", ")]] : []));
}

export function speedSentence({ maxSpeed, limitedBy }: CheckResult): string {
  if (maxSpeed === null || !limitedBy) return "No limit is stated that bounds the machine's speed.";
  return `The highest machine speed is ${figure(maxSpeed, 4)} rpm, set by ${limitedBy.key} of ${limitedBy.axis}.`;
}

export function interlockRows(interlocks: readonly InterlockResult[]): Rows {
  const margin = (value: number): string => (Number.isFinite(value) ? figure(value, 4) : "-");
  return [
    ["interlock", "result", "margin deg", "margin ms"],
    ...interlocks.map(({ rule, ok, marginDeg, marginMs }) => [
      rule,
      ok ? "holds" : "BROKEN",
      margin(marginDeg),
      margin(marginMs),
    ]),
  ];
}

/** Rounded up, so that what is printed is a bound too. */
export function boundText(bound: number): string {
  return Number.isFinite(bound) ? figure(Math.ceil(bound * 1000 - 1e-9) / 1000, 9) : "unbounded";
}

export function accuracyFacts(verdict: Verdict, loadUnit: string): [string, string][] {
  const { errorBound, linearErrorBound, loadError, tolerance, velocityError, accelerationError, velocityStep } =
    verdict;
  const estimate =
    linearErrorBound === undefined
      ? ""
      : ` (an estimate; ${boundText(linearErrorBound)} if the drive interpolates linearly)`;
  return [
    [
      "position error",
      `within ${boundText(errorBound)} counts${estimate}, ${figure(loadError, 2)} ${loadUnit} at the load; tolerance ${boundText(tolerance)}`,
    ],
    [
      "velocity error",
      `${figure(velocityError, 3)} counts/s; largest step at a point ${figure(velocityStep, 3)} counts/s`,
    ],
    ["acceleration error", `${figure(accelerationError, 3)} counts/s^2 between the points`],
  ];
}

export function traceFacts(verdict: TraceVerdict, loadUnit: string): [string, string][] {
  const { followingError: error, errorWithLag, driftPerCycle, settling } = verdict;
  const dwells = settling.map(
    ({ at, ms }) => `${ms === null ? "never" : `${figure(ms, 3)} ms`} in the dwell from ${figure(at, 4)} deg`,
  );
  return [
    ["record", `${verdict.rows} rows over ${counted(verdict.cycles, "cycle")} at ${figure(verdict.speed)} rpm`],
    ["offset", `${fixed(verdict.offset, 1)} counts`],
    [
      "lag",
      `${fixed(verdict.lagMs)} ms, ${fixed(verdict.lagDeg, 3)} deg${errorWithLag ? "" : ", if the record begins at master 0"}`,
    ],
    [
      "following error",
      `${fixed(error.peak)} counts at ${fixed(error.at, 1)} deg (${figure(error.peakAtLoad, 2)} ${loadUnit} at the load), ${fixed(error.rms)} RMS; tolerance ${figure(verdict.tolerance, 4)}`,
    ],
    ...(errorWithLag ? [["with the lag", `${fixed(errorWithLag.peak)} counts`] as [string, string]] : []),
    [
      "drift",
      driftPerCycle === null ? "not measured; record two cycles or more" : `${fixed(driftPerCycle)} counts per cycle`,
    ],
    ...(dwells.length > 0 ? [["settling", dwells.join(", ")] as [string, string]] : []),
  ];
}

import { InputError } from "../../errors.js";
import { aboutAxis } from "../../machine/axes.js";
import type { Axis } from "../../machine/machine.js";
import { largest } from "../../math/lists.js";
import { type Bounded, demand } from "../limits.js";
import { hasLoad } from "../torque.js";
import { residualVibrations } from "../vibration.js";

export const GOALS = {
  "peak-acceleration": "acceleration",
  "peak-torque": "peak torque",
  "rms-torque": "RMS torque",
  vibration: "vibration",
} as const;

export type Goal = keyof typeof GOALS;

/** Anything that can be minimised: a goal, or what a limit bounds. */
export type Objective = Bounded | "vibration";

export function objectiveValue(axis: Axis, objective: Objective, speed: number): number {
  if (objective !== "vibration") return demand(axis, objective, speed);
  return largest(residualVibrations(axis, speed).map(({ amplitude }) => amplitude));
}

/** Refuses a goal that the machine file gives too little to compute. */
export function requireGoalInputs(axis: Axis, goal: Goal, speed: number): void {
  const refuse = (message: string): InputError => new InputError(aboutAxis(axis.name, message), axis.where);
  if (goal.endsWith("torque") && !(hasLoad(axis) && demand(axis, "peak torque", speed) > 0)) {
    throw refuse(`${goal} needs a \`load\`. Give its inertia, as in \`load: { inertia: { output: 60 kg } }\`.`);
  }
  if (goal !== "vibration") return;
  if (!axis.load?.resonance)
    throw refuse("vibration needs the load's natural frequency, as in `load: { resonance: 5 Hz, damping: 0.02 }`.");
  if (residualVibrations(axis, speed).length === 0)
    throw refuse("it has no dwell for a vibration to remain in. Choose another goal.");
}

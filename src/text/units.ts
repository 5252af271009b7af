// Quantities with units, read into SI and radians.
import { InputError } from "../errors.js";
import { DEGREE, TURN } from "../math/angle.js";
import { type Kind, listed, quoted, RPM } from "./format.js";
import { NUMBER, parseNumber } from "./numbers.js";

type Units = Readonly<Record<string, number>>;

const LENGTH: Units = { mm: 1e-3, cm: 1e-2, m: 1, um: 1e-6, in: 0.0254, inch: 0.0254, inches: 0.0254 };
const ANGLE: Units = { deg: DEGREE, degree: DEGREE, degrees: DEGREE, rad: 1, turn: TURN, turns: TURN, rev: TURN };

function per(units: Units, divisor: string, factor = 1): Units {
  return Object.fromEntries(Object.entries(units).map(([name, size]) => [`${name}/${divisor}`, size * factor]));
}

/** Units as `spelling` leaves them, and one as it is best typed. */
const DIMENSIONS = {
  length: { typed: "mm", units: LENGTH },
  angle: { typed: "deg", units: ANGLE },
  "linear speed": { typed: "mm/s", units: { ...per(LENGTH, "s"), ...per(LENGTH, "min", 1 / 60) } },
  "linear acceleration": { typed: "m/s^2", units: per(LENGTH, "s2") },
  "linear jerk": { typed: "m/s^3", units: per(LENGTH, "s3") },
  "angular speed": {
    typed: "rpm",
    units: { ...per(ANGLE, "s"), rpm: RPM, "rev/min": RPM, "r/min": RPM, "1/min": RPM },
  },
  "angular acceleration": { typed: "deg/s^2", units: per(ANGLE, "s2") },
  "angular jerk": { typed: "deg/s^3", units: per(ANGLE, "s3") },
  frequency: { typed: "Hz", units: { hz: 1 } },
  time: { typed: "s", units: { s: 1, ms: 1e-3, us: 1e-6 } },
  mass: { typed: "kg", units: { kg: 1, g: 1e-3, t: 1000 } },
  "moment of inertia": { typed: "kg*m^2", units: { kgm2: 1, kgcm2: 1e-4, kgmm2: 1e-6, gcm2: 1e-7 } },
  force: { typed: "N", units: { n: 1, kn: 1000, kgf: 9.80665 } },
  torque: { typed: "N*m", units: { nm: 1, knm: 1000, ncm: 1e-2, nmm: 1e-3 } },
  count: { typed: "counts", units: { count: 1, counts: 1, cts: 1, pulses: 1, steps: 1, inc: 1, puu: 1 } },
  percentage: { typed: "%", units: { "%": 0.01 } },
} as const satisfies Record<string, { typed: string; units: Units }>;

export type Dimension = keyof typeof DIMENSIONS;

export interface Quantity {
  readonly value: number;
  readonly dimension: Dimension;
}

/** The dimensions that go with a position of each kind. */
export const DIMENSION_OF = {
  length: {
    position: "length",
    velocity: "linear speed",
    acceleration: "linear acceleration",
    jerk: "linear jerk",
    inertia: "mass",
    effort: "force",
  },
  angle: {
    position: "angle",
    velocity: "angular speed",
    acceleration: "angular acceleration",
    jerk: "angular jerk",
    inertia: "moment of inertia",
    effort: "torque",
  },
} as const satisfies Record<Kind, Record<string, Dimension>>;

export type Measure = keyof (typeof DIMENSION_OF)[Kind];

/** Ukrainian and Russian abbreviations, and other spellings of one word. */
const WORDS: Readonly<Record<string, string>> = {
  мм: "mm",
  см: "cm",
  м: "m",
  мкм: "um",
  μm: "um",
  град: "deg",
  рад: "rad",
  об: "rev",
  хв: "min",
  мин: "min",
  с: "s",
  сек: "s",
  sec: "s",
  мс: "ms",
  μs: "us",
  гц: "hz",
  кг: "kg",
  кгс: "kgf",
  кгм: "kgm",
  н: "n",
  кн: "kn",
  нм: "nm",
  імп: "counts",
  имп: "counts",
};

function spelling(unit: string): string {
  return unit
    .replace(/[°º˚]/g, "deg")
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\p{L}+/gu, (word) => (Object.hasOwn(WORDS, word) ? WORDS[word] : word))
    .replace(/[\s^*·⋅.-]/g, "");
}

/** The size and dimension of a unit, if it is one. */
export function findUnit(unit: string): Quantity | undefined {
  const name = spelling(unit);
  for (const [dimension, { units }] of Object.entries(DIMENSIONS) as [Dimension, { units: Units }][]) {
    if (Object.hasOwn(units, name)) return { value: units[name], dimension };
  }
  return undefined;
}

export function typedUnit(dimension: Dimension): string {
  return DIMENSIONS[dimension].typed;
}

/** "a length (mm) or an angle (deg)" */
export function describeDimensions(dimensions: readonly Dimension[]): string {
  return listed(dimensions.map((name) => `${name.startsWith("a") ? "an" : "a"} ${name} (${typedUnit(name)})`));
}

export function parseUnit(unit: string, allowed: readonly Dimension[]): Quantity {
  const found = findUnit(unit);
  if (found && allowed.includes(found.dimension)) return found;
  const fault = found ? `is a unit of ${found.dimension}` : "is not a known unit";
  throw new InputError(`${quoted(unit)} ${fault}. This takes ${describeDimensions(allowed)}.`);
}

/** Cut to 15 digits, 150 mm and 0.15 m are the same double, and so give the same table. */
export function inUnit(figure: number, unit: Quantity): number {
  const value = figure * unit.value;
  return unit.dimension === "angle" ? value : Number(value.toPrecision(15));
}

const QUANTITY = new RegExp(`^(${NUMBER}) *(.*)$`, "i");

export function parseQuantity(text: string, allowed: readonly Dimension[]): Quantity {
  const [, figure, , , unitText] = QUANTITY.exec(text.trim()) ?? [];
  if (figure === undefined || /^[.,]/.test(unitText)) {
    throw new InputError(`${quoted(text)} is not ${describeDimensions(allowed)}. Write a number, then its unit.`);
  }
  if (unitText === "") {
    const examples = listed(allowed.map((dimension) => `"${figure} ${typedUnit(dimension)}"`));
    throw new InputError(`${figure} needs a unit. Write ${examples}.`);
  }
  const unit = parseUnit(unitText, allowed);
  return { value: inUnit(parseNumber(figure), unit), dimension: unit.dimension };
}

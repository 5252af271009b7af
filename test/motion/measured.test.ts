import { expect, test } from "vitest";
import { check, compile, parseMachine, sample } from "../../src/index.js";
import { seeded } from "../../tools/random.js";
import { axisText, cycloid, range, refusal, SCREW, worst } from "../support/machines.js";

function measured(
  shape: (deg: number) => number,
  seed: number,
  strays: Record<number, number> = {},
  keys = "noise: 0.01 mm",
  motion = "",
) {
  const random = seeded(seed);
  const rows = range(180).map((row) => {
    const deg = 2 * row + (row && 1.4 * (random.next() - 0.5));
    return `${deg.toFixed(2)},${(12.5 + shape(Number(deg.toFixed(2))) + 0.01 * random.normal() + (strays[row] ?? 0)).toFixed(4)}`;
  });
  const text = axisText(`motion: { ${motion}measured: { file: cam.csv, unit: mm, ${keys} } }`, SCREW);
  return parseMachine(text, { readBeside: (file) => ({ file, content: `angle,lift\n${rows.join("\n")}` }) });
}

const positionError = (machine: ReturnType<typeof measured>, shape: (deg: number) => number) =>
  worst(sample(machine, { points: 720 }).input.position.map((value, row) => value - shape(row / 2) + shape(0)));

test.for([
  [0, 120, 60],
  [20, 90, 40],
  [10, 150, 25],
  [300, 100, 80],
])(
  "a 40 mm cycloidal lift from %i deg over %i, dwelling %i, is recovered despite two strays",
  ([start, span, dwell]) => {
    const shifted = (deg: number) =>
      40 * (cycloid(((deg - start + 360) % 360) / span) - cycloid((((deg - start + 360) % 360) - span - dwell) / span));
    for (const seed of [1, 2, 3]) {
      const machine = measured(shifted, seed, { 31: 0.4, 150: -2 });
      const result = check(machine).axes.a;
      expect(positionError(machine, shifted)).toBeLessThan(0.03);
      expect(Math.abs(result.input.peakAcceleration / ((2 * Math.PI * 40) / (span / 180) ** 2) - 1)).toBeLessThan(0.1);
      expect(result.measured?.setAside.map(({ line }) => line)).toEqual([33, 152]);
      expect(result.measured?.rmsResidual).toBeCloseTo(0.01, 2);
      expect(result.accelerationSteps).toEqual([]);
      expect(result.dwells.map(({ from, to }) => to - from).sort((a, b) => a - b)).toEqual(
        [dwell, 360 - 2 * span - dwell].sort((a, b) => a - b).map((length) => expect.closeTo(length, -1.2)),
      );
      expect(sample(machine, { points: 720 }).input.velocity[(2 * (start + span) + dwell) % 720]).toBe(0);
      expect(compile(machine)[0].verdict.errorBound).toBeLessThanOrEqual(1);
    }
  },
);

test("an eccentric has no dwell, and its noise is estimated when it is not given", () => {
  const eccentric = (deg: number) => 20 * (1 - Math.cos((deg * Math.PI) / 180));
  const machine = measured(eccentric, 4, {}, "");
  expect(positionError(machine, eccentric)).toBeLessThan(0.03);
  expect(check(machine).axes.a).toMatchObject({
    dwells: [],
    measured: { noise: expect.closeTo(0.01, 2), setAside: [] },
  });
});

test.for([
  ["with a dwell", (deg: number) => 40 * cycloid(deg / 150)],
  ["without one", (deg: number) => deg / 9 + 2 * Math.sin((deg * Math.PI) / 180)],
] as const)("an indexing cam %s feeds exactly what is stated", ([, step]) => {
  const machine = measured(step, 5, {}, "noise: 0.01 mm, feed: 40 mm", "index: true, ");
  expect(positionError(machine, step)).toBeLessThan(0.03);
  expect(machine.axes[0].reference.feed).toEqual({ numerator: 4n * 131_072n, denominator: 1n });
  expect(refusal(() => measured(step, 5)).message).toMatch(/does not close.*index: true/);
  expect(refusal(() => measured(step, 5, {}, "", "index: true, ")).message).toMatch(/needs `feed`/);
});

test("noise that is stated too low is pointed out", () => {
  const { warnings } = measured((deg) => 5 * Math.sin((deg * Math.PI) / 180), 6, {}, "noise: 0.002 mm");
  expect(warnings.at(-1)?.message).toMatch(/scatter by .* more than `noise`/);
});

const lift = (deg: number) => 40 * (cycloid(deg / 120) - cycloid((deg - 180) / 120));

test.for<Record<number, number>>([
  { 20: 0.2, 21: 0.2 },
  { 75: 5, 76: 5 },
  { 115: 0.5, 117: 0.5 },
  { 40: 0.5, 41: 0.5, 42: 0.5 },
])("strays side by side, %o, go and their good neighbours stay", (strays) => {
  const machine = measured(lift, 7, strays);
  expect(positionError(machine, lift)).toBeLessThan(0.03);
  expect(check(machine).axes.a.measured?.setAside.map(({ line }) => line - 2)).toEqual(Object.keys(strays).map(Number));
});

function fromRows(
  heading: string,
  row: (deg: number) => (number | string)[],
  delimiter = ";",
  angles = range(72).map((step) => 5 * step),
) {
  const content = [heading, ...angles.map((deg) => row(deg).join(delimiter))].join("\n");
  return parseMachine(axisText("motion: { measured: { file: cam.csv } }", SCREW), {
    readBeside: (file) => ({ file, content }),
  });
}

test.for<[string, number, string?]>([
  ["Angle;Lift (0.01 mm)", 100],
  ["Angle;Lift [1/100 mm]", 100],
  ["Angle;Lift (µm) gauge 1", 1000],
  ["Angle (deg)   Lift (um)", 1000, "   "],
])("the heading %s gives the unit", ([heading, factor, delimiter]) => {
  expect(
    positionError(
      fromRows(heading, (deg) => [deg, Math.round(factor * lift(deg))], delimiter),
      lift,
    ),
  ).toBeLessThan(0.03);
});

test("row numbers and nominal values are never taken for the readings", () => {
  expect(
    positionError(
      fromRows("Pos.;Winkel;Messwert mm", (deg) => [deg / 5 + 1, deg, lift(deg).toFixed(2)]),
      lift,
    ),
  ).toBeLessThan(0.03);
  const both = () => fromRows("Angle;Nominal lift (mm);Actual (mm)", (deg) => [deg, lift(deg), 0.9 * lift(deg)]);
  expect(refusal(both).message).toMatch(/not clear which/);
});

test("a gauge that slipped, and a move with no readings, are pointed out", () => {
  expect(
    refusal(() =>
      fromRows(
        "Angle;Lift mm",
        (deg) => [deg, lift(deg) + deg / 45],
        ";",
        range(73).map((step) => 5 * step),
      ),
    ).message,
  ).toMatch(/does not close/);
  const angles = range(72)
    .map((step) => 5 * step)
    .filter((deg) => deg <= 30 || deg >= 90);
  expect(fromRows("Angle;Lift mm", (deg) => [deg, lift(deg).toFixed(2)], ";", angles).warnings.at(-1)?.message).toMatch(
    /60 deg after 30 deg/,
  );
});

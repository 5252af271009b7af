import { expect, test } from "vitest";
import { check, loadMachine, sample } from "../../src/index.js";
import { example } from "../support/cli.js";
import { axisMachine, GEARED, range, refusal, SCREW, worst } from "../support/machines.js";

const segments = (...list: string[]) =>
  axisMachine(`motion: { segments: [${list.map((entry) => `{ ${entry} }`)}] }`, SCREW);

test("a polynomial with poly345's coefficients is poly345, and so is a blend between dwells", () => {
  const positions = (law: string) =>
    sample(
      segments(`${law}, span: 90 deg, by: 9 mm`, "dwell: 90 deg", `${law}, span: 90 deg, by: -9 mm`, "dwell: 90 deg"),
      { points: 40 },
    ).input.position;
  for (const law of ["law: polynomial, coefficients: [0, 0, 0, 10, -15, 6]", "law: blend"]) {
    expect(
      worst(
        range(11).map(
          (step) => positions(law)[step] - 9 * (10 * (step / 10) ** 3 - 15 * (step / 10) ** 4 + 6 * (step / 10) ** 5),
        ),
      ),
    ).toBeLessThan(1e-12);
  }
});

test("a polynomial must run from 0 to 1", () => {
  expect(
    refusal(() => segments("law: polynomial, coefficients: [0, 0, 3, -1], span: 360 deg, by: 1 mm")).message,
  ).toMatch(/a\(1\) = 2/);
});

test("two blends that mirror each other meet in a reversal", () => {
  const machine = segments(
    "law: blend, span: 90 deg, by: 10 mm",
    "law: blend, span: 90 deg, by: -10 mm",
    "dwell: 180 deg",
  );
  const { velocity, acceleration } = sample(machine, { points: 4 }).input;
  expect(velocity[1]).toBeCloseTo(0, 9);
  // VDI 2143's rest-to-reversal quintic, (20 k^3 - 25 k^4 + 8 k^5) / 3, ends with c = -20/3; the move takes 0.5 s.
  expect(acceleration[1]).toBeCloseTo(((-20 / 3) * 10) / 0.25, 7);
  expect(machine.warnings).toEqual([]);
});

test("a blend meets a harmonic neighbour's acceleration", () => {
  const machine = segments("law: harmonic, span: 180 deg, by: 10 mm", "law: blend, span: 180 deg, by: -10 mm");
  expect(sample(machine, { points: 2 }).input.acceleration[1]).toBeCloseTo(-5 * Math.PI ** 2, 9);
  expect(machine.warnings).toEqual([]);
});

test("the flying shear runs at web speed for the cut, with no step anywhere", () => {
  const machine = loadMachine(example("flying-shear"));
  const { velocity } = sample(machine, { axis: "carriage", points: 360 }).input;
  expect(worst(velocity.subarray(45, 136).map((value) => value - 600))).toBeLessThan(1e-9);
  expect(check(machine)).toMatchObject({ ok: true, problems: [] });
});

test("a phase of whole turns moves an indexer by whole feeds", () => {
  const start = (phase: number) =>
    sample(
      axisMachine(
        `motion: { phase: ${phase} deg, start: 5 deg, index: true, segments: [{ law: linear, span: 360 deg, by: 90 deg }] }`,
        GEARED,
      ),
      { points: 1 },
    ).input.position[0];
  expect([0, 120, -120, 840].map(start)).toEqual([5, -25, 35, -205].map((value) => expect.closeTo(value, 10)));
});

test("many samples, which take a faster path, equal the closed form", () => {
  const { position, jerk } = sample(
    segments("law: cycloidal, span: 180 deg, by: 40 mm", "law: cycloidal, span: 180 deg, by: -40 mm"),
    { points: 36_000 },
  ).input;
  const turn = (row: number) => (2 * Math.PI * row) / 18_000;
  expect(
    worst(range(18_000).map((row) => position[row] - (40 * (turn(row) - Math.sin(turn(row)))) / (2 * Math.PI))),
  ).toBeLessThan(1e-11);
  expect(worst(range(18_001).map((row) => jerk[18_000 + row] + 160 * Math.PI ** 2 * Math.cos(turn(row))))).toBeLessThan(
    1e-9,
  );
});

// The published figures, through the commands that answer each paper's question.
import { describe, expect, test } from "vitest";
import { check, loadMachine, parseMachine, sample } from "../../src/index.js";
import { camwright, example } from "../support/cli.js";
import { exampleText, goldenRows, range } from "../support/machines.js";

async function answer(command: string, machine: string, ...flags: string[]) {
  const { stdout, stderr, status } = await camwright([command, example(machine), ...flags, "--json"]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const near = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));

describe("Hrytsenko's conveyor", () => {
  test("compare gives the peaks on both strands from 8 to 40 rpm", async () => {
    const { rows } = await answer("compare", "tdm-300");
    const peaks = (law: string, speed: number, strand: string) => {
      const { output } = rows.find((row) => row.law === law && row.speed === speed && row.strand === strand);
      return [output.peakVelocity, output.maxAcceleration, output.minAcceleration];
    };
    expect(peaks("cycloidal", 30, "driving")).toEqual(near([352.76, 1398.39, -1289.97], 2));
    expect(peaks("poly345", 30, "driving")).toEqual(near([330.78, 1293.64, -1208.43], 2));
    expect(peaks("harmonic", 30, "driving")).toEqual(near([277.22, 1116.23, -1116.23], 2));
    expect(peaks("cycloidal", 30, "return")).toEqual(near([352.76, 1289.97, -1398.39], 2));
    const [slow, fast] = [8, 40].map((speed) => peaks("cycloidal", speed, "driving"));
    expect([fast[0] / slow[0], fast[1] / slow[1]]).toEqual(near([5, 25], 9));
  });

  test("the chain moves 150 mm, and its speed ratio dips to 0.92068", () => {
    const { input, output } = sample(loadMachine(example("tdm-300")), { points: 36_000 });
    expect(output.position[36_000]).toBeCloseTo(150, 9);
    expect(
      Math.min(
        ...range(14_000).map((row) => output.velocity[row + 500] / ((150 * input.velocity[row + 500] * Math.PI) / 180)),
      ),
    ).toBeCloseTo(0.92068, 5);
  });
});

describe("Senkus's forgreifer", () => {
  test("the cyclogram, and the pairs that leave 80 deg", async () => {
    const result = await answer("cyclogram", "three-axis-line", "--dwell", "80");
    expect([result.gamma2, result.phi1, result.phi2, result.dwell, result.maxY]).toEqual(
      near([31.0805, 65.625, 53.2809, 122.1883, 4], 4),
    );
    expect(result.dwell).toBeCloseTo(360 - 70 * result.y, 9);
    const after345 = Object.fromEntries(
      result.pairs.filter(({ laws }) => laws[0] === "poly345").map(({ laws, dwell }) => [laws[1], dwell]),
    );
    expect([after345.harmonic, after345["half-parabola-2"]]).toEqual(near([94.84, 100.88], 2));
    // B2/C2 must reach 0.287: poly4567 has 0.291, and poly56789 0.263.
    expect(["poly4567", "poly56789"].map((law) => law in after345)).toEqual([true, false]);
    expect(1.875 ** 2 / 5.7735 / (result.maxY - 1.875)).toBeCloseTo(0.287, 3);
  });

  test("the arm meets the cylinder's surface speed, with equal peak accelerations and no stop at the far end", () => {
    const { velocity, acceleration } = sample(loadMachine(example("three-axis-line")), {
      axis: "forgreifer",
      points: 57_600,
    }).output;
    const row = (deg: number) => Math.round(160 * (20 + deg));
    expect(velocity[row(65.625)]).toBeCloseTo(200 * Math.PI, 6);
    expect(acceleration[row(65.625 + 53.2809)]).toBeCloseTo(-Math.max(...acceleration.subarray(0, row(65))), 2);
  });
});

describe("Cheterbukh's press", () => {
  const exact = parseMachine(exampleText("die-cutting-press").replace("speed: 29.17 rpm", "speed: 30/1.028 rpm"));
  const tenths = (axis: string, quantity: "velocity" | "acceleration") =>
    [...sample(exact, { axis, points: 20 }).output[quantity].subarray(1, 8)].map((value) => value / 1000);

  test("the plate's speeds are as printed, to a unit of the last digit", () => {
    const printed = {
      cycloidal: [0.0326, 0.111, 0.18, 0.193, 0.148, 0.0797, 0.0276],
      harmonic: [0.0806, 0.138, 0.16, 0.149, 0.116, 0.0745, 0.0373],
    };
    for (const [axis, speeds] of Object.entries(printed)) {
      for (const [at, speed] of tenths(axis, "velocity").entries())
        expect(Math.abs(speed - speeds[at])).toBeLessThan(speed > 0.1 ? 1e-3 : 1e-4);
    }
  });

  test("its accelerations turn negative, and both laws peak at 0.827 m/s^2", () => {
    const listed = [0.604, 0.821, 0.449, -0.197, -0.626, -0.631, -0.362];
    for (const [at, acceleration] of tenths("cycloidal", "acceleration").entries()) {
      const turn = (2 * Math.PI * (at + 1)) / 10;
      const [left, speed] = [
        0.256 * (1 - (turn - Math.sin(turn)) / (2 * Math.PI)),
        (0.256 * (1 - Math.cos(turn))) / 1.028,
      ];
      const height = Math.sqrt(0.45 ** 2 - left ** 2);
      expect(acceleration).toBeCloseTo(
        (left * 0.256 * 2 * Math.PI * Math.sin(turn)) / 1.028 ** 2 / height - (speed * 0.45) ** 2 / height ** 3,
        12,
      );
      expect(acceleration).toBeCloseTo(listed[at], 3);
    }
    expect(tenths("harmonic", "acceleration")).toEqual(near([0.702, 0.394, 0.042, -0.237, -0.386, -0.4, -0.31], 3));
    const { cycloidal, harmonic } = check(exact).axes;
    expect([cycloidal, harmonic].map(({ output }) => output.peakAcceleration / 1000)).toEqual(near([0.827, 0.827], 3));
    expect([cycloidal, harmonic].map(({ output }) => output.peakVelocity / 1000)).toEqual(near([0.1966, 0.1605], 4));
    expect(cycloidal.output.stroke).toBeCloseTo(79.91, 2);
    expect(80 - cycloidal.output.stroke).toBeCloseTo(0.09, 2);
  });

  test("the two slips in its roller table", () => {
    expect(sample(exact, { axis: "cycloidal", points: 20 }).input.position[4]).toBeCloseTo(78.45, 2);
    expect(sample(exact, { axis: "harmonic", points: 20 }).input.acceleration[9] / 1000).toBeCloseTo(-1.136, 2);
  });

  test("study sets roller, lever and plate side by side under each law", async () => {
    const { studies } = await answer("study", "die-cutting-press", "--axis", "cycloidal", "--laws", "С0,К");
    expect(studies.map(({ law }) => law)).toEqual(["cycloidal", "harmonic"]);
    const { input, lever, output } = studies[1].rows[5].members;
    expect(lever.position).toBeCloseTo((Math.acos(128 / 450) * 180) / Math.PI, 9);
    expect((lever.velocity * Math.PI) / 180).toBeCloseTo(input.velocity / Math.sqrt(450 ** 2 - 128 ** 2), 9);
    expect(output.velocity).toBeCloseTo(goldenRows("die-cutting-press", "harmonic")[15][6], 8);
  });

  test("old-cam gives the printed pressure angles at the paper's eleven points, and true peaks above them", async () => {
    const { axes } = await answer(
      "old-cam",
      "die-cutting-press",
      "--base-radius",
      "94mm",
      "--stroke-angle",
      "360deg",
      "--points",
      "20",
    );
    const sampled = ["cycloidal", "harmonic"].map((axis) =>
      Math.max(...axes[axis].rows.map(({ pressureAngle }) => pressureAngle)),
    );
    expect(sampled).toEqual(near([23.14, 19.43], 1));
    expect(axes.cycloidal.peakPressureAngle).toBeGreaterThan(sampled[0]);
  });
});

test("Kosinov's trimmer: the reversal, the strokes and the knife speeds", async () => {
  const [side, front] = (await answer("study", "three-knife-trimmer")).studies;
  expect([side.speedRatio.least, side.speedRatio.most]).toEqual(near([-0.088, 2.088], 4));
  expect(side.reversals).toEqual([
    { from: expect.closeTo(239.3, 1), to: expect.closeTo(301.4, 1), by: expect.closeTo(3.703, 3) },
  ]);
  expect([side, front].map(({ members }) => members.output.stroke)).toEqual(near([209.89, 180.76], 2));
  const fastest = Math.max(...goldenRows("three-knife-trimmer", "side-knives").map((row) => row[6]));
  expect(side.members.output.maxVelocity / fastest).toBeCloseTo(1.005, 2);
  const { offset, crank } = loadMachine(example("three-knife-trimmer")).axes[1].stages[0].dimensions;
  expect(Number(offset) / Number(crank)).toBeCloseTo(1.178, 3);
  const copied = side.transmissionAngles[1];
  expect(copied.least).toBeCloseTo((2 * Math.asin((280 - 115.56) / 2 / 214.7) * 180) / Math.PI, 6);
});

test("Poliudov's cam-coulisse: the correction in all three cases, and the cam that it replaces", async () => {
  const { studies } = await answer("study", "cam-coulisse", "--points", "60");
  const { axes } = await answer(
    "old-cam",
    "cam-coulisse",
    "--roller-arm",
    "60mm",
    "--roller-angle",
    "90deg",
    "--points",
    "36000",
  );
  const radians = Math.PI / 180;
  expect(studies).toHaveLength(3);
  for (const { axis, rows } of studies) {
    for (const [at, [master, x, , , , output]] of goldenRows("cam-coulisse", axis).entries()) {
      const lead = -rows[at].members.correction.position * radians;
      expect(x * radians).toBeCloseTo(lead + Math.asin(2 * Math.sin(lead)), 9);
      const [rocker, arm] = [output * radians + lead, output * radians + lead - (x - 90) * radians];
      const [before, here, after] = [-1, 0, 1].map(
        (step) => axes[axis].rows[Math.min(Math.max(100 * master + step, 0), 36_000)],
      );
      expect([here.x, here.y]).toEqual(
        near([100 * Math.cos(rocker) + 60 * Math.cos(arm), 100 * Math.sin(rocker) + 60 * Math.sin(arm)], 7),
      );
      const tangent = Math.atan2(after.y - before.y, after.x - before.x);
      expect(here.pressureAngle).toBeCloseTo(Math.acos(Math.abs(Math.cos(tangent - arm))) / radians, 1);
    }
  }
});

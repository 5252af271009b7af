import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readTrace, type TraceOptions } from "../../src/analysis/trace/read-trace.js";
import { analyseTrace } from "../../src/analysis/trace/verify-trace.js";
import { loadMachine } from "../../src/index.js";
import { seeded } from "../../tools/random.js";
import { camwright, example, scratchFolder } from "../support/cli.js";
import { axisMachine, cycloid, range, refusal, riseAndReturn, SCREW, tdmCounts } from "../support/machines.js";

const conveyor = loadMachine(example("tdm-300"));
const csv = (heading: string, row: (deg: number) => number[], cycles = 4) =>
  `${heading}\n${range(720 * cycles)
    .map((step) => row(step / 2))
    .join("\n")}`;
const run = (position: (deg: number) => number) => csv("master_deg,counts", (deg) => [deg, Math.round(position(deg))]);
const verdictOn = (text: string, machine = conveyor, options: TraceOptions & { tolerance?: number } = {}) =>
  analyseTrace(machine.axes[0], readTrace(text, machine, machine.axes[0], options), options.tolerance).verdict;

test("offset and lag are found and taken out", () => {
  const verdict = verdictOn(run((deg) => tdmCounts(deg - 1.44) + 5000));
  expect(verdict).toMatchObject({
    ok: true,
    offset: expect.closeTo(5000, 0),
    lagMs: expect.closeTo(8, 2),
    driftPerCycle: expect.closeTo(0, 1),
  });
  // The lag times the peak speed of 3495 counts per deg.
  expect(verdict.errorWithLag?.peak).toBeCloseTo(1.44 * 3495, -1);
});

test("a scope's export against time, from anywhere in the cycle and a little off speed, passes", () => {
  const random = seeded(1);
  const text = csv("Time [ms],Command position,Actual position,Torque", (deg) => [
    deg / 0.18 + 70,
    0,
    Math.round(tdmCounts(1.002 * deg + 217) + 3 * random.normal()),
    0.5,
  ]);
  expect(verdictOn(text, conveyor, { tolerance: 15 })).toMatchObject({
    ok: true,
    speed: expect.closeTo(30.06, 3),
    followingError: { rms: expect.closeTo(3, 0) },
    errorWithLag: null,
  });
});

test("a master that wraps, in deg or counts, and a position that wraps at 32 bits, are unwrapped", () => {
  expect(
    verdictOn(csv("Master (deg),Position", (deg) => [deg % 360, (Math.round(tdmCounts(deg)) + 2 ** 31 - 400_000) | 0]))
      .ok,
  ).toBe(true);
  expect(
    verdictOn(csv("master counts,pos", (deg) => [(8 * deg) % 10_240, Math.round(tdmCounts((8 * deg * 360) / 10_240))]))
      .ok,
  ).toBe(true);
  expect(verdictOn(csv("master_deg,position_deg", (deg) => [-deg, (tdmCounts(-deg) * 60) / 262_144])).ok).toBe(true);
});

test.for<[string, (deg: number) => number, RegExp]>([
  [
    "a wrong direction",
    (deg) => -tdmCounts(deg),
    /^wrong direction[^.]*\. Reverse it in the drive, or negate `servo.ratio`$/,
  ],
  ["a wrong gear ratio", (deg) => (tdmCounts(deg - 1) * 10) / 12, /^wrong gear ratio.*0\.8333 times.*were 10\./],
  ["a drift", (deg) => tdmCounts(deg) + (7 * deg) / 360, /drifts by 7(\.\d+)? counts per cycle/],
  [
    "a bump",
    (deg) => tdmCounts(deg) + 40 * Math.exp(-(((deg % 360) - 200) ** 2) / 4),
    /following error reaches (40|39\.\d+) counts at 200 deg/,
  ],
  ["a quarter cycle's delay", (deg) => tdmCounts(deg - 90), /90 deg behind its master/],
  ["a motor that stands", () => 17, /does not move/],
  ["another cam", (deg) => 1e5 * Math.sin((deg * Math.PI) / 60), /not this axis's cam/],
])("%s is named as such", ([, position, message]) => {
  const { ok, faults } = verdictOn(run(position));
  expect(faults[0]).toMatch(message);
  expect(ok).toBe(false);
});

test("a symmetric cam that runs backwards is not taken for one that is half a cycle late", () => {
  const lift = (deg: number) => 524_288 * (cycloid((deg % 360) / 120) - cycloid(((deg % 360) - 180) / 120));
  expect(
    verdictOn(
      run((deg) => -lift(deg)),
      axisMachine(riseAndReturn("40 mm"), SCREW),
    ).faults[0],
  ).toMatch(/^wrong direction/);
});

test("settling is the time that the ringing takes to come within the tolerance", () => {
  const ringing = (decay: number) => (deg: number) =>
    tdmCounts(deg) +
    (deg % 360 > 150 ? 100 * Math.exp(-((deg % 360) - 150) / decay) * Math.sin(2 * (deg % 360) - 300) : 0);
  const settling = (decay: number) => verdictOn(run(ringing(decay)), conveyor, { tolerance: 10 }).settling;
  expect(settling(9)).toEqual([{ at: expect.closeTo(150, 6), ms: expect.closeTo((9 * Math.log(10)) / 0.18, -1.4) }]);
  expect(settling(900)[0].ms).toBeNull();
});

test("columns and units are never guessed", () => {
  const text = csv("CH1,CH2", (deg) => [deg / 180, Math.round(tdmCounts(deg))]);
  expect(refusal(() => verdictOn(text)).message).toMatch(/not clear which.*--time 1:ms/);
  expect(refusal(() => verdictOn(text, conveyor, { time: "CH1" })).message).toMatch(/s or ms/);
  expect(verdictOn(text, conveyor, { time: "1:s" }).ok).toBe(true);
});

test("verify --trace reads a European export, and exits with 1 on a fault", async () => {
  const folder = scratchFolder();
  const text = run((deg) => tdmCounts(deg) + 30 * Math.sin(deg))
    .replaceAll(",", ";")
    .replaceAll(".", ",");
  writeFileSync(join(folder, "t.csv"), Buffer.from(`\ufeffScope 1\n\n${text}`, "utf16le"));
  const verify = (...flags: string[]) =>
    camwright(["verify", example("tdm-300"), "--trace", "t.csv", ...flags], folder);
  expect(await verify()).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/FAILED[\s\S]*following error +30\./),
  });
  expect(await verify("--tolerance", "0.05mm")).toMatchObject({ status: 0 });
});

test("a run at the wrong speed fails, and one that shows only a dwell is refused", () => {
  const slow = csv("Time [s],Position", (deg) => [deg / 180, Math.round(tdmCounts(0.95 * deg))], 2);
  expect(verdictOn(slow).faults[0]).toMatch(/runs at 28.5 rpm, not 30/);
  expect(refusal(() => verdictOn(csv("master_deg,counts", (deg) => [200 + deg / 4, 262_144], 1))).message).toMatch(
    /within a dwell/,
  );
});

test("the time beside the master gives the speed, and so the lag in ms", () => {
  const text = csv("Time [s],master_deg,counts", (deg) => [deg / 18, deg, Math.round(tdmCounts(deg - 0.18))]);
  expect(verdictOn(text)).toMatchObject({ speed: expect.closeTo(3, 6), lagMs: expect.closeTo(10, 1) });
});

test.for([2 ** 16, conveyor.axes[0].servo.counts])("a position that wraps at %i is unwrapped", (size) => {
  expect(verdictOn(run((deg) => Math.round(tdmCounts(deg)) % size)).ok).toBe(true);
});

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, decodeTable, loadMachine, setpoint } from "../../src/index.js";
import { camwright, example, root } from "../support/cli.js";
import { csvRows, goldenRows, range, worst } from "../support/machines.js";

const files = readdirSync(join(root, "test", "golden"));
const cases = files.map((file) => file.split("."));

test("there are eleven golden files", () => {
  expect(files).toHaveLength(11);
});

test.for(cases)("sample of %s %s matches to 1e-9 of each column's peak", async ([machine, axis]) => {
  const { stdout, status } = await camwright(["sample", example(machine), "--axis", axis, "--points", "60"]);
  expect(status).toBe(0);
  expect(stdout.split("\n")[0]).toBe(
    readFileSync(join(root, "test", "golden", `${machine}.${axis}.csv`), "utf8").split("\n")[0],
  );
  const [ours, golden] = [csvRows(stdout), goldenRows(machine, axis)];
  expect(ours).toHaveLength(61);
  for (const column of range(10)) {
    expect(worst(golden.map((row, at) => row[column] - ours[at][column]))).toBeLessThanOrEqual(
      1e-9 * worst(golden.map((row) => row[column])),
    );
  }
});

test.for(cases)("the table of %s %s plays the golden counts to within 1", ([machine, axis]) => {
  const [{ cam, verdict }] = compile(loadMachine(example(machine)), { axis });
  const error = worst(goldenRows(machine, axis).map((row, at) => setpoint(decodeTable(cam), 0, at / 60) - row[9]));
  expect(error).toBeLessThanOrEqual(verdict.errorBound);
  expect(verdict.errorBound).toBeLessThanOrEqual(1);
});

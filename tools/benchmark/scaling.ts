// Ten times the segments or readings should cost about ten times the time and memory.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { tabulate } from "../../src/math/lists.js";
import { seeded } from "../random.js";
import { root } from "../setup.mjs";
import { medians, type Result } from "./measure.js";

/** Ten, and room for a search's logarithm. */
const ABOUT_TEN = 13;

function machineWith(motion: string): string {
  return `format: 1\nspeed: 1 rpm\naxes:\n  cam:\n    servo: { lead: 10 mm, counts: 1000 }\n    motion:\n${motion}\n`;
}

function segmentsFile(scratch: string, count: number): string {
  const segments = tabulate(
    count,
    (index) => `        - { law: poly345, span: 360/${count} deg, by: ${index % 2 ? -1 : 1} mm }`,
  );
  const file = join(scratch, `segments-${count}.yaml`);
  writeFileSync(file, machineWith(`      segments:\n${segments.join("\n")}`));
  return file;
}

function readingsFile(scratch: string, count: number): string {
  const random = seeded(count);
  const rows = tabulate(
    count,
    (index) =>
      `${(360 * index) / count},${(40 * Math.max(Math.sin((2 * Math.PI * index) / count), 0) ** 4 + 0.01 * random.normal()).toFixed(4)}`,
  );
  writeFileSync(join(scratch, `readings-${count}.csv`), `angle,lift\n${rows.join("\n")}\n`);
  const file = join(scratch, `readings-${count}.yaml`);
  writeFileSync(file, machineWith(`      measured: { file: readings-${count}.csv, unit: mm, noise: 0.01 mm }`));
  return file;
}

/** Milliseconds, and megabytes of peak memory, to load, check and compile a file in a fresh process. */
function cost(file: string): number[] {
  const script = `
    import { check, compile, loadMachine } from ${JSON.stringify(pathToFileURL(join(root, "dist", "lib", "index.js")).href)};
    const [start, before] = [performance.now(), process.resourceUsage().maxRSS];
    const machine = loadMachine(${JSON.stringify(file)});
    check(machine);
    compile(machine);
    console.log(performance.now() - start, (process.resourceUsage().maxRSS - before) / 1024);`;
  return execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" })
    .split(" ")
    .map(Number);
}

export function scaling(scratch: string): Result[] {
  const cases = [
    ["segments", segmentsFile, 120],
    ["readings", readingsFile, 9000],
  ] as const;
  return cases.flatMap(([what, write, count]) => {
    const files = [10 * count, count].map((size) => write(scratch, size));
    return ["ms", "MB"].map((unit, part): Result => {
      const [large, small] = medians(3, ...files.map((file) => (): number => cost(file)[part]));
      const work = `${unit === "ms" ? "Time" : "Memory"} for ${10 * count} ${what}`;
      return {
        work,
        measured: `${large.toFixed(0)} ${unit}`,
        baseline: `${small.toFixed(0)} ${unit} for ${count}`,
        ratio: large / small,
        target: ABOUT_TEN,
      };
    });
  });
}

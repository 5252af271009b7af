// The main job on the example line: compile, flash into the simulator, read back, verify, and report.
import { join } from "node:path";
import { binary, buildIfNeeded, installIfNeeded, runNode } from "./setup.mjs";

installIfNeeded();
buildIfNeeded();

const machine = join("machines", "three-axis-line.yaml");
const steps = [
  ["Compile", "compile", machine, "--out", join("out", "tables")],
  [
    "Flash over Modbus TCP into the simulator",
    "flash",
    machine,
    "--to",
    "sim:",
    "--save",
    "--records",
    join("out", "records"),
  ],
  ["Report", "report", machine, "--out", join("out", "report.html")],
];
for (const [title, ...args] of steps) {
  console.log(`\n${title}\n> camwright ${args.join(" ")}`);
  runNode([binary, ...args]);
}

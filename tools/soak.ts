// npm run soak -- [flashes for each protocol] [seed]. It needs socat.
import { printTable } from "../src/cli/output.js";
import { SOAK_CASES, soak } from "./soak-run.js";

const [flashes = 1000, seed = 1] = process.argv.slice(2).map(Number);
const tallies = await Promise.all(SOAK_CASES.map((soakCase, index) => soak(soakCase, flashes, 100 * seed + 2 * index)));
printTable([
  [
    "drive",
    "link",
    "flashes",
    "faults",
    "succeeded",
    "failed",
    "false successes",
    "hangs",
    "lost backups",
    "reported damage",
  ],
  ...tallies.map((tally, index) => [
    SOAK_CASES[index].drive,
    SOAK_CASES[index].scheme,
    ...Object.values(tally).map(String),
  ]),
]);
if (tallies.some(({ falseSuccesses, hangs, lostBackups }) => falseSuccesses + hangs + lostBackups > 0))
  process.exitCode = 1;

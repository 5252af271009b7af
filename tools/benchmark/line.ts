// A flash, with its backup and read-back, on a pty whose relay passes bytes at 38,400 baud.
import { readFileSync } from "node:fs";
import { setTimeout as delay, setImmediate as nextTurn } from "node:timers/promises";
import { flash } from "../../src/commission/flash.js";
import { loadProfile } from "../../src/drives/profile.js";
import { packagePath } from "../../src/files/package-files.js";
import { byteMilliseconds, rtuSilence } from "../../src/link/url.js";
import { parseMachine } from "../../src/machine/parse.js";
import type { Behaviour } from "../relay.js";
import { type Scheme, startRig } from "../rig.js";
import type { Result } from "./measure.js";

const BAUD = 38_400;

const CASES: readonly (readonly [drive: string, scheme: Scheme, machine: string])[] = [
  ["reference", "modbus-rtu", "three-axis-line"],
  ["reference", "serial", "three-axis-line"],
  ["galil-dmc", "serial", "three-axis-line"],
  ["delta-asda-a2", "modbus-rtu", "tdm-300"],
  ["generic-modbus", "modbus-rtu", "tdm-300"],
];

async function until(time: number): Promise<void> {
  while (performance.now() < time)
    await (time - performance.now() > 2 ? delay(time - performance.now() - 2) : nextTurn());
}

export async function flashing(records: string): Promise<Result[]> {
  const results: Result[] = [];
  for (const [drive, scheme, name] of CASES) {
    const settings = { ...loadProfile(drive).defaults, baud: BAUD };
    const silence = scheme === "serial" ? 0 : Math.max(rtuSilence(settings), settings.silence);
    let needed = 0;
    const paced: Behaviour = ({ toDrive, toHost }) => {
      // The drive hears a request once the silence after it has passed. After a reply, that is the host's to keep.
      const pass =
        (deliver: (frame: Buffer) => void, pause: number) =>
        (frame: Buffer): void => {
          const sending = frame.length * byteMilliseconds(settings);
          needed += sending + silence;
          void until(performance.now() + sending + pause).then(() => deliver(frame));
        };
      return { request: pass(toDrive, silence), reply: pass(toHost, 0) };
    };
    const rig = await startRig(drive, scheme, paced, { countsPerTurn: 131_072 });
    try {
      const text = readFileSync(packagePath("machines", `${name}.yaml`), "utf8");
      // The drive holds another cam, so that there is a whole table to back up and to replace.
      await flash(parseMachine(text.replaceAll("cycloidal", "poly345").replaceAll("modified-sine", "gutman")), {
        drive,
        to: rig.directUrl,
        records,
      });
      const { frames, seconds } = await flash(parseMachine(text), { drive, to: `${rig.url}&baud=${BAUD}`, records });
      const work = `Flash ${name} to ${drive}, ${scheme === "serial" ? "serial" : "Modbus RTU"}`;
      results.push({
        work,
        measured: `${seconds.toFixed(2)} s, ${frames} frames`,
        baseline: `${(needed / 1000).toFixed(2)} s on the line`,
        ratio: (1000 * seconds) / needed,
        target: 1.15,
      });
    } finally {
      await rig.close();
    }
  }
  return results;
}

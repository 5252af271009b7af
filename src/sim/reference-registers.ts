// The `reference` drive's holding registers.
import {
  COMMAND,
  type Command,
  PROTOCOL_VERSION,
  REGISTER,
  SIGNATURE,
  STATES,
} from "../drives/protocols/camwright-map.js";
import { fromWords, toWords } from "../drives/register-map.js";
import { REFUSALS } from "../link/line-frames.js";
import { bytesOf, wordsOf } from "../link/modbus-frames.js";
import { tabulate } from "../math/lists.js";
import { PHASES_PER_CYCLE } from "../table/table.js";
import type { Exception, Registers } from "./device.js";
import type { ReferenceDrive } from "./reference-drive.js";

/** Registers 0 to 63 can all be read; those without a meaning are 0. */
const CONTROL_REGISTERS = 64;
const SPEED_UNITS_PER_RPM = 100;

export function referenceRegisters(drive: ReferenceDrive): Registers {
  const commandWords = [0, 0, 0];
  let result = 0;
  const pair = (value: number): number[] => toWords(value, 2, "high-first");

  function controlWords(): number[] {
    const words = tabulate(CONTROL_REGISTERS, () => 0);
    const put = (address: number, values: readonly number[]): unknown =>
      words.splice(address, values.length, ...values);
    const { state, master } = drive;
    const cycle = Math.floor(master);
    put(REGISTER.signature, [
      SIGNATURE,
      PROTOCOL_VERSION,
      drive.maxAxes,
      drive.capacity,
      STATES.indexOf(state),
      result,
      drive.active.length,
      Number(drive.saved),
      ...pair(drive.digest),
    ]);
    put(REGISTER.commandDigest, commandWords);
    put(REGISTER.phase, [
      ...pair(Math.floor((master - cycle) * PHASES_PER_CYCLE)),
      ...pair(cycle | 0),
      Math.min(Math.round(drive.speed * SPEED_UNITS_PER_RPM), 0xffff),
    ]);
    put(REGISTER.setpoints, drive.setpointsAt(master).flatMap(pair));
    return words;
  }

  const inside = (address: number, count: number, start: number, length: number): boolean =>
    address >= start && address + count <= start + length;
  const areaWords = Math.ceil(drive.capacity / 2);

  function writeCommand(address: number, words: readonly number[]): Exception | undefined {
    const offset = address - REGISTER.commandDigest;
    const code = words[REGISTER.command - address];
    const command = (Object.keys(COMMAND) as Command[]).find((name) => COMMAND[name] === code);
    if (code !== undefined && !command) return "value";
    for (const [index, word] of words.slice(0, commandWords.length - offset).entries())
      commandWords[offset + index] = word;
    if (!command) return undefined;
    const refusal = drive.perform(command, commandWords[2], commandWords[0] * 0x10000 + commandWords[1]);
    result = refusal ? REFUSALS[refusal] : 0;
    return refusal && "failure";
  }

  function writeMaster(address: number, words: readonly number[]): Exception | undefined {
    const all = controlWords();
    all.splice(address, words.length, ...words);
    const [phase, cycle] = fromWords(all.slice(REGISTER.phase, REGISTER.speed), 2, "high-first");
    if (address < REGISTER.speed && drive.moveMaster(cycle + (phase >>> 0) / PHASES_PER_CYCLE)) return "failure";
    drive.setSpeed(all[REGISTER.speed] / SPEED_UNITS_PER_RPM);
    return undefined;
  }

  return {
    read(address, count) {
      if (inside(address, count, 0, CONTROL_REGISTERS)) return controlWords().slice(address, address + count);
      const area = [REGISTER.staging, REGISTER.active].find((start) => inside(address, count, start, areaWords));
      if (area === undefined) return "address";
      const words = wordsOf(
        (area === REGISTER.staging ? drive.staging : drive.active).subarray(
          2 * (address - area),
          2 * (address - area + count),
        ),
      );
      return tabulate(count, (index) => words[index] ?? 0);
    },
    write(address, words) {
      if (inside(address, words.length, REGISTER.commandDigest, 4)) return writeCommand(address, words);
      if (inside(address, words.length, REGISTER.phase, 5)) return writeMaster(address, words);
      if (!inside(address, words.length, REGISTER.staging, areaWords)) return "address";
      const offset = 2 * (address - REGISTER.staging);
      return drive.stage(offset, bytesOf(words).slice(0, drive.capacity - offset)) && "address";
    },
  };
}

// The `reference` drive's line protocol.
import { type Command, PROTOCOL_VERSION } from "../drives/protocols/camwright-map.js";
import { LONGEST_LINE, lineSplitter, openLine, REFUSALS, sealLine } from "../link/line-frames.js";
import { PHASES_PER_CYCLE } from "../table/table.js";
import { hex } from "../text/format.js";
import type { Send, Session } from "./device.js";
import type { ReferenceDrive, Refusal } from "./reference-drive.js";

const BYTES_PER_LINE = 256;
const FASTEST_MILLI_RPM = 600_000;

type Answer = readonly (string | number)[] | Refusal;

const REASONS: Readonly<Record<Refusal, string>> = {
  syntax: "unknown command or bad argument",
  checksum: "bad checksum",
  range: "out of range",
  running: "running",
  table: "no valid tables",
  jump: "an axis would jump",
  speed: "step rate too high",
  stop: "stop input open",
};

const NUMBER = "(\\d{1,10})";

/** Each command's arguments, as a pattern, and what it does. */
function commandsOf(
  drive: ReferenceDrive,
): Record<string, readonly [pattern: string, act: (...words: string[]) => Answer]> {
  const plain = (command: Command): readonly [string, () => Answer] => ["", () => drive.perform(command) ?? []];
  const take = (command: Command): readonly [string, (length: string, digest: string) => Answer] => [
    `${NUMBER} ([0-9A-F]{1,8})`,
    (length, digest) => drive.perform(command, Number(length), Number.parseInt(digest, 16)) ?? [],
  ];
  return {
    INFO: ["", () => ["camwright", PROTOCOL_VERSION, "simulator", drive.maxAxes, drive.capacity, BYTES_PER_LINE]],
    STATE: ["", () => [drive.state, drive.active.length, hex(drive.digest, 8), Number(drive.saved)]],
    WRITE: [
      `${NUMBER} ((?:[0-9A-F]{2})+)`,
      (offset, data) =>
        data.length > 2 * BYTES_PER_LINE ? "range" : (drive.stage(Number(offset), [...Buffer.from(data, "hex")]) ?? []),
    ],
    READ: [
      `${NUMBER} ${NUMBER}`,
      (...words) => {
        const [offset, count] = words.map(Number);
        if (count < 1 || count > BYTES_PER_LINE || offset + count > drive.active.length) return "range";
        return [
          Buffer.from(drive.active.subarray(offset, offset + count))
            .toString("hex")
            .toUpperCase(),
        ];
      },
    ],
    COMMIT: take("commit"),
    SWITCH: take("switch"),
    CANCEL: plain("cancel"),
    SAVE: plain("save"),
    STOP: plain("stop"),
    PLAY: [
      NUMBER,
      (phase) => (Number(phase) < PHASES_PER_CYCLE ? drive.play(Number(phase) / PHASES_PER_CYCLE) : "syntax"),
    ],
    RUN: [
      `${NUMBER}(?: ${NUMBER})?`,
      (milliRpm, lastCycle) => {
        if (Number(milliRpm) < 1 || Number(milliRpm) > FASTEST_MILLI_RPM) return "range";
        drive.setSpeed(Number(milliRpm) / 1000, lastCycle ? Number(lastCycle) : undefined);
        return drive.perform("run") ?? [];
      },
    ],
    POS: [
      "",
      () => {
        const { state, master } = drive;
        return [
          state,
          "none",
          Math.floor(master),
          Math.floor((master - Math.floor(master)) * PHASES_PER_CYCLE),
          ...drive.setpointsAt(master),
        ];
      },
    ],
  };
}

export function referenceLine(drive: ReferenceDrive, send: Send): Session {
  const split = lineSplitter();
  const commands = commandsOf(drive);

  function answer(words: readonly string[]): Answer {
    const [name = "", ...rest] = words.map((word) => word.toUpperCase());
    if (!Object.hasOwn(commands, name)) return "syntax";
    const [pattern, act] = commands[name];
    const match = new RegExp(`^${pattern}$`).exec(rest.join(" "));
    return match ? act(...match.slice(1)) : "syntax";
  }

  return (chunk: Buffer): void => {
    for (const text of split(chunk).filter((line) => line.trim() !== "")) {
      const line = text.length > LONGEST_LINE ? undefined : openLine(text);
      const result = line ? answer(line.words) : "checksum";
      const words = typeof result === "string" ? ["ERR", REFUSALS[result], REASONS[result]] : ["OK", ...result];
      send(Buffer.from(`${sealLine([...(line?.tag ? [line.tag] : []), ...words].join(" "))}\r\n`, "latin1"));
    }
  };
}

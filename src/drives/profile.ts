// A drive is data plus a protocol. This reads the data.
import { existsSync, readdirSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../errors.js";
import { readBytes } from "../files/disk.js";
import { pathBeside } from "../files/load.js";
import { packagePath } from "../files/package-files.js";
import { DEFAULT_SETTINGS, type Framing, type LinkSettings } from "../link/url.js";
import type { DriveEntry } from "../machine/machine.js";
import type { TableTarget } from "../table/table.js";
import { decodeText } from "../text/decode.js";
import { validate } from "../text/fields.js";
import { printable, quoted } from "../text/format.js";
import { LIMITS } from "../text/limits.js";
import { suggestion } from "../text/suggest.js";
import { readYamlTree } from "../text/yaml-tree.js";
import { type FieldsOf, type ProfileFields, profileSchema } from "./profile-schema.js";
import { type RegisterMap, readRegisterMap } from "./register-map.js";

type Details =
  FieldsOf<"camwright" | "galil" | "delta-a2"> | (FieldsOf<"modbus-block"> & { readonly registers: RegisterMap });

export type Profile<Protocol extends Details["protocol"] = Details["protocol"]> = Extract<
  Details,
  { protocol: Protocol }
> & {
  /** What `--drive` takes to get it again. */
  readonly source: string;
  readonly defaults: LinkSettings;
};

export const DEFAULT_PROFILE = "reference";

function linkDefaults({ link = {} }: ProfileFields): LinkSettings {
  const { "stop-bits": stopBits, timeout, silence, ...plain } = link;
  const converted = {
    ...plain,
    stopBits,
    timeout: timeout && 1000 * timeout.value,
    silence: silence && 1000 * silence.value,
  };
  return {
    ...DEFAULT_SETTINGS,
    ...Object.fromEntries(Object.entries(converted).filter(([, value]) => value !== undefined)),
  };
}

export function parseProfile(content: Uint8Array | string, file: string, source = file): Profile {
  const tree = readYamlTree(decodeText(content, file), file, { variantKey: "protocol" });
  const fields = validate(profileSchema, tree);
  const details: Details =
    fields.protocol === "modbus-block" ? { ...fields, registers: readRegisterMap(fields, tree) } : fields;
  return {
    ...details,
    name: printable(fields.name),
    assumptions: fields.assumptions?.map(printable),
    source,
    defaults: linkDefaults(fields),
  };
}

function shippedProfiles(): string[] {
  return readdirSync(packagePath("hw-profiles")).map((file) => file.replace(/\.yaml$/, ""));
}

/** A shipped profile by its name, or a file. `machineFile` is what a relative path starts from, if it gave the name. */
export function loadProfile(nameOrFile: string, machineFile?: string): Profile {
  const name = nameOrFile.toLowerCase();
  const shipped = shippedProfiles().includes(name);
  const file = shipped
    ? packagePath("hw-profiles", `${name}.yaml`)
    : machineFile
      ? pathBeside(machineFile, nameOrFile)
      : nameOrFile;
  if (!shipped && !/[./\\]/.test(nameOrFile) && !existsSync(file)) {
    throw new InputError(
      `unknown drive profile ${quoted(nameOrFile)}. ${suggestion(name, shippedProfiles())} A profile of your own is given by its path.`,
      machineFile ? { file: machineFile } : undefined,
    );
  }
  return parseProfile(readBytes(file, LIMITS.yamlMebibytes), file, shipped ? name : resolve(file));
}

export function isBench(profile: Profile): boolean {
  return profile.protocol === "camwright" && profile.bench !== undefined;
}

/** The links that a drive speaks; a simulator uses the first. */
export function framingsOf(profile: Profile): Framing[] {
  if (profile.protocol === "galil" || isBench(profile)) return ["line"];
  return profile.protocol === "camwright" ? ["modbus-tcp", "modbus-rtu", "line"] : ["modbus-tcp", "modbus-rtu"];
}

/** Whether several axes can share one drive. */
export function holdsSeveralAxes({ protocol }: Profile): boolean {
  return protocol === "camwright" || protocol === "galil";
}

export function targetOf(profile: Profile, { first }: DriveEntry = {}): TableTarget {
  const grid = { kind: "grid", valueBits: 32, needsMasterCounts: true, sharedGrid: false } as const;
  switch (profile.protocol) {
    case "camwright":
      return { kind: "polynomial", maxBytes: profile.table.bytes, maxAxes: profile.table.axes };
    case "galil": {
      const { intervals, "counts-per-interval": maxCountsPerInterval } = profile.table;
      return {
        ...grid,
        interpolation: "linear",
        minIntervals: 1,
        maxIntervals: intervals,
        maxCountsPerInterval,
        sharedGrid: true,
      };
    }
    case "delta-a2": {
      const { table } = profile;
      const room = table.array - (first ?? table.first) - 1;
      if (room < table["min-intervals"])
        throw new InputError(
          `from index ${first ?? table.first} on, the drive's array of ${table.array} has no room for a table. Lower \`first\`.`,
        );
      return {
        ...grid,
        interpolation: "cubic",
        minIntervals: table["min-intervals"],
        maxIntervals: Math.min(table.intervals, room),
      };
    }
    case "modbus-block": {
      const { interpolation, intervals, "min-intervals": minIntervals = intervals, bits } = profile.table;
      const needsMasterCounts = profile.registers.settings.some(({ holds }) => holds === "master-counts");
      return {
        ...grid,
        interpolation,
        minIntervals,
        maxIntervals: intervals,
        valueBits: bits === "16" ? 16 : 32,
        needsMasterCounts,
      };
    }
  }
}

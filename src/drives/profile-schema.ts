// The keys of a drive profile. docs/profiles.md explains them, and schemas/ is generated from this.
import * as z from "zod/mini";
import { PARITIES, SETTING_RANGES } from "../link/url.js";
import {
  described,
  flag,
  formatVersion,
  integerIn,
  keys,
  listOf,
  oneOf,
  optional,
  quantityOf,
  text,
  variantError,
} from "../text/fields.js";

const PROFILE_FORMAT = 1;

const common = {
  format: described(formatVersion(PROFILE_FORMAT), "Version of the file format"),
  name: described(text(), "A short name"),
  evidence: optional(listOf(text(), 0, 50), "Where the facts come from, and what was run"),
  assumptions: optional(listOf(text(), 0, 50), "What no source confirmed; `flash` prints these"),
  link: optional(
    keys({
      baud: z.optional(integerIn(...SETTING_RANGES.baud)),
      parity: z.optional(oneOf(...PARITIES)),
      "stop-bits": z.optional(integerIn(1, 2)),
      rtscts: optional(flag(), "Hardware handshake"),
      unit: optional(integerIn(...SETTING_RANGES.unit), "Modbus station"),
      timeout: optional(quantityOf("positive", "time"), "Silence after which a request has failed"),
      retries: z.optional(integerIn(...SETTING_RANGES.retries)),
      block: optional(integerIn(...SETTING_RANGES.block), "Most registers in one request"),
      silence: optional(quantityOf("not negative", "time"), "Pause that the device needs between frames"),
    }),
    "Defaults that a URL can override",
  ),
};

const camwright = keys({
  ...common,
  protocol: z.literal("camwright"),
  table: keys({ bytes: described(integerIn(64, 32_768), "For all axes together"), axes: integerIn(1, 8) }),
  bench: optional(
    keys({ "max-step-rate": described(integerIn(1, 10_000_000), "Steps per second") }),
    "Marks camwright's bench controller",
  ),
});

const galil = keys({
  ...common,
  protocol: z.literal("galil"),
  table: keys({
    intervals: described(integerIn(1, 1024), "At most"),
    "counts-per-interval": described(integerIn(1, 2 ** 31), "At most"),
  }),
});

const delta = keys({
  ...common,
  protocol: z.literal("delta-a2"),
  table: keys({
    array: described(integerIn(8, 65_535), "Size of the data array"),
    first: described(integerIn(0, 65_535), "The table's first index in it"),
    "min-intervals": integerIn(1, 65_535),
    intervals: described(integerIn(1, 4096), "At most"),
  }),
});

const register = {
  address: described(integerIn(0, 465_536), "In the notation that `addressing` names"),
  bits: optional(oneOf("16", "32"), "16 by default"),
};
const write = { ...register, value: integerIn(-(2 ** 31), 2 ** 32 - 1) };

const block = keys({
  ...common,
  protocol: z.literal("modbus-block"),
  addressing: described(oneOf("wire", "modicon"), "wire counts from 0; modicon from 40001 or 400001"),
  "word-order": described(oneOf("high-first", "low-first"), "Of 32-bit values"),
  table: keys({
    address: register.address,
    bits: described(oneOf("16", "32"), "Width of a point"),
    interpolation: described(oneOf("linear", "cubic"), "How the drive joins the points"),
    intervals: described(integerIn(2, 16_384), "Length of the table, or its most with min-intervals"),
    "min-intervals": optional(integerIn(2, 16_384), "For a table of variable length"),
    "end-point": described(flag(), "Whether the point at 360 deg is stored"),
  }),
  state: optional(
    keys({ address: register.address, mask: integerIn(1, 0xffff), stopped: integerIn(0, 0xffff) }),
    "The cam is stopped when register AND mask equals `stopped`",
  ),
  scaling: optional(keys(register), "Holds the counts per motor turn, which must agree with the machine file"),
  before: optional(listOf(keys(write), 0, 50), "Written before the table"),
  settings: optional(
    listOf(keys({ ...register, holds: oneOf("intervals", "points", "master-counts", "cycles", "feed") }), 0, 50),
    "Written with the table, and read back",
  ),
  after: optional(
    listOf(keys({ ...write, stays: optional(flag(), "The register keeps the value, so it is read back") }), 0, 50),
    "Written once the table has been read back",
  ),
  save: optional(listOf(keys(write), 0, 50), "Written only with --save"),
});

const variants = [camwright, galil, delta, block] as const;

export const profileSchema = z.discriminatedUnion(
  "protocol",
  variants,
  variantError(
    "protocol",
    variants.map(({ shape }) => shape.protocol.def.values[0]),
  ),
);

export type ProfileFields = z.infer<typeof profileSchema>;
export type FieldsOf<Protocol extends ProfileFields["protocol"]> = Extract<ProfileFields, { protocol: Protocol }>;

import { InputError } from "../errors.js";
import { quoted } from "../text/format.js";
import { suggestion } from "../text/suggest.js";
import { cHeader } from "./c-header.js";
import { codesys } from "./codesys.js";
import { csv } from "./csv.js";
import type { ExportFormat } from "./format.js";
import { galil } from "./galil.js";
import { kinetix } from "./kinetix.js";
import { kollmorgen } from "./kollmorgen.js";
import { lenze } from "./lenze.js";
import { rockwell } from "./rockwell.js";
import { siemens } from "./siemens.js";
import { twincat } from "./twincat.js";

export const FORMATS: readonly ExportFormat[] = [
  csv,
  cHeader,
  codesys,
  twincat,
  rockwell,
  siemens,
  kinetix,
  lenze,
  kollmorgen,
  galil,
];

export function findFormat(name: string): ExportFormat {
  const format = FORMATS.find((candidate) => candidate.name === name.toLowerCase());
  if (format) return format;
  throw new InputError(
    `unknown format ${quoted(name)}. ${suggestion(
      name,
      FORMATS.map((known) => known.name),
    )}`,
  );
}

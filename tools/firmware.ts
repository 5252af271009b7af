// Building for the ATmega328P.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../src/files/package-files.js";

export const RUNTIME = packagePath("firmware", "runtime");
export const WARNINGS = ["-Wall", "-Wextra", "-Werror"];
export const AVR = ["-mmcu=atmega328p", "-DF_CPU=16000000UL", "-O2", "-mstrict-X"];

/** The .hex of some C files together with the runtime. */
export function buildForAvr(sources: readonly string[]): string {
  const folder = mkdtempSync(join(tmpdir(), "camwright-avr-"));
  try {
    const [elf, hex] = ["elf", "hex"].map((extension) => join(folder, `firmware.${extension}`));
    const flags = [...AVR, ...WARNINGS, "-std=gnu99", "-fshort-enums", `-I${RUNTIME}`];
    execFileSync("avr-gcc", [...flags, ...sources, join(RUNTIME, "cam.c"), "-o", elf]);
    execFileSync("avr-objcopy", ["-O", "ihex", "-R", ".eeprom", elf, hex]);
    return readFileSync(hex, "latin1").replaceAll("\r\n", "\n");
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function buildBenchFirmware(): string {
  const folder = packagePath("firmware", "bench-uno");
  const sources = readdirSync(folder).filter((name) => name.endsWith(".c"));
  return buildForAvr(sources.sort().map((name) => join(folder, name)));
}

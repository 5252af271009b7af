// The bytes of a polynomial table as a C array, for the runtime in firmware/.
import { InputError } from "../errors.js";
import { chunks } from "../math/lists.js";
import { compileAxes } from "../table/compile.js";
import { hex } from "../text/format.js";
import { commentText, type ExportFormat, identifier, lines } from "./format.js";

const BYTES_PER_LINE = 16;

export const cHeader: ExportFormat = {
  name: "c",
  build({ machine, axes, intervals, targetOf }) {
    if (intervals)
      throw new InputError(
        "the c format places its own knots, so it takes no --points. Set the axis's `tolerance` instead.",
      );
    const [{ axis, cam, points, verdict, warnings }] = compileAxes(machine, axes, targetOf("reference"));
    const name = `${identifier(axis)}_table`;
    const bytes = [...cam].map((byte) => `0x${hex(byte, 2)},`);
    const text = lines(
      `/* ${commentText(machine.name)}, axis ${commentText(axis)}. Written by camwright. */`,
      `#ifndef ${name.toUpperCase()}_H`,
      `#define ${name.toUpperCase()}_H`,
      "",
      "#include <stdint.h>",
      "",
      `/* cam_open(&player, ${name}, sizeof ${name}) */`,
      `static const uint8_t ${name}[${cam.length}] = {`,
      chunks(bytes, BYTES_PER_LINE).map((line) => `  ${line.join(" ")}`),
      "};",
      "",
      "#endif",
    );
    return { text, points, errorBound: verdict.errorBound, interpolation: "polynomial", warnings };
  },
};

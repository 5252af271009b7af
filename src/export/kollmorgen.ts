import { type ExportFormat, lines, real } from "./format.js";
import { pointFormat } from "./points.js";

export const kollmorgen: ExportFormat = pointFormat({
  name: "kollmorgen",
  interpolation: "cubic spline",
  maxPoints: 1801,
  values: "samples",
  write: ({ points }) =>
    lines(
      "CYCLIC;YES;",
      "TABLE_BEGIN;;",
      points.map(({ x, value }) => `${real(x, 12)};${real(value)};SPLINE`),
      "TABLE_END;;",
    ),
});

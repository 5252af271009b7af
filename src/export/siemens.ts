// S7-1500T: a data block of points, to be copied into a cam technology object.
import { type ExportFormat, lines, real } from "./format.js";
import { pointFormat } from "./points.js";

export const siemens: ExportFormat = pointFormat({
  name: "siemens",
  interpolation: "cubic spline",
  maxPoints: 1000,
  values: "samples",
  write: ({ points, name, title }) =>
    lines(
      `// ${title}`,
      `DATA_BLOCK "${name}"`,
      "VAR",
      `  Point : ARRAY[1..${points.length}] OF TO_Cam_Struct_PointData;`,
      "END_VAR",
      "BEGIN",
      points.map(
        ({ x, value }, index) => `  Point[${index + 1}].x := ${real(x, 12)}; Point[${index + 1}].y := ${real(value)};`,
      ),
      "END_DATA_BLOCK",
    ),
});

import { type ExportFormat, lines, real } from "./format.js";
import { pointFormat } from "./points.js";

export const lenze: ExportFormat = pointFormat({
  name: "lenze",
  interpolation: "linear",
  maxPoints: 36_001,
  values: "fitted",
  write: ({ points, title }) =>
    lines(
      `// ${title}`,
      points.map(({ x, value }) => `${real(x)} ${real(value)}`),
    ),
});

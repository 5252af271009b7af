import { figure } from "../text/format.js";
import { type ExportFormat, lines } from "./format.js";
import { pointFormat } from "./points.js";

export const csv: ExportFormat = pointFormat({
  name: "csv",
  interpolation: "linear",
  maxPoints: 100_001,
  values: "whole samples",
  write: ({ points }) =>
    lines(
      "master_deg,counts",
      points.map(({ x, value }) => `${figure(x, 12)},${figure(value, 15)}`),
    ),
});

// Kinetix 5100: follower positions on an even grid, and nothing else.
import { type ExportFormat, lines } from "./format.js";
import { pointFormat } from "./points.js";

export const kinetix: ExportFormat = pointFormat({
  name: "kinetix",
  interpolation: "cubic spline",
  maxPoints: 721,
  values: "whole samples",
  needsWholeFeed: true,
  write: ({ points }) => lines(points.map(({ value }) => `${value}`)),
});

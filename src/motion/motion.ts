import type { Curve } from "../math/curve.js";
import type { Stage } from "../mechanisms/stage.js";
import type { Forgreifer } from "./forgreifer.js";
import type { MeasuredFit } from "./measured/fit.js";
import type { Segment } from "./segments.js";

/** m(x), with m(0) = 0, and the description that it was made from. */
export type Motion = { readonly curve: Curve } & (
  | { readonly source: "segments"; readonly segments: readonly Segment[] }
  | { readonly source: "forgreifer"; readonly forgreifer: Forgreifer }
  | { readonly source: "linkage"; readonly stages: readonly Stage[] }
  | { readonly source: "measured"; readonly fit: MeasuredFit }
);

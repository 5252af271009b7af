// CODESYS SoftMotion: an XYVA table, whose points the controller joins by quintics.
import { type ExportFormat, lines, real } from "./format.js";
import { commaSeparated, pointFormat } from "./points.js";

const XYVA = 3;

export const codesys: ExportFormat = pointFormat({
  name: "codesys",
  interpolation: "quintic",
  maxPoints: 32_767,
  values: "samples",
  write: ({ points, name, title }) =>
    lines(
      `// ${title}`,
      "VAR_GLOBAL",
      `  ${name}_points : ARRAY[0..${points.length - 1}] OF SMC_CAMXYVA := [`,
      commaSeparated(
        points.map(
          ({ x, value, d1, d2 }) =>
            `    (dX := ${real(x, 12)}, dY := ${real(value)}, dV := ${real(d1)}, dA := ${real(d2)})`,
        ),
      ),
      "  ];",
      `  ${name} : MC_CAM_REF := (byType := ${XYVA}, xStart := 0.0, xEnd := 360.0, nElements := ${points.length}, pce := ADR(${name}_points));`,
      "END_VAR",
    ),
});

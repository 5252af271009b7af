// The readings of an old cam, from the CSV file that a machine file names.
import { InputError } from "../errors.js";
import { DEGREE, modulo, TURN } from "../math/angle.js";
import { highest, largest, smallest } from "../math/lists.js";
import { fitMeasured, type MeasuredFit } from "../motion/measured/fit.js";
import type { Reading } from "../motion/measured/samples.js";
import type { Motion } from "../motion/motion.js";
import { type CsvColumn, type CsvTable, columnNamed, listColumns, readCsv } from "../text/csv.js";
import { decodeText } from "../text/decode.js";
import { counted, degrees, quantity, quoted } from "../text/format.js";
import { LIMITS } from "../text/limits.js";
import { inUnit, type Quantity } from "../text/units.js";
import type { MeasuredFields } from "./schema.js";
import type { Member, Scope } from "./scope.js";

const FEWEST_READINGS = 12;
const WIDEST_GAP = 90 * DEGREE;
const IN_DEGREES: Quantity = { value: DEGREE, dimension: "angle" };
const ANGLE_WORD = /^(master|angle|deg|phi|theta|winkel|кут|угол|град|φ|θ)/;
const POSITION_WORD =
  /^(pos|lift|reading|follower|stroke|travel|displacement|height|gauge|hub|підйом|подъ[её]м|перемі|переме|хід|ход)/;

function pickColumns(table: CsvTable, names: readonly string[] | undefined, file: string): CsvColumn[] {
  if (names) return names.map((name) => columnNamed(table, name, file));
  const numeric = table.columns.filter((column) => column.numeric);
  const headed = (word: RegExp, others: readonly CsvColumn[]): CsvColumn[] =>
    others.filter(({ words }) => words.some((candidate) => word.test(candidate)));
  const unheaded = numeric.every(({ heading }) => heading === "");
  const angle = headed(ANGLE_WORD, numeric)[0] ?? (numeric.length === 2 || unheaded ? numeric[0] : undefined);
  const rest = numeric.filter((column) => column !== angle);
  const lengths = rest.filter(({ unit }) => unit?.dimension === "length");
  const positions = [rest, headed(POSITION_WORD, rest), lengths].find((candidates) => candidates.length === 1);
  if (angle && positions) return [angle, positions[0]];
  throw new InputError(
    `it is not clear which of ${listColumns(numeric)} hold the master angle and the position. Name them under ` +
      "`measured`, as in `columns: [1, 2]`.",
    { file },
  );
}

function positionUnit({ unit }: MeasuredFields, column: CsvColumn, scope: Scope, member: Member): Quantity {
  if (unit && column.unit && (unit.value !== column.unit.value || unit.dimension !== column.unit.dimension)) {
    throw scope
      .under("unit")
      .refuse(`\`unit\` disagrees with the file's heading ${quoted(column.heading)}. Correct one of them.`);
  }
  const chosen = unit ?? column.unit;
  if (!chosen) throw scope.refuse("`unit` is missing: the file's heading does not give the unit of its positions.");
  scope.measure("unit", chosen, "position", member);
  return chosen;
}

/** The travel per cycle: as given or, failing that, between two readings a turn apart. */
function readFeed(
  fields: MeasuredFields,
  index: boolean,
  raw: readonly Reading[],
  scope: Scope,
  member: Member,
): number {
  const given = scope.measure("feed", fields.feed, "position", member);
  if (given !== undefined || !index) return given ?? 0;
  const [first, last] = [highest(raw, ({ angle }) => -angle), highest(raw, ({ angle }) => angle)];
  if (Math.abs(last.angle - first.angle - TURN) > 1e-9) {
    throw scope.refuse("an indexing cam needs `feed`, its exact travel per cycle.");
  }
  const feed = Number((last.position - first.position).toPrecision(12));
  const taken = quantity(feed, member.kind, 0, 8);
  scope.warn(
    `the feed, ${taken}, is taken from two readings, and their error adds up every cycle. Give it as \`feed\`.`,
    scope.where,
  );
  return feed;
}

/** In order of angle within one cycle. A row that only repeats another, as one at 360 deg may, counts once. */
function oneCycle(raw: readonly Reading[], feed: number): Reading[] {
  const wrapped = raw.map(({ angle, position, line }) => {
    const turns = Math.floor(angle / TURN + 1e-12);
    return { angle: Math.max(angle - turns * TURN, 0), position: position - turns * feed, line };
  });
  wrapped.sort((a, b) => a.angle - b.angle || a.position - b.position);
  const differs = (a: Reading, b: Reading): boolean => a.angle - b.angle + Math.abs(a.position - b.position) > 1e-12;
  return wrapped.filter((reading, index) => index === 0 || differs(reading, wrapped[index - 1]));
}

function requireCoverage(readings: readonly Reading[], file: string): void {
  if (readings.length < FEWEST_READINGS) {
    throw new InputError(
      `it has ${counted(readings.length, "reading")}, and a cam takes ${FEWEST_READINGS} or more. Measure every 2 to 5 deg.`,
      { file },
    );
  }
  const gaps = readings.map(({ angle, line }, index) => {
    const next = readings[index + 1]?.angle ?? readings[0].angle + TURN;
    return { from: angle, width: next - angle, line };
  });
  const { from, width, line } = highest(gaps, (gap) => gap.width);
  if (width <= WIDEST_GAP) return;
  throw new InputError(
    `there is no reading from ${degrees(from)} to ${degrees(modulo(from + width, TURN) || TURN)}. Measure the whole turn, ` +
      "dwells too, and give the angles in deg.",
    { file, line },
  );
}

/** Readings that end far from where they began would be bridged by a violent move that no cam makes. */
function requireClosure(readings: readonly Reading[], feed: number, scope: Scope, member: Member): void {
  const [first, last] = [readings.slice(0, 3), readings.slice(-3)];
  const positions = readings.map(({ position }) => position);
  const step = smallest(first.flatMap((a) => last.map((b) => Math.abs(a.position + feed - b.position))));
  const across = first[0].angle + TURN - last[2].angle;
  if (step < (largest(positions) - smallest(positions)) * Math.max(0.25, across / (15 * DEGREE))) return;
  throw scope.refuse(
    `the cam does not close: its readings jump by ${quantity(step, member.kind)} from the end of the cycle to its start. ` +
      "For an indexing cam, give `index: true` and its `feed`.",
  );
}

function warnOfDoubts(fit: MeasuredFit, file: string, scope: Scope, { kind }: Member): void {
  for (const { angle, residual, line } of fit.setAside.slice(0, 10)) {
    const off = quantity(Math.abs(residual), kind, 0, 3);
    scope.warn(`the reading at ${degrees(angle)} is ${off} off the curve, and was set aside.`, { file, line });
  }
  if (fit.setAside.length > 10) scope.warn(`${fit.setAside.length - 10} more readings were set aside.`, { file });
  if (fit.rmsResidual > 2 * fit.noise) {
    const [scatter, noise] = [fit.rmsResidual, fit.noise].map((value) => quantity(value, kind, 0, 3));
    scope.warn(
      `the readings scatter by ${scatter}, more than \`noise\`, ${noise}. Raise it, or the motion copies the scatter.`,
      scope.where,
    );
  }
}

export function readMeasured(fields: MeasuredFields, index: boolean, scope: Scope, member: Member): Motion {
  const { file, content } = scope.readBeside(fields.file);
  const table = readCsv(decodeText(content, file), file, LIMITS.readings);
  const [angleColumn, positionColumn] = pickColumns(table, fields.columns, file);
  const unit = positionUnit(fields, positionColumn, scope, member);
  const angleUnit = angleColumn.unit ?? IN_DEGREES;
  if (angleUnit.dimension !== "angle") {
    throw new InputError(`column ${quoted(angleColumn.heading)} is not an angle. Give the master angle in deg.`, {
      file,
    });
  }
  const positions = table.values(positionColumn);
  const raw = table.values(angleColumn).map((angle, row) => ({
    angle: inUnit(angle, angleUnit),
    position: inUnit(positions[row], unit),
    line: table.lines[row],
  }));
  const feed = readFeed(fields, index, raw, scope, member);
  const readings = oneCycle(raw, feed);
  requireCoverage(readings, file);
  if (largest(positions) === smallest(positions))
    throw new InputError("every reading is the same. Check the columns.", { file });
  requireClosure(readings, feed, scope, member);
  const fit = fitMeasured(readings, feed, scope.measure("noise", fields.noise, "position", member));
  warnOfDoubts(fit, file, scope, member);
  return { source: "measured", fit, curve: fit.curve };
}

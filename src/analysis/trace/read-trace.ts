// A recorded run: the bench controller's record, or a drive's scope export.
import { InputError } from "../../errors.js";
import type { Axis, Machine } from "../../machine/machine.js";
import { TURN } from "../../math/angle.js";
import { highest, largest, smallest } from "../../math/lists.js";
import { type CsvColumn, type CsvTable, columnNamed, listColumns, readCsv } from "../../text/csv.js";
import { decodeText } from "../../text/decode.js";
import { quoted } from "../../text/format.js";
import { LIMITS } from "../../text/limits.js";
import { parseUnit, type Quantity } from "../../text/units.js";

export interface Trace {
  /** Unwrapped master angle. Against time, it is what the speed would have made of it, from 0. */
  readonly master: readonly number[];
  /** Unwrapped motor counts. */
  readonly counts: readonly number[];
  readonly against: "master" | "time";
  /** Of the main shaft during the run, in rad/s. */
  readonly speed: number;
}

/** A column is given by its heading or number, then perhaps a colon and its unit: "CH1:counts". */
export interface TraceOptions {
  readonly file?: string;
  readonly master?: string;
  readonly time?: string;
  readonly position?: string;
  /** Of the main shaft during the run, in rad/s, where that is not the machine's. */
  readonly speed?: number;
}

const FEWEST_ROWS = 12;
const MASTER_WORD = /^(master|angle|кут|угол|майстер|мастер)/;
const TIME_WORD = /^(t$|time|zeit|час|время|s$|ms$|sec)/;
const POSITION_WORD = /^(pos|counts?$|поз|полож)/;
const ACTUAL_WORD = /^(act|feedback|fb|measured|ist|факт)/;
const OTHER_WORD = /^(command|cmd|set|target|demand|ref|soll|err|vel|speed|torque|current)/;

function named(table: CsvTable, choice: string, file: string): CsvColumn {
  const [, name, unit] = /^(.*?)(?::([^:]+))?$/.exec(choice) ?? [];
  if (table.columns.some(({ heading }) => heading === choice)) return columnNamed(table, choice, file);
  const column = columnNamed(table, name, file);
  return unit ? { ...column, unit: parseUnit(unit, ["angle", "length", "count", "time"]) } : column;
}

function hasWord({ words }: CsvColumn, pattern: RegExp): boolean {
  return words.some((word) => pattern.test(word));
}

function pickColumns(
  table: CsvTable,
  axis: Axis,
  options: TraceOptions,
  file: string,
): { base: CsvColumn; position: CsvColumn; time?: CsvColumn } {
  const numeric = table.columns.filter((column) => column.numeric);
  const time = options.time ? named(table, options.time, file) : numeric.find((column) => hasWord(column, TIME_WORD));
  const guessedMaster = options.time ? undefined : numeric.find((column) => hasWord(column, MASTER_WORD));
  const master = options.master ? named(table, options.master, file) : guessedMaster;
  const rest = numeric.filter(
    (column) => ![master?.index, time?.index].includes(column.index) && !hasWord(column, MASTER_WORD),
  );
  const positions = rest.filter((column) => !hasWord(column, OTHER_WORD));
  const candidates = [
    rest.filter(({ heading }) => heading.toLowerCase() === axis.name.toLowerCase()),
    positions.filter((column) => hasWord(column, ACTUAL_WORD)),
    positions.filter((column) => hasWord(column, POSITION_WORD)),
    positions,
  ];
  const position = options.position
    ? named(table, options.position, file)
    : candidates.find(({ length }) => length === 1)?.[0];
  const base = master ?? time;
  if (base && position) return { base, position, time };
  throw new InputError(
    `it is not clear which of ${listColumns(numeric)} hold the ${base ? "actual position" : "master or the time"}. ` +
      `Name it, with its unit, as in ${base ? "--position 2:counts" : "--master 1:deg or --time 1:ms"}.`,
    { file },
  );
}

/** Undoes a counter's wrapping: no step between two rows is half its range. */
function unwrap(values: readonly number[], range: number): number[] {
  if (largest(values) - smallest(values) > range * (1 + 1e-9)) return [...values];
  let wraps = 0;
  return values.map((value, row) => {
    wraps -= Math.round((value - (values[row - 1] ?? value)) / range);
    return value + wraps * range;
  });
}

/** A 32-bit counter, a 16-bit one, or one that starts again with every turn of the motor. */
function unwrapCounter(values: readonly number[], ranges: readonly number[]): number[] {
  const roughness = (list: readonly number[]): number =>
    largest(list.map((value, row) => Math.abs(value - (list[row - 1] ?? value))));
  const whole = unwrap(values, 2 ** 32);
  const best = highest(
    ranges.map((range) => unwrap(whole, range)),
    (list) => -roughness(list),
  );
  // A true jump of the axis must stay one.
  return roughness(best) < roughness(whole) / 2 ? best : whole;
}

function masterAngles(values: readonly number[], column: CsvColumn, { masterCounts }: Machine, file: string): number[] {
  const refuse = (cause: string): InputError => new InputError(`column ${quoted(column.heading)} ${cause}`, { file });
  const { unit } = column;
  if (unit?.dimension === "angle")
    return unwrap(
      values.map((value) => value * unit.value),
      TURN,
    );
  if (unit?.dimension !== "count")
    throw refuse(`does not say whether it is in deg or counts. Add --master ${column.index + 1}:deg or :counts.`);
  if (!masterCounts) throw refuse("is in master counts, and the machine file has no `master.counts`. Add it.");
  return unwrapCounter(values, [masterCounts, 2 ** 16]).map((count) => (count / masterCounts) * TURN);
}

function countsPerUnit(unit: Quantity | undefined, column: CsvColumn, axis: Axis, file: string): number {
  if (!unit || unit.dimension === "count") return 1;
  if (unit.dimension === axis.inputKind) return unit.value * axis.reference.countsPerUnit;
  const input = axis.inputKind === "angle" ? "deg" : "mm";
  throw new InputError(
    `column ${quoted(column.heading)} must be in motor counts, or in ${input} of the mechanism's input.`,
    { file },
  );
}

/** Where the record has the time beside the master. */
function meanSpeed(table: CsvTable, master: readonly number[], time?: CsvColumn): number | undefined {
  if (time?.unit?.dimension !== "time") return undefined;
  const times = table.values(time);
  const speed = (largest(master) - smallest(master)) / ((largest(times) - smallest(times)) * time.unit.value);
  return speed > 0 && Number.isFinite(speed) ? speed : undefined;
}

export function readTrace(
  content: Uint8Array | string,
  machine: Machine,
  axis: Axis,
  options: TraceOptions = {},
): Trace {
  const { file = "trace", speed = machine.speed } = options;
  const table = readCsv(decodeText(content, file), file, LIMITS.traceRows);
  if (table.lines.length < FEWEST_ROWS)
    throw new InputError(`it has fewer than ${FEWEST_ROWS} rows. Record a whole cycle or more.`, { file });
  const { base, position, time } = pickColumns(table, axis, options, file);
  const scale = countsPerUnit(position.unit, position, axis, file);
  const counts = unwrapCounter(
    table.values(position).map((value) => value * scale),
    [2 ** 16, axis.servo.counts],
  );
  const values = table.values(base);
  if (base !== time) {
    const master = masterAngles(values, base, machine, file);
    return { master, counts, against: "master", speed: options.speed ?? meanSpeed(table, master, time) ?? speed };
  }

  const { unit } = base;
  if (unit?.dimension !== "time") {
    throw new InputError(
      `column ${quoted(base.heading)} does not say whether it is in s or ms. Add --time ${base.index + 1}:s or :ms.`,
      { file },
    );
  }
  const backwards = values.findIndex((time, row) => time < values[row - 1]);
  if (backwards >= 0)
    throw new InputError("the time runs backwards here. Keep one recording in a file.", {
      file,
      line: table.lines[backwards],
    });
  return { master: values.map((time) => (time - values[0]) * unit.value * speed), counts, against: "time", speed };
}

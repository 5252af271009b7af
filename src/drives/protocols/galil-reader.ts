// Reading numbers from a Galil, whose link has no checksum. A value is believed once it has been read twice, or if all
// of them are what was expected.
import { LinkError } from "../../errors.js";
import { type GalilClient, packLines } from "../../link/galil-client.js";
import { sameItems } from "../../math/lists.js";
import type { Progress } from "../drive.js";

export interface Query {
  readonly command: string;
  /** How many numbers its reply has. */
  readonly count: number;
  readonly expected?: readonly number[];
}

const MOST_PASSES = 10;
const INTEGERS = /^-?\d{1,10}(\.0+)?([, ] *-?\d{1,10}(\.0+)?)*$/;

const FLIPPED_QUESTION_MARK = 7;

/** One flipped bit makes a 7 of a question mark, and so a write of a read. */
function requireUnharmed({ command, expected = [] }: Query, values: readonly number[]): void {
  const isNew = values.includes(FLIPPED_QUESTION_MARK) && !expected.includes(FLIPPED_QUESTION_MARK);
  if (!command.includes("?") || !isNew) return;
  throw new LinkError(
    `noise on the line may have turned ${command} into a write, and changed that row of the controller's table. Do not run the machine. Check the cable, then flash again.`,
  );
}

async function readLine(client: GalilClient, queries: readonly Query[]): Promise<number[][]> {
  const numbersIn = (text: string): number[] => (INTEGERS.test(text) ? text.split(/[, ]+/).map(Number) : []);
  const isWhole = (data: string[]): boolean =>
    data.every((text, index) => numbersIn(text).length === queries[index].count);
  const { failures } = client;
  const values = (
    await client.run(
      queries.map(({ command }) => command),
      isWhole,
    )
  ).map(numbersIn);
  // The reply to such a write lacks a number, so the line was sent again.
  if (client.failures > failures) for (const [index, query] of queries.entries()) requireUnharmed(query, values[index]);
  return values;
}

export async function readValues(
  client: GalilClient,
  queries: readonly Query[],
  progress: Progress = () => {},
): Promise<number[][]> {
  const readings = queries.map((): number[][] => []);
  const repeated = (own: readonly number[][]): number[] | undefined =>
    own.find((value, index) => own.slice(0, index).some((earlier) => sameItems(earlier, value)));
  const asExpected = (index: number): number[] | undefined =>
    readings[index].find((value) => sameItems(value, queries[index].expected ?? []));

  let wasOutOfStep = false;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const doubtful = [...queries.keys()].filter((index) => !repeated(readings[index]));
    const unexpected = doubtful.filter((index) => !asExpected(index));
    // A few surprises are more likely noise than a different table, so they are asked about first.
    const open = unexpected.length > 0 && unexpected.length < doubtful.length / 8 ? unexpected : doubtful;
    const values: number[][] = [];
    for (const { length } of packLines(open.map((index) => queries[index].command))) {
      values.push(
        ...(await readLine(
          client,
          open.slice(values.length, values.length + length).map((index) => queries[index]),
        )),
      );
      progress(values.length / open.length);
    }
    // A doubled reply puts every later one a line behind, which shows as one left over at the end.
    if (!(await client.synchronise()).wasInStep) {
      wasOutOfStep = true;
      continue;
    }
    if (wasOutOfStep) for (const [order, index] of open.entries()) requireUnharmed(queries[index], values[order]);
    for (const [order, index] of open.entries()) readings[index].push(values[order]);

    const expected = queries.map((_, index) => repeated(readings[index]) ?? asExpected(index));
    if (expected.every((value, index) => value && sameItems(value, queries[index].expected ?? [])))
      return expected as number[][];
    const confirmed = readings.map(repeated);
    if (confirmed.every((value) => value !== undefined)) return confirmed;
  }
  throw new LinkError(
    "the controller's replies differ from one reading to the next. Check the cable, and halt any program that prints.",
  );
}

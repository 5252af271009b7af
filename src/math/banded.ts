// Linear least squares for rows that each touch a few neighbouring unknowns, as a spline's do. Only the envelope of
// the normal equations is stored, so the cost grows with the number of unknowns, not with its cube. Rows that wrap
// round a cycle widen only the last few lines.
import { tabulate } from "./lists.js";

/** One equation: the sum of weights[i] * unknown[columns[i]] should be `target`. A column may appear twice. */
export interface Row {
  readonly columns: readonly number[];
  readonly weights: readonly number[];
  readonly target: number;
}

export interface LeastSquares {
  readonly solution: Float64Array;
  /** The share, 0 to 1, that a row's own target has in its fitted value. */
  leverage(row: Row): number;
}

export function fittedValue({ columns, weights }: Row, solution: ArrayLike<number>): number {
  let value = 0;
  for (let index = 0; index < columns.length; index++) value += weights[index] * solution[columns[index]];
  return value;
}

/** The lower triangle; line i holds columns starts[i] to i. */
interface Envelope {
  readonly starts: readonly number[];
  readonly lines: readonly Float64Array[];
}

function normalEquations(rows: readonly Row[], unknowns: number): Envelope {
  const starts = tabulate(unknowns, (index) => index);
  for (const { columns } of rows) {
    const first = Math.min(...columns);
    for (const column of columns) starts[column] = Math.min(starts[column], first);
  }
  const lines = starts.map((start, index) => new Float64Array(index - start + 1));
  for (const { columns, weights } of rows) {
    for (let a = 0; a < columns.length; a++) {
      for (let b = 0; b < columns.length; b++) {
        if (columns[b] <= columns[a]) lines[columns[a]][columns[b] - starts[columns[a]]] += weights[a] * weights[b];
      }
    }
  }
  return { starts, lines };
}

/** Cholesky's method, in place. */
function factorise({ starts, lines }: Envelope): void {
  for (const [i, line] of lines.entries()) {
    for (let j = starts[i]; j <= i; j++) {
      let rest = line[j - starts[i]];
      for (let k = Math.max(starts[i], starts[j]); k < j; k++) rest -= line[k - starts[i]] * lines[j][k - starts[j]];
      line[j - starts[i]] = j === i ? Math.sqrt(rest) : rest / lines[j][j - starts[j]];
    }
  }
}

function substituteForwards({ starts, lines }: Envelope, vector: Float64Array): void {
  for (let i = 0; i < lines.length; i++) {
    for (let k = starts[i]; k < i; k++) vector[i] -= lines[i][k - starts[i]] * vector[k];
    vector[i] /= lines[i][i - starts[i]];
  }
}

function substituteBackwards({ starts, lines }: Envelope, vector: Float64Array): void {
  for (let i = lines.length - 1; i >= 0; i--) {
    vector[i] /= lines[i][i - starts[i]];
    for (let k = starts[i]; k < i; k++) vector[k] -= lines[i][k - starts[i]] * vector[i];
  }
}

function accumulate(vector: Float64Array, { columns, weights }: Row, factor: number): void {
  for (let index = 0; index < columns.length; index++) vector[columns[index]] += factor * weights[index];
}

export function leastSquares(rows: readonly Row[], unknowns: number): LeastSquares {
  const factor = normalEquations(rows, unknowns);
  factorise(factor);
  const solution = new Float64Array(unknowns);
  for (const row of rows) accumulate(solution, row, row.target);
  substituteForwards(factor, solution);
  substituteBackwards(factor, solution);
  return {
    solution,
    leverage(row: Row): number {
      const vector = new Float64Array(unknowns);
      accumulate(vector, row, 1);
      substituteForwards(factor, vector);
      return vector.reduce((total, entry) => total + entry * entry, 0);
    },
  };
}

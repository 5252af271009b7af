import { expect, test } from "vitest";
import { crc16 } from "../../src/link/crc16.js";
import { leastSquares } from "../../src/math/banded.js";
import { crc32 } from "../../src/math/crc32.js";
import { floorOf, fraction, limitDenominator, simplestFraction } from "../../src/math/fraction.js";
import { polynomialValue } from "../../src/math/polynomial.js";
import { integral, maximum } from "../../src/math/solve.js";
import { grevillePoint, splineArcs, splineWeights } from "../../src/math/spline.js";
import { range } from "../support/machines.js";

test("the checksums give their standard check values", () => {
  expect(crc32(Buffer.from("123456789"))).toBe(0xcbf43926);
  expect(crc16(Buffer.from("123456789"))).toBe(0x4b37);
});

test("fractions are recovered, limited and rounded down", () => {
  expect(simplestFraction(1310720 / 7, 1e-15)).toEqual(fraction(1310720, 7));
  expect(limitDenominator(simplestFraction(Math.PI, 1e-15), 200n)).toEqual(fraction(355, 113));
  expect(floorOf(fraction(-7, 2))).toBe(-4n);
});

test("a maximum between samples is found exactly, and so is an integral", () => {
  expect(maximum((x) => x * Math.exp(-3 * x), 0, 5, 8).value).toBeCloseTo(1 / (3 * Math.E), 12);
  expect(integral(Math.sin, 0, Math.PI, 4)).toBeCloseTo(2, 12);
});

test("a spline through its Greville points is the straight line, by weights and by polynomials", () => {
  const controls = range(12).map((at) => grevillePoint(5, 7, at));
  const { first, weights } = splineWeights(5, 7, 0.1);
  expect(weights.reduce((sum, weight, at) => sum + weight * controls[first + at], 0)).toBeCloseTo(0.1, 13);
  expect(polynomialValue(splineArcs(5, controls)[6].polynomial, 0.1)).toBeCloseTo(6 / 7 + 0.1, 12);
});

test("least squares gives the textbook line and leverage", () => {
  const rows = [1, 2, 2].map((target, x) => ({ columns: [0, 1], weights: [1, x], target }));
  const { solution, leverage } = leastSquares(rows, 2);
  expect([...solution]).toEqual([expect.closeTo(7 / 6, 12), expect.closeTo(0.5, 12)]);
  expect(leverage(rows[0])).toBeCloseTo(5 / 6, 12);
});

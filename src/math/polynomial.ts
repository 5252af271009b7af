// Polynomials as coefficients from x^0 up.
import { type Jet, jet } from "./jet.js";

export type Polynomial = readonly number[];

export function polynomialValue(polynomial: Polynomial, x: number): number {
  let value = 0;
  for (let power = polynomial.length - 1; power >= 0; power--) value = value * x + polynomial[power];
  return value;
}

export function polynomialJet(polynomial: Polynomial, x: number): Jet {
  let value = 0;
  let d1 = 0;
  let d2 = 0;
  let d3 = 0;
  for (let power = polynomial.length - 1; power >= 0; power--) {
    d3 = d3 * x + 3 * d2;
    d2 = d2 * x + 2 * d1;
    d1 = d1 * x + value;
    value = value * x + polynomial[power];
  }
  return jet(value, d1, d2, d3);
}

/** p(x + offset) */
export function shiftArgument(polynomial: Polynomial, offset: number): number[] {
  const shifted = [...polynomial];
  for (let lowest = 0; lowest < shifted.length - 1; lowest++) {
    for (let power = shifted.length - 2; power >= lowest; power--) shifted[power] += offset * shifted[power + 1];
  }
  return shifted;
}

/** p(factor * x) */
export function scaleArgument(polynomial: Polynomial, factor: number): number[] {
  return polynomial.map((coefficient, power) => coefficient * factor ** power);
}

/** p(x) * (x - root) + remainder */
export function timesRootFactor(polynomial: Polynomial, root: number, remainder = 0): number[] {
  const product = [remainder, ...polynomial];
  for (let power = 0; power < polynomial.length; power++) product[power] -= root * polynomial[power];
  return product;
}

/** The quintic over 0..length that has the value and the first two derivatives given for each end. */
export function quinticBetween(from: Jet, to: Jet, length: number): number[] {
  const rise = to.value - from.value;
  const [v0, v1] = [from.d1 * length, to.d1 * length];
  const [a0, a1] = [from.d2 * length * length, to.d2 * length * length];
  const overUnitLength = [
    from.value,
    v0,
    a0 / 2,
    10 * rise - 6 * v0 - 4 * v1 - 1.5 * a0 + 0.5 * a1,
    -15 * rise + 8 * v0 + 7 * v1 + 1.5 * a0 - a1,
    6 * rise - 3 * v0 - 3 * v1 - 0.5 * a0 + 0.5 * a1,
  ];
  return scaleArgument(overUnitLength, 1 / length);
}

/** One machine cycle, in radians of master angle. */
export const TURN = 2 * Math.PI;
export const DEGREE = Math.PI / 180;

/** The remainder that has the divisor's sign, unlike `%`. */
export function modulo(value: number, divisor: number): number {
  return value - divisor * Math.floor(value / divisor);
}

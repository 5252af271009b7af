/** One machine cycle, in radians of master angle. */
export const TURN = 2 * Math.PI;
export const DEGREE = Math.PI / 180;

/** The remainder that has the divisor's sign, unlike `%`. */
export function modulo(value: number, divisor: number): number {
  return value - divisor * Math.floor(value / divisor);
}

/** The same angle, within half a turn of 0. */
export function signedAngle(angle: number): number {
  return modulo(angle + Math.PI, TURN) - Math.PI;
}

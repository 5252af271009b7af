// Residual vibration of one mode, z'' + 2 zeta w z' + w^2 z = -y'', at rest when the move begins.
//
// As the next dwell begins, at time T, its amplitude sqrt(z^2 + ((z' + zeta w z) / wd)^2) is the modulus of
//
//   (1 / wd) * integral of y''(t) exp((-zeta w + i wd) (T - t)) dt.
import type { Axis } from "../machine/machine.js";
import { modulo, TURN } from "../math/angle.js";
import { type Curve, dwellsOf, type Span, samplesFor } from "../math/curve.js";
import { gaussPoints, maximum } from "../math/solve.js";

/** The resonance is known only to within this share. */
export const FREQUENCY_SPREAD = 0.1;

/** Radians of the mode's swing in one move beyond which less than a billionth of the stroke is left ringing. */
const RIGID = 1e5;

export interface Mode {
  /** In radians per radian of master. */
  readonly frequency: number;
  readonly damping: number;
}

export type Complex = readonly [real: number, imaginary: number];

export function modeOf({ load }: Axis, speed: number): Mode | undefined {
  return load?.resonance ? { frequency: load.resonance / speed, damping: load.damping } : undefined;
}

/** From the end of each dwell to the start of the next. A move may begin before 0. */
export function movesBetweenDwells(output: Curve): Span[] {
  const dwells = dwellsOf(output);
  return dwells
    .map(({ from }, index) => ({ from: from - modulo(from - (dwells.at(index - 1)?.to ?? 0), TURN), to: from }))
    .filter(({ from, to }) => to - from > 1e-9);
}

/** The ringing left by a unit of acceleration that acted for one radian, `before` radians earlier. */
export function impulseResponse({ frequency, damping }: Mode, before: number): Complex {
  const damped = frequency * Math.sqrt(1 - damping * damping);
  const size = Math.exp(-damping * frequency * before) / damped;
  return [size * Math.cos(damped * before), size * Math.sin(damped * before)];
}

/** The complex amplitude at the end of a move, for any mode up to the frequency given. */
export function ringing(output: Curve, move: Span, highestFrequency: number): (mode: Mode) => Complex {
  const impulses = [-TURN, 0].flatMap((shift) =>
    output.pieces.flatMap((piece) => {
      const [from, to] = [Math.max(piece.from, move.from - shift), Math.min(piece.to, move.to - shift)];
      if (to <= from || piece.still) return [];
      const panels = Math.ceil(samplesFor(piece, from, to) / 2 + (highestFrequency * (to - from)) / 2);
      return gaussPoints(from, to, panels).map(({ at, weight }) => ({
        before: move.to - shift - at,
        size: weight * piece.at(at).d2,
      }));
    }),
  );
  return (mode: Mode): Complex => {
    let [real, imaginary] = [0, 0];
    for (const { before, size } of impulses) {
      const response = impulseResponse(mode, before);
      real += size * response[0];
      imaginary += size * response[1];
    }
    return [real, imaginary];
  };
}

export interface DwellVibration {
  /** Master angle at which the dwell begins. */
  readonly at: number;
  readonly amplitude: number;
}

/** For each dwell, the worst amplitude over the spread of the resonance. None without a resonance. */
export function residualVibrations(axis: Axis, speed: number): DwellVibration[] {
  const mode = modeOf(axis, speed);
  if (!mode) return [];
  const [lowest, highest] = [1 - FREQUENCY_SPREAD, 1 + FREQUENCY_SPREAD].map((share) => share * mode.frequency);
  return movesBetweenDwells(axis.reference.output).map((move) => {
    const swing = highest * (move.to - move.from);
    if (swing > RIGID) return { at: move.to, amplitude: 0 };
    const ring = ringing(axis.reference.output, move, highest);
    const amplitude = (frequency: number): number => Math.hypot(...ring({ frequency, damping: mode.damping }));
    return {
      at: move.to,
      amplitude: maximum(amplitude, lowest, highest, Math.min(24 + Math.ceil(swing / 2), 100)).value,
    };
  });
}

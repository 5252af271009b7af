/** In lowest terms, with a positive denominator. */
export interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

function greatestCommonDivisor(first: bigint, second: bigint): bigint {
  let [a, b] = [first < 0n ? -first : first, second < 0n ? -second : second];
  while (b !== 0n) [a, b] = [b, a % b];
  return a;
}

export function fraction(numerator: bigint | number, denominator: bigint | number = 1n): Fraction {
  const [top, bottom] = [BigInt(numerator), BigInt(denominator)];
  const common = greatestCommonDivisor(top, bottom) * (bottom < 0n ? -1n : 1n);
  return { numerator: top / common, denominator: bottom / common };
}

export function times(a: Fraction, b: Fraction): Fraction {
  return fraction(a.numerator * b.numerator, a.denominator * b.denominator);
}

export function dividedBy(a: Fraction, b: Fraction): Fraction {
  return fraction(a.numerator * b.denominator, a.denominator * b.numerator);
}

export function minus(a: Fraction, b: Fraction): Fraction {
  return fraction(a.numerator * b.denominator - b.numerator * a.denominator, a.denominator * b.denominator);
}

export function floorOf({ numerator, denominator }: Fraction): bigint {
  return (numerator - (numerator < 0n ? denominator - 1n : 0n)) / denominator;
}

export function toNumber({ numerator, denominator }: Fraction): number {
  return Number(numerator) / Number(denominator);
}

export function formatFraction({ numerator, denominator }: Fraction): string {
  return denominator === 1n ? `${numerator}` : `${numerator}/${denominator}`;
}

/** The exact value of a double. */
function exactly(value: number): Fraction {
  let doublings = 0;
  while (!Number.isInteger(value * 2 ** doublings) && doublings < 200) doublings++;
  return fraction(Math.round(value * 2 ** doublings), 1n << BigInt(doublings));
}

/** The convergents of a continued fraction: each is the best approximation up to its denominator. */
function* convergents(target: Fraction): Generator<Fraction> {
  let [before, last] = [
    { numerator: 0n, denominator: 1n },
    { numerator: 1n, denominator: 0n },
  ];
  let rest = target;
  while (rest.denominator !== 0n) {
    const whole = floorOf(rest);
    const numerator = whole * last.numerator + before.numerator;
    [before, last] = [last, { numerator, denominator: whole * last.denominator + before.denominator }];
    yield last;
    rest = { numerator: rest.denominator, denominator: rest.numerator - whole * rest.denominator };
  }
}

/** The simplest convergent within a relative tolerance of the value. */
export function simplestFraction(value: number, tolerance: number): Fraction {
  const target = exactly(value);
  const close = (candidate: Fraction): boolean => Math.abs(toNumber(candidate) - value) <= tolerance * Math.abs(value);
  return [...convergents(target)].find(close) ?? target;
}

/** The fraction itself where its denominator is within the limit, otherwise its closest convergent that is. */
export function limitDenominator(value: Fraction, limit: bigint): Fraction {
  return [...convergents(value)].findLast(({ denominator }) => denominator <= limit) ?? value;
}

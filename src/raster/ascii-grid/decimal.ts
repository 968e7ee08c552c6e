// Decimal digits to the nearest double without making a string, which would take most of a grid's reading time.

/** The powers of ten that a double holds exactly. */
export const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const SPLITTER = 2 ** 27 + 1;

/** What rounding took from `a * b` (Dekker's exact product). */
export function productError(a: number, b: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** Ten to a whole power. */
export function powerOfTen(power: number): number {
  return power <= 0 && power >= -22 ? 1 / POWERS[-power] : 10 ** power;
}

/**
 * The double nearest to the digits `head` then `tail`, times ten to `power`. `head` has at most 15 digits and `tail`
 * has `tailDigits`. NaN where this arithmetic cannot be sure.
 */
export function nearestDouble(head: number, tail: number, tailDigits: number, power: number): number {
  if (power < -22 || power > 22) return Number.NaN;
  if (tailDigits === 0) return power < 0 ? head / POWERS[-power] : head * POWERS[power];
  if (tailDigits > 7 || power > 0) return Number.NaN;
  const shift = POWERS[tailDigits];
  const divisor = POWERS[-power];
  const quotient = (head * shift) / divisor;
  const remainder = head * shift - quotient * divisor - productError(quotient, divisor);
  const correction = (remainder + productError(head, shift) + tail) / divisor;
  const doubt = quotient * 1e-26;
  const above = quotient + (correction + doubt);
  return above === quotient + (correction - doubt) ? above : Number.NaN;
}

// Each function writes at `at` and gives the position after. Making a string for each cell would be slower than GDAL.
import { POWERS, productError } from '../../src/raster/ascii-grid/decimal.js';

const [MINUS, POINT, ZERO] = [45, 46, 48];

/** Whether `printInteger` or `printFraction` can print the value. */
export function isModerate(value: number): boolean {
  const size = Math.abs(value);
  return (size >= 1e-5 && size < 2 ** 31) || Object.is(value, 0);
}

export function printText(text: string, bytes: Uint8Array, at: number): number {
  for (let index = 0; index < text.length; index++) bytes[at++] = text.charCodeAt(index);
  return at;
}

function printDigits(value: number, count: number, bytes: Uint8Array, at: number): number {
  let rest = value | 0;
  for (let index = at + count - 1; index >= at; index--) {
    const next = (rest / 10) | 0;
    bytes[index] = ZERO + rest - next * 10;
    rest = next;
  }
  return at + count;
}

export function printInteger(value: number, bytes: Uint8Array, at: number): number {
  if (value < 0) bytes[at++] = MINUS;
  const size = Math.abs(value);
  let count = 1;
  while (POWERS[count] <= size) count++;
  return printDigits(size, count, bytes, at);
}

/** A value that is not whole, to the 17 significant digits that identify a double, less trailing zeros. */
export function printFraction(value: number, bytes: Uint8Array, at: number): number {
  if (value < 0) bytes[at++] = MINUS;
  const size = Math.abs(value);
  let decimals = 7;
  while (size * POWERS[decimals] < 1e16) decimals++;
  const scaled = size * POWERS[decimals];
  const estimate = Math.floor(scaled / 1e8);
  const rest = scaled - estimate * 1e8 + Math.round(productError(size, POWERS[decimals]));
  const carry = Math.floor(rest / 1e8);

  const wholeDigits = 17 - decimals;
  const start = at;
  at = wholeDigits > 0 ? at + 1 : printDigits(0, 2 - wholeDigits, bytes, at);
  at = printDigits(estimate + carry, 9, bytes, at);
  at = printDigits(rest - carry * 1e8, 8, bytes, at);
  for (let index = start; index < start + wholeDigits; index++) bytes[index] = bytes[index + 1];
  bytes[start + Math.max(1, wholeDigits)] = POINT;
  while (bytes[at - 1] === ZERO) at--;
  return at;
}

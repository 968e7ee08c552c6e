import { expect, test } from 'vitest';
import { isModerate, printFraction } from '../../../light-tier/ascii-grid/print-number.js';

test('prints float32 values of every size so that they parse to the same double', () => {
  const spread = new Float32Array(Uint32Array.from({ length: 200_000 }, (_, index) => index * 21473).buffer);
  const nearPowers = [-4, -1, 0, 1, 5].flatMap((power) => [-1, 0, 1].map((by) => 10 ** power * (1 + by * 2 ** -23)));
  const values = [...spread, ...nearPowers.map(Math.fround)].filter((value) => isModerate(value) && value % 1 !== 0);
  const bytes = Buffer.alloc(28);
  const print = (value) => bytes.toString('latin1', 0, printFraction(value, bytes, 0));
  expect(values.length).toBeGreaterThan(10_000);
  expect(values.filter((value) => Number(print(value)) !== value)).toEqual([]);
  expect([0.25, -1.5, 1234.125, 2 ** -10].map(print)).toEqual(['0.25', '-1.5', '1234.125', '0.0009765625']);
});

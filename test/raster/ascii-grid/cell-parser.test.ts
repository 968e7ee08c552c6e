import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CellParser } from '../../../src/raster/ascii-grid/cell-parser.js';

test('gives the nearest double for digits of any length', () => {
  const digits = (maxLength) =>
    fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 1, maxLength, size: 'max' });
  const word = fc.oneof(
    fc.tuple(digits(8), digits(20), fc.integer({ min: -12, max: 12 })).map(([a, b, power]) => `${a}.${b}e${power}`),
    fc.tuple(fc.double({ noNaN: true }), fc.integer({ min: 1, max: 24 })).map(([n, length]) => n.toPrecision(length)),
    // Odd integers just past 2^53 lie halfway between two doubles.
    fc.bigInt({ min: 2n ** 53n, max: 2n ** 54n }).map((n) => `${n}.000`),
  );
  const property = fc.property(fc.array(word, { minLength: 100 }), (words) => {
    const values = new Float64Array(words.length);
    new CellParser().parse(Buffer.from(`${words.join(' ')} `), values);
    expect([...values]).toEqual(words.map(Number));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

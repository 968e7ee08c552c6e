import { expect, test } from 'vitest';
import { formatWorldFile, parseWorldFile } from '../../src/raster/world-file.js';

const CLEAN = '0.5\n0.125\n0.25\n-0.5\n500000.375\n4099999.8125\n';
const TRANSFORM = [500000, 0.5, 0.25, 4100000, 0.125, -0.5];

test('a world file places the centre of the first pixel', () => {
  expect(Buffer.from(formatWorldFile(TRANSFORM)).toString()).toBe(CLEAN);
});

test.each(
  Object.entries({
    clean: CLEAN,
    'a byte-order mark': `\ufeff${CLEAN}`,
    'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'big-endian UTF-16 without a mark': Buffer.from(CLEAN, 'utf16le').swap16(),
    'CRLF and Ctrl-Z': `${CLEAN.replaceAll('\n', '\r\n')}\x1a`,
    'CR alone': CLEAN.replaceAll('\n', '\r'),
    'blank lines and indents': `\n${CLEAN.replaceAll('\n', ' \n\n\t  ')}`,
    'decimal commas': CLEAN.replaceAll('.', ','),
    'one line': CLEAN.replaceAll('\n', ' '),
    remarks: `${CLEAN.replaceAll('\n', ' (metres)\n')}made by hand`,
    exponents: CLEAN.replace('0.5', '+5.0D-01').replace('0.25', '25E-2'),
  }),
)('a world file with %s', (_, content) => {
  expect(parseWorldFile(Buffer.from(content))).toEqual(TRANSFORM);
});

test.each([
  ['1\n0\n0\n-1\n5\n', /only 5/],
  ['<html>', /"<html>" in place of a number/],
  ['1\n0\n0\n-1\n500,000\n7', /decimals or thousands/],
  ['1\n0\n0\n-1\n500,000.5\n7', /in place of a number/],
  ['1\n0\n0\n-1\n500 000\n7', /several numbers/],
  ['0\n0\n0\n0\n5\n7', /cells of no size/],
  ['1e999\n0\n0\n-1\n5\n7', /too large/],
])('%j is refused', (text, message) => {
  expect(() => parseWorldFile(Buffer.from(text))).toThrow(
    expect.objectContaining({ code: 'INVALID_RASTER', message: expect.stringMatching(message) }),
  );
});

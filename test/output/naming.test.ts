import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkExtension, hashedStem, stemOf } from '../../src/output/naming.js';

test.each([
  ['a/v1.2/x', 'x'],
  ['C:\\data\\y.tif', 'y'],
  ['file:///d/my%20scene.tif', 'my scene'],
  ['file:/d/100%.tif', '100%'],
  ['file:///d/..%2F..%2Fz.tif', 'z'],
  ['https://example.com/a%20b.tif?token=x/y', 'a b'],
  ['/d/my%20scene.tif', 'my%20scene'],
  ['../../z', 'z'],
  ['/a/S2.B04.tif', 'S2.B04'],
  ['S2.B04', 'S2.B04'],
  ['Scène été.TIFF', 'Scène été'],
  ['dir/last/', 'last'],
  ['_hidden', 'hidden'],
  ['._.x.png', 'x'],
  ['CON', 'CON_'],
  ['nul.v2.tif', 'nul_.v2'],
  ['console', 'console'],
  ['a\0b:c*d\n', 'a_b_c_d'],
  ['half\ud800', 'half_'],
  ['dots.. ', 'dots'],
  [-1n, '-1'],
  [1.5, '1.5'],
  ...[null, undefined, '', ' ', '.', '..', '/', 'a/..', '.tif', '___', {}].map((value) => [value, null]),
])('the stem of %o is %o', (value, stem) => {
  expect(stemOf(value)).toBe(stem);
});

test("a writer's own extension is dropped too", () => {
  expect([stemOf('a.NPY', 'npy'), stemOf('a.npy')]).toEqual(['a', 'a.npy']);
});

test('long names are cut between characters and stay distinct', () => {
  const stems = ['a', 'b'].map((end) => stemOf('𝒳'.repeat(300) + end));
  expect(stems[0]).toMatch(/^𝒳{47}_[0-9a-f]{8}$/u);
  expect(stems[0]).not.toBe(stems[1]);
});

test('any text gives a legal, visible name', () => {
  const piece = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('..', '/', '\\', '\0', '.', 'é'.repeat(150)));
  const legal = (pieces) => {
    for (const stem of [stemOf(pieces.join('')) ?? 'x', hashedStem(pieces.join(''), '')]) {
      expect(stem).not.toMatch(/^[_.]|[/\\<>:"|?*\p{Cc}\p{Cs}]|[. ]$/u);
      expect(Buffer.byteLength(stem)).toBeLessThanOrEqual(200);
    }
  };
  fc.assert(fc.property(fc.array(piece), legal), { seed: 1, numRuns: 500 });
});

test('a hashed stem depends on the whole source and the key, and on nothing else', () => {
  // printf '/x/a.tif\0%s' 1 | sha256sum
  expect(hashedStem('/x/a.tif', '1')).toBe('a_117d5d5b');
  expect(new Set([hashedStem('/x/a.tif', '1'), hashedStem('/y/a.tif', '1'), hashedStem('/x/a.tif', '2')]).size).toBe(3);
  expect(hashedStem('', '')).toMatch(/^raster_[0-9a-f]{8}$/);
});

test('extensions are taken with or without a dot, and never as paths', () => {
  expect(['tif', '.tif', '.cog.tif', ''].map(checkExtension)).toEqual(['tif', 'tif', 'cog.tif', '']);
  for (const text of ['/../x', 'a/b', 'a\\b', '..', 'a\0']) {
    expect(() => checkExtension(text)).toThrow(expect.objectContaining({ code: 'UNSAFE_PATH' }));
  }
  for (const text of ['*', 'x'.repeat(40), 'tif.']) {
    expect(() => checkExtension(text)).toThrow(expect.objectContaining({ code: 'INVALID_OPTION' }));
  }
});

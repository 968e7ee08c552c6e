import { beforeEach, expect, test } from 'vitest';
import { faultOf } from '../support/fault-of.js';
import { readWithGdal, valuesByGdal } from '../support/gdal.js';
import { describeEachTier } from '../support/tiers.js';

const PNG_URL = 'data:image/png;base64,';
const shown = (text) => valuesByGdal(Buffer.from(text.replace(PNG_URL, ''), 'base64'));

describeEachTier('pictures', ({ api }) => {
  let warnings;
  beforeEach(() => {
    warnings = [];
  });
  const fn = api.withOptions({ onWarning: (message) => warnings.push(message) });
  const rowOf = (Type, bands, rest = {}) =>
    api.Raster.from({ width: bands[0].length, height: 1, bands: bands.map((band) => Type.from(band)), ...rest });

  test.each([
    [Uint16Array, [0, 300, 65535], [0, 300, 65535], 0],
    [Int16Array, [0, 300, 32767], [0, 300, 32767], 0],
    [Int16Array, [-1, 300], [65535, 300], 1],
    [Uint32Array, [70000, 2 ** 32 - 1], [4464, 65535], 1],
    [Int8Array, [-2, 100], [254, 100], 1],
    [BigInt64Array, [2n ** 60n + 5n, 9n], [5, 9], 1],
  ])('RS_AsPNG keeps the low bits (%#)', async (Type, values, expected, warned) => {
    expect(valuesByGdal(await fn.RS_AsPNG(rowOf(Type, [values])))).toEqual([expected]);
    expect(warnings).toHaveLength(warned);
  });

  test('RS_AsPNG of floats is empty, with a warning', async () => {
    expect(await fn.RS_AsPNG(rowOf(Float32Array, [[1]]))).toEqual(new Uint8Array(0));
    expect(warnings).toEqual([expect.stringMatching(/float32.*RS_AsGeoTiff/)]);
  });

  test('RS_AsPNG shows the bands that RS_Band picks, and only shrinks', async () => {
    const raster = fn.RS_Band(
      rowOf(Uint8Array, [
        [1, 2],
        [3, 4],
        [5, 6],
      ]),
      [3, 1, 2],
    );
    expect(valuesByGdal(await fn.RS_AsPNG(raster, 100))).toEqual([
      [5, 6],
      [1, 2],
      [3, 4],
    ]);
    expect(valuesByGdal(await fn.RS_AsPNG(raster, '1'))).toEqual([[6], [2], [4]]);
  });

  const palette = {
    bandInfo: [
      {
        colorTable: [
          [9, 9, 9, 255],
          [10, 20, 30, 255],
        ],
      },
    ],
    noData: 0,
  };
  const rgbAndInfrared = {
    bandInfo: ['red', 'green', 'blue', 'undefined'].map((colorInterpretation) => ({ colorInterpretation })),
  };
  test.each([
    ['bytes as they are', rowOf(Uint8Array, [[10, 20]]), [[10, 20]]],
    ['only negative floats', rowOf(Float32Array, [[-30, -26, -10]]), [[0, 51, 255]]],
    [
      'NaN and nodata',
      rowOf(Float64Array, [[NaN, -9, 1, 2]], { noData: -9 }),
      [
        [0, 0, 0, 255],
        [0, 0, 255, 255],
      ],
    ],
    [
      'RGB with nodata',
      rowOf(
        Uint8Array,
        [
          [0, 0],
          [0, 7],
          [0, 8],
        ],
        { noData: 0 },
      ),
      [
        [0, 0],
        [0, 7],
        [0, 8],
        [0, 255],
      ],
    ],
    [
      'a palette with nodata',
      rowOf(Uint8Array, [[0, 1]], palette),
      [
        [0, 10],
        [0, 20],
        [0, 30],
        [0, 255],
      ],
    ],
    ['RGBA bytes', rowOf(Uint8Array, [[1], [2], [3], [4]]), [[1], [2], [3], [4]]],
    ['RGB and a band that is not alpha', rowOf(Uint8Array, [[1], [2], [3], [4]], rgbAndInfrared), [[1], [2], [3]]],
    [
      'the first of two bands',
      rowOf(Int16Array, [
        [1, 2],
        [2, 1],
      ]),
      [[0, 255]],
    ],
    ['the first three of five bands', rowOf(Uint8Array, [[1], [2], [3], [4], [5]]), [[1], [2], [3]]],
  ])('RS_Base64 shows %s', async (_, raster, expected) => {
    const before = structuredClone({ ...raster });
    const url = await fn.RS_Base64(raster);
    expect(shown(url)).toEqual(expected);
    expect(url).toBe(PNG_URL + (await fn.RS_AsBase64(raster)));
    expect([{ ...raster }, warnings]).toEqual([before, []]);
  });

  test('RS_AsImage shrinks the picture to its width, and RS_AsBase64 is the PNG of bytes', async () => {
    const noise = Array.from({ length: 40_000 }, (_, index) => Math.imul(index * index, 2654435761) >>> 24);
    const raster = rowOf(Uint8Array, [noise]);
    const [, url] = /^<img src="(data:image\/png;base64,[^"]+)" width="200" \/>$/.exec(await fn.RS_AsImage(raster));
    expect(shown(url)[0]).toHaveLength(200);
    expect(await fn.RS_AsImage(raster, 50)).toMatch(/ width="50" \/>$/);
    expect(await fn.RS_AsBase64(raster)).toBe(Buffer.from(await fn.RS_AsPNG(raster)).toString('base64'));
  });

  test('the array form of RS_Base64 is not sheared where height and width differ', async () => {
    const [red, green, blue] = [[1, 2, 3, 4, 5, 6], Uint8Array.of(6, 5, 4, 3, 2, 1), fn.RS_Array(6, 9)];
    const base64 = await fn.RS_Base64(2, 3, red, green, blue);
    expect(readWithGdal(Buffer.from(base64, 'base64'))).toMatchObject({ width: 3, height: 2 });
    expect([shown(base64), warnings]).toEqual([[red, [...green], [...blue]], []]);
    expect(shown(await fn.RS_Base64(2, 3, red, green, blue, [-1, 0, 1.9, 255, 300, NaN]))[3]).toEqual([
      0, 0, 1, 255, 255, 0,
    ]);
    expect(warnings).toEqual([expect.stringMatching(/3 values are outside/)]);
    expect((await faultOf(() => fn.RS_Base64(2, 3, red, [1], blue))).message).toMatch(/green has 1 values.*need 6/);
  });

  test('RS_HTML takes base64 or a data URL, and text stays text', () => {
    expect(fn.RS_HTML('QUJD')).toBe(`<img src="${PNG_URL}QUJD" width="200" />`);
    expect(fn.RS_HTML(`${PNG_URL}QUJD`, 300)).toBe(`<img src="${PNG_URL}QUJD" width="300" />`);
    expect(fn.RS_HTML('"><b>', '1" x="')).toBe(`<img src="${PNG_URL}&quot;&gt;&lt;b&gt;" width="1&quot; x=&quot;" />`);
  });

  test.each([
    [Float64Array, [1, 2, 3, 4], [], '|1.0  2.0|\n|3.0  4.0|\n'],
    [Int16Array, [1, -3, 100, 0], [1], '|  1   -3|\n|100    0|\n'],
    [Float64Array, [1 / 3, 10, NaN, 1e-9], [], '| 0.333333  10.000000|\n|      NaN   0.000000|\n'],
    [Float64Array, [1.257, 2, 3, -4], [1, 2], '| 1.26   2.00|\n| 3.00  -4.00|\n'],
  ])('RS_AsMatrix %#', (Type, values, args, expected) => {
    expect(fn.RS_AsMatrix(api.Raster.from({ width: 2, height: 2, bands: [Type.from(values)] }), ...args)).toBe(
      expected,
    );
  });
});

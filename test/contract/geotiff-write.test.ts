import { expect, test } from 'vitest';
import { Raster } from '../../src/raster/raster.js';
import { readWithGdal } from '../support/gdal.js';
import {
  expectSameBits,
  fillWithNoise,
  hasTiffinfo,
  hills,
  isBigTiff,
  largestDifference,
  libtiffComplaints,
  rasterOf,
  STRICT,
  writeTiff,
} from '../support/geotiff.js';
import { describeEachTier } from '../support/tiers.js';

const PALETTE = [{ colorTable: [0, 1, 2].map((index) => [index, 0, 0, 255]) }];

describeEachTier('writing a GeoTIFF', ({ name, tier }) => {
  const viaGdal = async (raster, options?) => readWithGdal(await writeTiff(tier, raster, options));

  test.each([
    [Uint32Array.of(70000, 0, 1, 2 ** 32 - 1)],
    [Float32Array.of(0.25, -1.5, Number.NaN, -0)],
    [Int8Array.of(-128, -1, 0, 127)],
    [BigUint64Array.of(2n ** 64n - 1n, 2n ** 53n + 1n, 0n, 1n)],
  ])('the type and bits of %s come back', async (band) => {
    expectSameBits((await viaGdal(Raster.from({ width: 2, height: 2, bands: [band] }))).bands, [band]);
  });

  test('by default the file is uncompressed, classic, and little larger than its pixels', async () => {
    const written = await tier.encode(rasterOf({ width: 100, height: 100, count: 3 }), { driver: 'GTiff' }, STRICT);
    expect(written).toMatchObject({ extension: 'tif', sidecars: {} });
    expect(written.bytes.length).toBeGreaterThan(30_000);
    expect(written.bytes.length).toBeLessThan(30_500);
    expect(isBigTiff(written.bytes)).toBe(false);
    expect(readWithGdal(written.bytes).compression).toBe('NONE');
  });

  test('partial edge tiles hold the right pixels', async () => {
    const raster = rasterOf({ width: 33, height: 17, count: 2 });
    const read = await viaGdal(raster, { tileSize: 16 });
    expect(read.json.bands[0].block).toEqual([16, 16]);
    expectSameBits(read.bands, raster.bands);
  });

  test.each(['NONE', 'PACKBITS', 'DEFLATE', 'LZW', 'ZSTD'])('%s holds a raster of many strips', async (compression) => {
    const raster = rasterOf({ type: 'int16', width: 701, height: 903, count: 2 });
    const read = await viaGdal(raster, { compression });
    expect(read.compression).toBe(compression);
    expectSameBits(read.bands, raster.bands);
  });

  test('300 bands stay in order', async () => {
    const raster = rasterOf({ type: 'uint16', count: 300 }, (x, y, band) => band * 100 + x + y);
    expectSameBits((await viaGdal(raster, { compression: 'DEFLATE' })).bands, raster.bands);
  });

  test('bigTiff: true gives a BigTIFF', async () => {
    const raster = rasterOf({ count: 3 });
    const bytes = await writeTiff(tier, raster, { bigTiff: true });
    expect(isBigTiff(bytes)).toBe(true);
    expectSameBits(readWithGdal(bytes).bands, raster.bands);
  });

  test('with no predictor named, the file is as small as the better one makes it', async () => {
    const smooth = rasterOf({ type: 'uint16', width: 300, height: 300 }, (x, y) => x * 97 + y * 131 + hills(x, y, 0));
    const noise = fillWithNoise(new Uint8Array(90_000), 1);
    const classes = rasterOf({ width: 300, height: 300 }, (x, y) => [3, 90, 141, 250][noise[y * 300 + x] % 4]);
    for (const raster of [smooth, classes]) {
      const sizeWith = async (predictor) =>
        (await writeTiff(tier, raster, { compression: 'DEFLATE', predictor })).length;
      const [none, horizontal] = [await sizeWith(1), await sizeWith(2)];
      expect(horizontal < none).toBe(raster === smooth);
      expect(await sizeWith(undefined)).toBeLessThanOrEqual(1.02 * Math.min(none, horizontal));
    }
  });

  test('Huffman is CCITT for 0s and 1s, and Deflate where that would lose a value', async () => {
    const bits = (x, y) => ((x * y) % 5 > 2 ? 1 : 0);
    const cases = [
      [rasterOf({ width: 37, height: 21 }, bits), {}, 'CCITTRLE'],
      [rasterOf({ width: 37, height: 21 }, bits), { tileSize: 16 }, 'CCITTRLE'],
      [rasterOf({ width: 37, height: 21 }, (x, y) => (x === 36 && y === 20 ? 2 : bits(x, y))), {}, 'DEFLATE'],
      [rasterOf({ count: 2 }, bits), {}, 'DEFLATE'],
      [rasterOf({ type: 'float32' }, bits), {}, 'DEFLATE'],
    ];
    for (const [raster, options, compression] of cases) {
      const read = await viaGdal(raster, { compression: 'HUFFMAN', ...options });
      expect(read.compression).toBe(compression);
      expectSameBits(read.bands, raster.bands);
    }
  });

  test.each([
    [1, 'JPEG'],
    [2, 'JPEG'],
    [3, 'YCbCr JPEG'],
    [4, 'JPEG'],
    [6, 'JPEG'],
  ])('JPEG with %i bands is %s, and every band stays data', async (count, compression) => {
    const raster = rasterOf({ width: 75, height: 51, count }, hills);
    for (const tileSize of [undefined, 32]) {
      const read = await viaGdal(raster, { compression: 'JPEG', quality: 0.95, tileSize });
      expect(read.compression).toBe(compression);
      expect(read.json.bands.map((band) => band.mask)).toEqual(new Array(count).fill(undefined));
      for (const [index, band] of read.bands.entries()) {
        // Colour is subsampled, and GDAL pads edge tiles with black.
        const colourError = name === 'native' && tileSize ? 60 : 14;
        expect(largestDifference(band, raster.bands[index])).toBeLessThan(count === 3 ? colourError : 6);
      }
    }
  });

  test('quality changes JPEG alone', async () => {
    const raster = rasterOf({ width: 128, height: 128 }, hills);
    const write = (compression, quality) => writeTiff(tier, raster, { compression, quality });
    expect((await write('JPEG', 0)).length).toBeLessThan((await write('JPEG', 0.5)).length);
    expect((await write('JPEG', 0.5)).length).toBeLessThan((await write('JPEG', 1)).length);
    expectSameBits(readWithGdal(await write('DEFLATE', 0.1)).bands, raster.bands);
  });

  test('JPEG holds a raster wider than one JPEG image can be', async () => {
    const raster = rasterOf({ width: 66_000, height: 2 }, hills);
    const read = await viaGdal(raster, { compression: 'JPEG', quality: 1 });
    expect(largestDifference(read.bands[0], raster.bands[0])).toBeLessThan(6);
  });

  test.each([
    ['JPEG with uint16', { type: 'uint16' }, { compression: 'JPEG' }, 'UNSUPPORTED', /JPEG.*uint16/],
    ['JPEG with a palette', { bandInfo: PALETTE }, { compression: 'JPEG' }, 'UNSUPPORTED', /JPEG.*palette/],
    ['a JPEG COG of 4 bands', { count: 4 }, { driver: 'COG', compression: 'JPEG' }, 'UNSUPPORTED', /1 or 3 bands/],
    ['predictor 3 on integers', {}, { compression: 'LZW', predictor: 3 }, 'INVALID_OPTION', /predictor 3.*uint8/],
    ['Deflate level 12', {}, { compression: 'DEFLATE', level: 12 }, 'INVALID_OPTION', /1 to 9/],
    ['two nodata values', { count: 2, bandInfo: [{ noData: 1 }, { noData: 2 }] }, {}, 'UNSUPPORTED', /nodata.*1, 2/],
    ['a palette on floats', { type: 'float32', bandInfo: PALETTE }, {}, 'UNSUPPORTED', /colour table.*float32/],
    ['a palette on one of 3 bands', { count: 3, bandInfo: PALETTE }, {}, 'UNSUPPORTED', /colour table.*band 1 of 3/],
  ])('%s is refused by name', async (_, init, options, code, message) => {
    await expect(writeTiff(tier, rasterOf(init), options)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  test('the raster and the options are left unchanged', async () => {
    const make = () =>
      rasterOf({ type: 'float32', width: 40, height: 40, noData: 3, mask: new Uint8Array(1600).fill(255) });
    const raster = make();
    for (const driver of ['GTiff', 'COG']) {
      for (const compression of ['NONE', 'DEFLATE']) {
        await tier.encode(raster, Object.freeze({ driver, compression, predictor: 3, tileSize: 16 }), STRICT);
      }
    }
    expect(raster).toEqual(make());
  });

  test.skipIf(!hasTiffinfo())('libtiff decodes every block without complaint', async () => {
    const mask = new Uint8Array(70 * 50).fill(255, 100);
    const scene = (count) => rasterOf({ width: 70, height: 50, count, mask, crs: 4326, bbox: [0, 0, 7, 5] }, hills);
    const files = [
      await writeTiff(
        tier,
        rasterOf({}, (x) => x % 2),
        { compression: 'HUFFMAN' },
      ),
    ];
    for (const compression of ['NONE', 'PACKBITS', 'DEFLATE', 'LZW', 'ZSTD', 'JPEG']) {
      for (const layout of [{}, { tileSize: 32, bigTiff: true }]) {
        for (const count of [1, 3, 4]) files.push(await writeTiff(tier, scene(count), { compression, ...layout }));
      }
      files.push(await writeTiff(tier, scene(3), { driver: 'COG', compression, tileSize: 32 }));
    }
    expect(libtiffComplaints(files)).toEqual([]);
  });
});

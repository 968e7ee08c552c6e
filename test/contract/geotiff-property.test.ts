import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tier as light } from '../../src/light.js';
import { tier as native } from '../../src/native.js';
import { allocatePixels, isFloat, PIXEL_TYPES } from '../../src/raster/pixel-type.js';
import { Raster } from '../../src/raster/raster.js';
import { readWithGdal } from '../support/gdal.js';
import {
  expectSameBits,
  fillWithNoise,
  hasTiffinfo,
  libtiffComplaints,
  STRICT,
  writeTiff,
} from '../support/geotiff.js';
import { describeEachTier } from '../support/tiers.js';

const cases = fc.record({
  type: fc.constantFrom(...PIXEL_TYPES),
  compression: fc.constantFrom('NONE', 'PACKBITS', 'DEFLATE', 'HUFFMAN', 'LZW', 'ZSTD'),
  predictor: fc.constantFrom(undefined, 1, 2, 3),
  layout: fc.constantFrom({}, { tileSize: 16 }, { tileSize: 48 }, { driver: 'COG', tileSize: 32 }),
  bigTiff: fc.constantFrom(undefined, true),
  width: fc.integer({ min: 1, max: 83 }),
  height: fc.integer({ min: 1, max: 71 }),
  count: fc.integer({ min: 1, max: 5 }),
  masked: fc.boolean(),
  seed: fc.integer(),
});

/** Noise with a long run in it, so that codecs meet both. */
function bandOf(type, length, seed) {
  const band = fillWithNoise(allocatePixels(type, length), seed);
  return band.fill(band[0], length >> 2, length >> 1);
}

describeEachTier('any raster in any lossless form', ({ name, tier }) => {
  test('is read bit for bit by GDAL, the other tier and libtiff', async () => {
    const other = name === 'light' ? native : light;
    const files = [];
    const holds = async ({ type, width, height, count, masked, seed, layout, predictor, ...options }) => {
      const bands = Array.from({ length: count }, (_, index) => bandOf(type, width * height, seed + index));
      const mask = masked ? bandOf('uint8', width * height, seed).map((value) => (value & 1) * 255) : null;
      const content = await writeTiff(tier, Raster.from({ width, height, bands, mask }), {
        ...options,
        ...layout,
        predictor: predictor === 3 && !isFloat(type) ? 2 : predictor,
      });
      files.push(content);
      for (const read of [readWithGdal(content), await other.decode({ name: 'a.tif', content }, {}, STRICT)]) {
        expectSameBits(read.bands, bands);
        expect(read.mask && Buffer.compare(read.mask, mask)).toBe(masked ? 0 : null);
      }
    };
    await fc.assert(fc.asyncProperty(cases, holds), { seed: 20_240_611, numRuns: 200 });
    if (hasTiffinfo()) expect(libtiffComplaints(files)).toEqual([]);
  });
});

import { expect, test } from 'vitest';
import { loadEncoder } from '../../../light-tier/codecs/registry.js';
import { literalShare } from '../../../light-tier/codecs/zstd-frame.js';
import { byteShape, makeBytes, sameBytes } from './inputs.js';
import { bandsByGdal, stripByGdal, wrapStrip } from './one-strip.js';

const encode = await loadEncoder('ZSTD');
const shape = byteShape(1000, 300);

test('a named level is used, and GDAL reads each', () => {
  const raw = makeBytes('runs', 300_000);
  const blocks = [1, 9, 22].map((level) => encode(raw, shape, { level }));
  for (const block of blocks) expect(sameBytes(bandsByGdal(wrapStrip(block, shape, 'ZSTD'))[0], raw)).toBe(true);
  expect(blocks[2].length).toBeLessThan(blocks[0].length);
  expect(new Set(blocks.map((block) => block.length)).size).toBe(3);
});

test('the default stays near GDAL on a class map', () => {
  const block = encode(makeBytes('runs', 300_000), shape, {});
  const byGdal = stripByGdal(wrapStrip(block, shape, 'ZSTD'), { COMPRESS: 'ZSTD' });
  expect(block.length).toBeLessThan(byGdal.length * 1.1);
});

test.each([200, 3000, 300_000])('literals are told from matches in %i bytes', (length) => {
  const shareOf = (raw) => literalShare(encode(raw, byteShape(raw.length), { level: 1 }));
  const besideNoData = new Uint8Array(2 * length);
  besideNoData.set(makeBytes('noise', length).map((byte) => byte >> 1));
  expect(shareOf(besideNoData)).toBeGreaterThan(0.8);
  expect(shareOf(besideNoData)).toBeLessThan(1);
  expect(shareOf(makeBytes('runs', length))).toBeLessThan(0.5);
});

import { expect, test } from 'vitest';
import { nativeTier as tier } from '../../native-tier/tier.js';
import { gdal, readWithGdal } from '../support/gdal.js';
import { context, scene } from './support.js';

const write = async (crs, driver = 'GTiff') =>
  readWithGdal((await tier.encode(scene({ crs }), { driver }, context)).bytes);
const withoutCodes = (epsg) =>
  gdal.SpatialReference.fromEPSG(epsg)
    .toWKT()
    .replace(/,AUTHORITY\[[^\]]*\]/g, '');
const project = (wkt) => tier.warp(Float64Array.of(3, 47), { epsg: 4326, wkt: null }, { epsg: null, wkt });

test.each(['GTiff', 'COG'])('a CRS that WKT 1 cannot name gets into a %s', async (driver) => {
  const { epsg, wkt } = await write(8857, driver);
  expect([epsg, wkt]).toEqual([8857, expect.stringContaining('METHOD["Equal Earth"')]);
});

test.each([
  ['a known CRS', withoutCodes(27572)],
  ['a custom CRS', withoutCodes(27572).replace('600000', '654321')],
])('%s in grads from Paris, without codes, stays in its place', async (_, wkt) => {
  const [before, after] = [await project(wkt), await project((await write(wkt)).wkt)];
  expect(Math.hypot(before[0] - after[0], before[1] - after[1])).toBeLessThan(200);
});

test('a CRS is never dropped in silence', async () => {
  const custom = gdal.SpatialReference.fromProj4('+proj=eqearth +lon_0=11 +datum=WGS84').toWKT();
  const outcome = await write(custom).then(
    ({ wkt }) => wkt,
    ({ code }) => code,
  );
  expect(outcome).toMatch(/Equal.Earth|^UNSUPPORTED$/);
});

test('the predictor suits the values', async () => {
  const predictorOf = async (band) => {
    const { bytes } = await tier.encode(scene({ bands: [band] }), { driver: 'GTiff', compression: 'DEFLATE' }, context);
    return readWithGdal(bytes).json.metadata.IMAGE_STRUCTURE.PREDICTOR ?? '1';
  };
  const noise = (at) => Math.imul(at, at ^ 0x5bd1e995) >>> 13;
  const cells = { length: 64 * 48 };
  expect(await predictorOf(Uint16Array.from(cells, (_, at) => at * 19 + (noise(at) % 3)))).toBe('2');
  expect(await predictorOf(Uint8Array.from(cells, (_, at) => [3, 90, 200, 41][noise(at) % 4]))).toBe('1');
  expect(await predictorOf(Float32Array.from(cells, (_, at) => 900 + 50 * Math.sin(at / 300)))).toMatch(/[23]/);
});

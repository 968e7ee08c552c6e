import { expect, test } from 'vitest';
import { Raster } from '../../src/raster/raster.js';
import { selectRaster } from '../../src/raster/selection.js';

const base = { width: 3, height: 2, bands: [Int16Array.of(1, 2, 3, 4, 5, 6)] };

test('invents no transform, CRS or nodata', () => {
  const raster = Raster.from(base);
  expect([raster.pixelType, raster.transform, raster.crs, raster.noData]).toEqual(['int16', null, null, null]);
});

test('takes a box and any spelling of an EPSG code', () => {
  for (const crs of [32633, '32633', 'epsg:32633', 'urn:ogc:def:crs:EPSG::32633']) {
    const raster = Raster.from({ ...base, bbox: [10, 20, 40, 60], crs });
    expect([raster.transform, raster.crs.epsg]).toEqual([[10, 10, 0, 60, 0, -20], 32633]);
  }
});

test.each([
  [{ width: 4 }, /6 values, but 4×2 needs 8/],
  [{ bands: [[1, 2, 3, 4, 5, 6]] }, /typed arrays/],
  [{ bands: [new Int16Array(6), new Uint8Array(6)] }, /band 2 is not int16/],
  [{ noData: 40000 }, /noData 40000/],
  [{ transform: [0, 0, 0, 0, 0, 0] }, /transform must be/],
  [{ crs: 'WGS84' }, /not a CRS/],
])('refuses %o', (change, message) => {
  expect(() => Raster.from({ ...base, ...change })).toThrow(message);
});

test('a window moves the transform and the GCPs', () => {
  const gcps = [{ pixel: 2, line: 2, x: 7, y: 8, z: 0 }];
  const raster = Raster.from({ ...base, transform: [100, 2, 0, 50, 0, -2], gcps });
  const part = selectRaster(raster, { window: { x: 1, y: 1, width: 2, height: 1 } });
  expect([...part.band(1)]).toEqual([5, 6]);
  expect(part.transform).toEqual([102, 2, 0, 48, 0, -2]);
  expect(part.info.gcps).toEqual([{ pixel: 1, line: 1, x: 7, y: 8, z: 0 }]);
});

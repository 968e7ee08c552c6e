import { expect, test } from 'vitest';
import { warp } from '../../../light-tier/crs/warp.js';
import { parseCrs } from '../../../src/raster/crs.js';
import { wktOf } from '../../support/crs.js';

const move = async (point, from, to) => [...(await warp(Float64Array.from(point), parseCrs(from), parseCrs(to)))];

test('a spherical method on an ellipsoid uses the sphere of equal area', async () => {
  // EPSG:2163 is the same projection, defined on that sphere itself, with its radius rounded to a metre.
  const [x, y] = await move([-90, 30], 4052, 2163);
  expect(await move([-90, 30], 4267, 9311)).toEqual([expect.closeTo(x, 0), expect.closeTo(y, 0)]);
});

test.each([
  [wktOf('+proj=wintri +datum=WGS84'), 'UNSUPPORTED', /Winkel_Tripel.*native tier/],
  ['LOCAL_CS["site",UNIT["metre",1]]', 'INVALID_ARGUMENT', /"site" is a local CRS/],
  [wktOf('+proj=longlat +R=3396190'), 'INVALID_ARGUMENT', /celestial bodies/],
])('%s is refused by name', async (to, code, message) => {
  await expect(move([0, 0], 4326, to)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

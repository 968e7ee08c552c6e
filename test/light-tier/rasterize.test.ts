// The light tier's rasterizer against GDAL's, which the native tier calls.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as light from '../../src/light.js';
import * as native from '../../src/native.js';
import { forEachPath } from '../../src/raster/geometry/positions.js';
import { gdal, readWithGdal } from '../support/gdal.js';
import { seededRandom } from '../support/random.js';
import { randomCase } from '../support/random-shapes.js';
import { scratchDirectory } from '../support/scratch.js';

/** Whether a segment stays in one row or column and ends by a grid line, where GDAL's versions differ. */
function dependsOnVersion({ shape, transform: [x, scaleX, , y, , scaleY] }) {
  const isStraight = (a, b) => Math.floor(a) === Math.floor(b) || Math.abs(a - b) < 0.01;
  let depends = false;
  forEachPath(shape, (path) => {
    const pixels = path.map((position) => [
      -x / scaleX + position[0] * (1 / scaleX),
      -y / scaleY + position[1] * (1 / scaleY),
    ]);
    depends ||= pixels.slice(1).some((to, index) => {
      const isByGridLine = [...to, ...pixels[index]].some((value) => Math.abs(value - Math.round(value)) < 0.01);
      return isByGridLine && [0, 1].some((axis) => isStraight(to[axis], pixels[index][axis]));
    });
  });
  return depends;
}

test.each([
  ['anywhere', 2000, undefined],
  ['on corners, sides and centres of pixels', 1000, (position) => Math.round(position * 2) / 2],
  ['far outside', 300, (position) => position + (position % 1 > 0.7 ? 5000 * position : 0)],
])('the tiers agree on random geometries with vertices %s', async (_, count, place) => {
  const random = seededRandom(count);
  let burnt = 0;
  for (let run = 0; run < count; run++) {
    const sample = randomCase(random, place);
    const { width, height, transform, shape } = sample;
    const allTouched = run % 2 === 1 && (gdal.version.startsWith('3.6.') || !dependsOnVersion(sample));
    const reference = light.Raster.from({ width, height, transform, bands: [new Uint8Array(width * height)] });
    const args = [shape, reference, 'B', allTouched, 1, null, run % 10 < 2 && place === undefined];
    const [ours, theirs] = [await light.RS_AsRaster(...args), await native.RS_AsRaster(...args)];
    expect(ours.band(1).join(''), JSON.stringify({ ...sample, allTouched })).toBe(theirs.band(1).join(''));
    burnt += Number(ours.band(1).includes(1));
  }
  expect(burnt).toBeGreaterThan(count / 2);
});

test('the tiers agree on a wide row with many crossings', async () => {
  const teeth = Array.from({ length: 61 }, (_, index) => [((index * 37) % 61) * 49.3, index % 2 === 0 ? 0.1 : 19.9]);
  const args = [
    { type: 'Polygon', coordinates: [[...teeth, teeth[0]]] },
    light.RS_MakeEmptyRaster(1, 1, 1, 0, 0, 1),
    'B',
  ];
  expect((await light.RS_AsRaster(...args)).band(1).join('')).toBe(
    (await native.RS_AsRaster(...args)).band(1).join(''),
  );
});

test('the example burns the same countries on both tiers', () => {
  const [ours, theirs] = ['light', 'native'].map((tier) => {
    const directory = scratchDirectory();
    execFileSync(process.execPath, ['examples/countries.js', directory, tier]);
    return readWithGdal(join(directory, 'countries.tif'));
  });
  expect([ours.width, ours.height, ours.epsg]).toEqual([7200, 3600, 4326]);
  expect(Buffer.compare(ours.bands[0], theirs.bands[0])).toBe(0);
  const at = ([x, y]) => ours.bands[0][(90 - y) * 20 * 7200 + (x + 180) * 20];
  const land = [
    [10, 50],
    [-177, 67],
    [100, 67],
    [0, -85],
    [-170, -88],
  ];
  const sea = [
    [-30, 30],
    [0, 67],
    [-20, -17],
  ];
  expect([land.map(at), sea.map(at)]).toEqual([land.map(() => 255), sea.map(() => 0)]);
});

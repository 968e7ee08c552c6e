// Burns Natural Earth's countries onto a 7200×3600 grid, and writes it as a GeoTIFF and as a small PNG.
//   node examples/countries.js [directory] [light|native]
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { feature } from 'topojson-client';

/** @import { MultiPolygon, Position } from 'geojson' */
/** @import * as Topo from 'topojson-specification' */

const [directory = 'out', tierName = 'light'] = process.argv.slice(2);
/** @type {typeof import('rasterwright/light')} */
const { RS_AsGeoTiff, RS_AsPNG, RS_AsRaster, RS_MakeEmptyRaster } = await import(`rasterwright/${tierName}`);

// world-atlas is drawn on a sphere, where a ring may step across the date line or go round the South Pole.
/** @param {Position[]} ring */
function flatten(ring) {
  let previous = ring[0][0];
  const flat = ring.map(([x, y]) => {
    previous = x + 360 * Math.round((previous - x) / 360);
    return [previous, y];
  });
  return previous === flat[0][0] ? flat : [...flat, [previous, -90], [flat[0][0], -90], flat[0]];
}

// What now reaches past the date line comes in again on the other side.
/** @param {Position[][]} polygon */
function onTheMap(polygon) {
  const rings = polygon.map(flatten);
  const shifts = rings.flat().some(([x]) => Math.abs(x) > 180) ? [-360, 0, 360] : [0];
  return shifts.map((shift) => rings.map((ring) => ring.map(([x, y]) => [x + shift, y])));
}

/** @type {Topo.Topology<{ countries: Topo.GeometryCollection }>} */
const atlas = JSON.parse(
  await readFile(createRequire(import.meta.url).resolve('world-atlas/countries-50m.json'), 'utf8'),
);
const countries = feature(atlas, atlas.objects.countries).features;
const polygons = countries.flatMap(({ geometry }) => {
  if (geometry.type === 'Polygon') return [geometry.coordinates];
  return geometry.type === 'MultiPolygon' ? geometry.coordinates : [];
});
/** @type {MultiPolygon} */
const land = { type: 'MultiPolygon', coordinates: polygons.flatMap(onTheMap) };

const world = RS_MakeEmptyRaster(1, 'B', 7200, 3600, -180, 90, 0.05, -0.05, 0, 0, 4326);
const raster = await RS_AsRaster(land, world, 'B', false, 255, null, false);

await mkdir(directory, { recursive: true });
await writeFile(join(directory, 'countries.tif'), await RS_AsGeoTiff(raster, 'Deflate'));
await writeFile(join(directory, 'countries.png'), await RS_AsPNG(raster, 1200));
console.log(`Burnt ${countries.length} countries into ${join(directory, 'countries.tif')} on the ${tierName} tier.`);

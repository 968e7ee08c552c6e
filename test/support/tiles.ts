import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { gdal, translateWithGdal } from './gdal.js';

export const TRANSFORM = [500_000, 10, 0, 4_100_000, 0, -10];

/** A georeferenced uint8 file made by GDAL, whose pixels depend on `seed`. `args` go to gdal_translate. */
export function sceneBytes({ seed = 0, width = 24, height = 16, bands = 3, transform = TRANSFORM, args = [] } = {}) {
  const dataset = gdal.open('scene', 'w', 'MEM', width, height, bands, gdal.GDT_Byte);
  if (transform) {
    dataset.geoTransform = transform;
    dataset.srs = gdal.SpatialReference.fromEPSG(32633);
  }
  dataset.bands.forEach((band) => {
    const values = new Uint8Array(width * height).map((_, at) => at * band.id + (at >> 9) * 5 + seed);
    band.pixels.write(0, 0, width, height, values);
  });
  const path = `/vsimem/scene-${seed}.tif`;
  gdal.translate(path, dataset, []).close();
  dataset.close();
  return translateWithGdal(gdal.vsimem.release(path), args);
}

/** A row of the tile formats. */
export function tileRow(source, { seed = 0, cellid = -1n, metadata = {}, raster = sceneBytes({ seed }) } = {}) {
  return { source, tile: { cellid, raster, metadata } };
}

/** Writes files, given by their paths inside `directory`. */
export function putFiles(directory, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), content);
  }
  return directory;
}

/** Every file under a directory, hidden ones too, as sorted relative paths. */
export function filesIn(directory) {
  return readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(directory, join(entry.parentPath, entry.name)))
    .sort();
}

/** The content of every file under a directory. */
export function contentsOf(directory) {
  return Object.fromEntries(filesIn(directory).map((name) => [name, readFileSync(join(directory, name), 'base64')]));
}

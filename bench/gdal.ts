import { createRequire } from 'node:module';
import type * as Gdal from 'gdal-async';
import type { Options } from './task.js';

/** GDAL called directly, with none of the product's code in between. */
export const gdal: typeof Gdal = createRequire(import.meta.url)('gdal-async');

/** Runs `use` on an open dataset, and closes it. */
export function withDataset<T>(path: string, use: (dataset: Gdal.Dataset) => T): T {
  const dataset = gdal.open(path);
  try {
    return use(dataset);
  } finally {
    dataset.close();
  }
}

/** Creation options as `NAME=value`. */
export function creationList(options: Options): string[] {
  return Object.entries(options).map(([name, value]) => `${name}=${value}`);
}

/** Creation options as `gdal_translate` takes them. */
export function creationArguments(options: Options): string[] {
  return creationList(options).flatMap((option) => ['-co', option]);
}

/** `gdal_translate` in this process. */
export function translate(input: string, output: string, args: string[]): string {
  withDataset(input, (dataset) => gdal.translate(output, dataset, args).close());
  return output;
}

/** A whole band as float64. */
export function readValues(band: Gdal.RasterBand): Float64Array {
  const { x, y } = band.size;
  return band.pixels.read(0, 0, x, y, new Float64Array(x * y));
}

/** Writes bands as an uncompressed GeoTIFF with square cells. */
export function writeBands(path: string, width: number, type: string, bands: Gdal.TypedArray<number>[]): string {
  const height = bands[0].length / width;
  const dataset = gdal.open(path, 'w', 'GTiff', width, height, bands.length, type);
  dataset.geoTransform = [500_000, 30, 0, 4_100_000, 0, -30];
  dataset.srs = gdal.SpatialReference.fromEPSG(32633);
  for (const [index, values] of bands.entries()) dataset.bands.get(index + 1).pixels.write(0, 0, width, height, values);
  dataset.close();
  return path;
}

import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { readValues, withDataset, writeBands } from './gdal.js';

/** The pixels of a file, rewritten so that no contender has a mask, overviews or metadata to carry. */
export interface Scene {
  name: string;
  path: string;
  width: number;
  height: number;
  bandCount: number;
  /** GDAL's name for the pixel type. */
  type: string;
}

function sceneOf(directory: string, name: string, width: number, type: string, bands: Float64Array[]): Scene {
  const path = writeBands(join(directory, `scene-${name}.tif`), width, type, bands);
  return { name, path, width, height: bands[0].length / width, bandCount: bands.length, type };
}

/** The GeoTIFFs directly in `data`. */
export function loadScenes(data: string, directory: string): Scene[] {
  const names = readdirSync(data).filter((name) => /^[^.].*\.tiff?$/i.test(name));
  if (names.length === 0) throw new Error(`${data} holds no .tif file. Name a directory of GeoTIFFs, or none.`);
  return names.sort().map((name) =>
    withDataset(join(data, name), ({ bands, rasterSize }) => {
      return sceneOf(directory, parse(name).name, rasterSize.x, String(bands.get(1).dataType), bands.map(readValues));
    }),
  );
}

/** Repeatable noise from 0 to 1. */
function noise(x: number, y: number, seed: number): number {
  let hash = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1) ^ Math.imul(seed, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}

/** Noise at many scales, from 0 to 1, which compresses much as terrain does. */
function terrain(x: number, y: number): number {
  let total = 0;
  for (let cell = 2; cell <= 128; cell *= 4) {
    const [column, row, u, v] = [Math.floor(x / cell), Math.floor(y / cell), (x % cell) / cell, (y % cell) / cell];
    const along = (at: number) => noise(column, at, cell) * (1 - u) + noise(column + 1, at, cell) * u;
    total += (along(row) * (1 - v) + along(row + 1) * v) * cell;
  }
  return total / 170;
}

/** A colour image and an elevation model, for a run without data. */
export function makeScenes(directory: string): Scene[] {
  const side = 640;
  const band = (value: (x: number, y: number) => number) =>
    Float64Array.from({ length: side * side }, (_, at) => value(at % side, Math.floor(at / side)));
  const colors = [1, 2, 3].map((seed) => band((x, y) => terrain(x, y) * (150 + 30 * seed) + 6 * noise(x, y, seed)));
  return [
    sceneOf(directory, 'image', side, 'Byte', colors),
    sceneOf(directory, 'elevation', side, 'Float32', [band((x, y) => 2000 * terrain(x, y))]),
  ];
}

import type { Crs } from '../../src/raster/crs.js';

/** Reprojects x, y pairs (longitude first) into a new array. proj4 and the EPSG tables load on the first call. */
export async function warp(points: Float64Array, from: Crs, to: Crs): Promise<Float64Array> {
  return (await import('./warp/reproject.js')).reproject(points, from, to);
}

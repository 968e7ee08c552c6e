// How a raster passes through a query engine, which can hold it only as bytes. It is no format for keeping rasters.
import { deserialize, serialize } from 'node:v8';
import type { PixelArray } from '../raster/pixel-type.js';
import { Raster } from '../raster/raster.js';

/** All of a raster, as bytes. */
export function rasterToBytes(raster: Raster): Uint8Array {
  return serialize({ ...raster });
}

/** The reverse of `rasterToBytes`. */
export function rasterFromBytes(bytes: Uint8Array): Raster {
  const { info, bands, mask } = deserialize(bytes);
  // Copies, because the arrays come back as views on `bytes`.
  return new Raster(info, { bands: bands.map((band: PixelArray) => band.slice()), mask: mask && new Uint8Array(mask) });
}

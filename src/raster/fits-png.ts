import { RasterwrightError } from '../errors.js';
import type { RasterInfo } from './info.js';

/** Refuses, by name, a raster that a PNG cannot hold. */
export function checkFitsPng({ pixelType, bands }: RasterInfo): void {
  if (pixelType !== 'uint8' && pixelType !== 'uint16') {
    throw new RasterwrightError(
      'UNSUPPORTED',
      `A PNG holds uint8 or uint16 values, not ${pixelType}. Write a GeoTIFF, or stretch the values to uint8 (--stretch).`,
    );
  }
  if (bands.length > 4) {
    throw new RasterwrightError(
      'UNSUPPORTED',
      `A PNG holds 1 to 4 bands, and the raster has ${bands.length}. Choose some with RS_Band or --bands.`,
    );
  }
}

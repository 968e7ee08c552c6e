import type { RasterInfo } from '../raster/info.js';
import { allocatePixels, type PixelArray, type PixelType } from '../raster/pixel-type.js';
import { Raster } from '../raster/raster.js';
import { checkAtLeast } from './arguments.js';

/** For each of `to` pixels, the one among `from` that lies under its centre. */
function nearestIndexes(from: number, to: number): Uint32Array {
  return Uint32Array.from({ length: to }, (_, index) => Math.floor(((index + 0.5) * from) / to));
}

function shrinkInfo(info: RasterInfo, width: number, height: number): RasterInfo {
  const [across, down] = [info.width / width, info.height / height];
  const { transform: old, rpc } = info;
  // RPC positions count from the centre of the first pixel.
  const offset = (text: string, factor: number): string => String((Number.parseFloat(text) + 0.5) / factor - 0.5);
  const scale = (text: string, factor: number): string => String(Number.parseFloat(text) / factor);
  return {
    ...info,
    width,
    height,
    transform: old && [old[0], old[1] * across, old[2] * down, old[3], old[4] * across, old[5] * down],
    gcps: info.gcps.map((gcp) => ({ ...gcp, pixel: gcp.pixel / across, line: gcp.line / down })),
    rpc: rpc && {
      ...rpc,
      SAMP_OFF: offset(rpc.SAMP_OFF, across),
      LINE_OFF: offset(rpc.LINE_OFF, down),
      SAMP_SCALE: scale(rpc.SAMP_SCALE, across),
      LINE_SCALE: scale(rpc.LINE_SCALE, down),
    },
  };
}

/** A raster at most `maxWidth` wide over the same ground. Nearest pixels are taken, so no value is made up. */
export function shrink(raster: Raster, maxWidth: number): Raster {
  checkAtLeast(1, { maxWidth });
  if (raster.width <= maxWidth) return raster;
  const width = Math.floor(maxWidth);
  const height = Math.max(1, Math.round((raster.height * width) / raster.width));
  const [columns, rows] = [nearestIndexes(raster.width, width), nearestIndexes(raster.height, height)];
  const sample = (band: PixelArray, type: PixelType): PixelArray => {
    const result = allocatePixels(type, width * height);
    for (let row = 0; row < height; row++) {
      const start = rows[row] * raster.width;
      for (let column = 0; column < width; column++) result[row * width + column] = band[start + columns[column]];
    }
    return result;
  };
  return new Raster(shrinkInfo(raster.info, width, height), {
    bands: raster.bands.map((band) => sample(band, raster.pixelType)),
    mask: raster.mask && (sample(raster.mask, 'uint8') as Uint8Array),
  });
}

import { extname } from 'node:path';
import { RasterwrightError } from '../errors.js';
import type { Job } from '../frame/job.js';
import { writeSingleFile } from '../output/single-file.js';
import type { EncodeOptions } from '../raster/encode-options.js';
import type { Raster } from '../raster/raster.js';
import { weigh } from '../workers/message.js';

const DRIVER_OF_EXTENSION = new Map([
  ['.tif', 'GTiff'],
  ['.tiff', 'GTiff'],
  ['.cog', 'COG'],
  ['.png', 'PNG'],
  ['.asc', 'AAIGrid'],
]);

/** The driver that a file's extension stands for. */
export function driverOfPath(path: string): string {
  const driver = DRIVER_OF_EXTENSION.get(extname(path).toLowerCase());
  if (driver) return driver;
  throw new RasterwrightError(
    'UNKNOWN_FORMAT',
    `${path}: the extension names no format. End it in ${[...DRIVER_OF_EXTENSION.keys()].join(', ')}.`,
  );
}

/** Writes a raster as one file with its sidecars, whole or not at all. `make` runs once the path is known to be free. */
export function saveRaster(
  path: string,
  make: () => Promise<Raster>,
  options: EncodeOptions,
  overwrite: boolean,
  job: Job,
): Promise<{ bytes: number }> {
  return writeSingleFile(path, { overwrite, signal: job.signal }, async (sink) => {
    const raster = await make();
    const placement = { tier: job.tier, context: job.tierContext, pixelBytes: weigh(raster) };
    const { bytes, sidecars } = await job.runtime.run('encode', { raster, options }, placement);
    await sink.write(0, bytes);
    return sidecars;
  });
}

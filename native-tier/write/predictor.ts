import type { Dataset } from 'gdal-async';
import { bytesPerSample, isFloat } from '../../src/raster/pixel-type.js';
import { readPixels } from '../read/pixels.js';
import { bareInfo, feedOfPixels, openVrt } from '../vrt.js';
import type { CopyJob } from './copy.js';
import { copyToBytes, type Writing } from './job.js';

const SAMPLE_BYTES = 24 * 1024;
const [MOST_COLUMNS, MOST_BANDS] = [1024, 8];

/** The predictor with which GDAL makes the smallest file of some rows from the raster's middle. */
export async function choosePredictor(
  { workspace, feed: { info }, context }: Writing,
  source: Dataset,
  codec: CopyJob['options'],
): Promise<number> {
  const bands = info.bands.slice(0, MOST_BANDS).map((_, index) => index + 1);
  const width = Math.min(info.width, MOST_COLUMNS);
  const height = Math.min(
    info.height,
    Math.ceil(SAMPLE_BYTES / (width * bands.length * bytesPerSample(info.pixelType))),
  );
  const window = { x: (info.width - width) >> 1, y: (info.height - height) >> 1, width, height };
  const pixels = await readPixels(source, { ...info, hasMask: false }, { window, bands }, context);
  const sampleInfo = bareInfo({ width, height, pixelType: info.pixelType }, bands.length);
  const sample = await openVrt(workspace, feedOfPixels(workspace, sampleInfo, pixels));
  const sizes: number[] = [];
  for (const predictor of isFloat(info.pixelType) ? [1, 2, 3] : [1, 2]) {
    const job = { driver: 'GTiff', options: { ...codec, PREDICTOR: predictor } };
    sizes.push((await copyToBytes(workspace, sample, job)).length);
  }
  return sizes.indexOf(Math.min(...sizes)) + 1;
}

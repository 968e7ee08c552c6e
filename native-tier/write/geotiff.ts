import type { Dataset } from 'gdal-async';
import type { ByteSource } from '../../src/bytes.js';
import { messageOf, RasterwrightError } from '../../src/errors.js';
import { DEFAULT_LIMITS } from '../../src/limits.js';
import {
  checkEncodable,
  compressionOf,
  DEFAULT_COG_TILE_SIZE,
  DEFAULT_QUALITY,
  fitToGeoTiff,
  JPEG_MAX_SIDE,
  mayBeBilevel,
  overviewSizes,
  resamplingOf,
  stripHeight,
  takesPredictor,
} from '../../src/raster/encode-plan.js';
import type { Metadata, RasterInfo } from '../../src/raster/info.js';
import { inspectTiff } from '../../src/raster/tiff/inspect.js';
import type { Sidecars, TierContext } from '../../src/tier.js';
import { tiffCompressions } from '../drivers.js';
import { hasGdal3 } from '../load-gdal.js';
import { isSignedByte } from '../pixel-types.js';
import { runsOf } from '../read/pixels.js';
import { openVrt } from '../vrt.js';
import type { CopyJob } from './copy.js';
import { writableCrs } from './geotiff-crs.js';
import { copyToSink, type Writing } from './job.js';
import { choosePredictor } from './predictor.js';

type CreationOptions = CopyJob['options'];

async function isBilevel({ feed, options, context }: Writing, source: Dataset): Promise<boolean> {
  if (!mayBeBilevel(feed.info, options)) return false;
  for await (const run of runsOf(source, feed.info, context)) if (run.some((value) => value > 1)) return false;
  return true;
}

async function codecOptions(writing: Writing, source: Dataset): Promise<CreationOptions> {
  const { quality = DEFAULT_QUALITY, predictor } = writing.options;
  const asked = compressionOf(writing.options);
  if (asked === 'HUFFMAN' && (await isBilevel(writing, source))) return { COMPRESS: 'CCITTRLE', NBITS: 1 };
  const [COMPRESS, level] = asked === 'HUFFMAN' ? ['DEFLATE', 1] : [asked, writing.options.level];
  if (!tiffCompressions().includes(COMPRESS)) {
    throw new RasterwrightError(
      'UNSUPPORTED',
      `This GDAL was built without ${COMPRESS}. Use another compression, or the light tier.`,
    );
  }
  if (COMPRESS === 'JPEG') return { COMPRESS, JPEG_QUALITY: Math.max(1, Math.round(quality * 100)) };
  if (!takesPredictor(COMPRESS)) return { COMPRESS };
  const codec = {
    COMPRESS,
    ...(level && COMPRESS !== 'LZW' && { [COMPRESS === 'ZSTD' ? 'ZSTD_LEVEL' : 'ZLEVEL']: level }),
  };
  return { ...codec, PREDICTOR: predictor ?? (await choosePredictor(source, writing.feed.info, writing.context)) };
}

/** Left alone, GDAL takes any three or four byte bands for RGB and alpha. */
function colorOptions({ bands }: RasterInfo, isJpeg: boolean): CreationOptions {
  const colors = bands.map((band) => band.colorInterpretation);
  if (isJpeg && bands.length === 3) return { PHOTOMETRIC: 'YCBCR' };
  const isRgb = String(colors.slice(0, 3)) === 'red,green,blue';
  const firstExtra = bands[isRgb ? 3 : 1];
  return {
    ...(!bands[0].colorTable && { PHOTOMETRIC: isRgb ? 'RGB' : 'MINISBLACK' }),
    ...(firstExtra?.colorInterpretation === 'alpha' && { ALPHA: firstExtra.premultiplied ? 'PREMULTIPLIED' : 'YES' }),
    ...(isJpeg && { INTERLEAVE: 'BAND' }),
  };
}

function plainOptions({ feed: { info }, options, context }: Writing, codec: CreationOptions): CreationOptions {
  const tooWideForStrips = codec.COMPRESS === 'JPEG' && info.width > JPEG_MAX_SIDE;
  const tileSize = options.tileSize ?? (tooWideForStrips && DEFAULT_COG_TILE_SIZE);
  return {
    ...codec,
    ...colorOptions(info, codec.COMPRESS === 'JPEG'),
    // GDAL's own strips of 8 kB compress worse, and with ZSTD more slowly.
    BLOCKYSIZE: tileSize || stripHeight(info, codec.COMPRESS === 'JPEG', context.limits),
    ...(tileSize && { TILED: 'YES', BLOCKXSIZE: tileSize }),
  };
}

function cogOptions({ feed: { info }, options, context }: Writing, codec: CreationOptions): CreationOptions {
  const { COMPRESS, JPEG_QUALITY, ZLEVEL, ZSTD_LEVEL, PREDICTOR } = codec;
  const count = overviewSizes(info, options).length;
  let resampling = resamplingOf(info, options);
  if (isSignedByte(info.pixelType) && count > 0 && resampling !== 'nearest' && resampling !== 'mode') {
    context.warn(
      `GDAL before 3.7 would blend int8 values as unsigned, so the overviews use nearest, not ${resampling}.`,
    );
    resampling = 'nearest';
  }
  if (resampling === 'mode' && count > 0 && Number.isNaN(info.bands[0].noData) && hasGdal3(7)) {
    context.warn('GDAL after 3.6 may turn NaN nodata into 0 with mode, so the overviews use nearest.');
    resampling = 'nearest';
  }
  if (info.bands.some((band) => band.premultiplied)) {
    context.warn("GDAL's COG driver does not record that the alpha band is premultiplied. The light tier does.");
  }
  const level = ZLEVEL ?? ZSTD_LEVEL;
  return {
    COMPRESS,
    ...(JPEG_QUALITY && { QUALITY: JPEG_QUALITY }),
    ...(level && { LEVEL: level }),
    ...(PREDICTOR && { PREDICTOR: ['NO', 'STANDARD', 'FLOATING_POINT'][Number(PREDICTOR) - 1] }),
    BLOCKSIZE: options.tileSize ?? DEFAULT_COG_TILE_SIZE,
    RESAMPLING: resampling.toUpperCase(),
    ...(count > 0 ? { OVERVIEWS: 'IGNORE_EXISTING', OVERVIEW_COUNT: count } : { OVERVIEWS: 'NONE' }),
  };
}

/** The metadata domains beside the default, where there are any and GDAL can keep them. */
function otherDomains(info: RasterInfo, driver: string, context: TierContext): Metadata[] | undefined {
  const domains = [info, ...info.bands].map(({ metadata: { '': _, ...others } }) => others);
  const names = [...new Set(domains.flatMap(Object.keys))];
  if (names.length === 0) return undefined;
  // The COG driver copies them from 3.8 on, but then drops the bands' default items, which matter more.
  const hasBandItems = info.bands.some(({ metadata }) => Object.keys(metadata[''] ?? {}).length > 0);
  if (driver !== 'COG' || (hasGdal3(8) && !hasBandItems)) return domains;
  context.warn(`GDAL leaves these metadata domains out of this COG: ${names.join(', ')}. The light tier keeps them.`);
  return undefined;
}

/** The binding hears of no failure in a block that GDAL encodes while it flushes, and such a block reads as zeros. */
async function checkAllBlocks(file: ByteSource): Promise<void> {
  const { main, mask } = await inspectTiff(file, { ...DEFAULT_LIMITS, maxBands: Infinity }).catch((error) => {
    throw new Error(`Write error: ${messageOf(error)}`);
  });
  const lacksBlocks = [main, mask].some((image) => image && Array.prototype.includes.call(image.byteCounts, 0));
  if (lacksBlocks) throw new Error('it left some blocks unwritten');
}

/** Writes a GeoTIFF or a COG. */
export async function writeGeoTiff(writing: Writing): Promise<Sidecars> {
  const { workspace, feed, options, context } = writing;
  const { driver, bigTiff } = options;
  checkEncodable(feed.info, options);
  const info = fitToGeoTiff(feed.info, context.warn);
  const source = await openVrt(workspace, {
    ...feed,
    info: { ...info, crs: info.crs && (await writableCrs(info.crs)) },
  });
  const codec = await codecOptions(writing, source);
  const domains = otherDomains(info, driver, context);
  const creation = {
    ...(driver === 'COG' ? cogOptions : plainOptions)(writing, codec),
    // A compressed size is unknown until the end, so IF_SAFER takes BigTIFF for pixels of 2 GB or more.
    BIGTIFF: bigTiff === undefined ? 'IF_SAFER' : bigTiff ? 'YES' : 'NO',
    ...(context.parallel && { NUM_THREADS: context.parallel.threads }),
  };
  await copyToSink(writing, source, { driver, options: creation, domains, internalMask: info.hasMask }, checkAllBlocks);
  return {};
}

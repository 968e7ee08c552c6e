import type { EncodeOptions } from '../../raster/encode-options.js';
import { takesPredictor } from '../../raster/encode-plan.js';
import { ENCODE_OPTION_NAMES, parseEncodeOptions } from '../../raster/parse-encode-options.js';
import type { FileInfo } from '../../tier.js';
import { option } from '../options.js';

/** The options that say how to encode. `parseEncodeOptions` checks all but `cog`. */
export const ENCODE_OPTIONS = {
  ...Object.fromEntries([...ENCODE_OPTION_NAMES, 'compress'].map((name) => [name, option.unchecked])),
  cog: option.flag,
};

/** A writer's options that concern the bytes. They win over `tile.metadata`. */
export type EncodeRequest = Omit<EncodeOptions, 'driver'> & { cog?: boolean };

type Compression = NonNullable<EncodeOptions['compression']>;

const LOSSLESS: Record<string, Compression | undefined> = {
  NONE: 'NONE',
  PACKBITS: 'PACKBITS',
  DEFLATE: 'DEFLATE',
  LZW: 'LZW',
  ZSTD: 'ZSTD',
  CCITTRLE: 'HUFFMAN',
};

const DRIVER_SPELLINGS = new Map([
  ['gtiff', 'GTiff'],
  ['geotiff', 'GTiff'],
  ['cog', 'COG'],
  ['png', 'PNG'],
  ['aaigrid', 'AAIGrid'],
]);

/** The file's own compression where that can be written without loss, else Deflate. */
export function losslessCompression(file: FileInfo): Compression {
  return LOSSLESS[file.compression] ?? 'DEFLATE';
}

/** Whether a driver writes a GeoTIFF. */
export function isTiffDriver(driver: string): boolean {
  return driver === 'GTiff' || driver === 'COG';
}

/** A driver's name as GDAL spells it, for those that both tiers write. */
export function driverNamed(name: string): string {
  return DRIVER_SPELLINGS.get(name.toLowerCase()) ?? name;
}

function chooseDriver(file: FileInfo, recorded: string | undefined, cog: boolean | undefined, geoTiffOnly: boolean) {
  const driver = driverNamed(recorded?.trim() || file.driver);
  if (cog ?? driver === 'COG') return 'COG';
  return geoTiffOnly || driver === 'COG' ? 'GTiff' : driver;
}

function recordedCompression(file: FileInfo, recorded: string | undefined): Compression | undefined {
  const name = recorded?.trim().toUpperCase();
  if (!name || name === file.compression) return undefined;
  return parseEncodeOptions({ compression: name }, 'INVALID_OPTION').compression;
}

function isAsAsked(file: FileInfo, driver: string, compression: Compression | undefined, request: EncodeRequest) {
  const { level, quality, predictor, tileSize, bigTiff, resampling, overviewCount } = request;
  const { block } = file;
  // A file does not record these, so only encoding it again can make sure of them.
  const unknowable = [level, bigTiff, resampling, file.compression === 'JPEG' ? quality : undefined];
  return (
    file.driver === 'GTiff' &&
    (driver !== 'COG' || (file.cog && (overviewCount ?? file.overviewCount) === file.overviewCount)) &&
    (compression === undefined || compression === (LOSSLESS[file.compression] ?? file.compression)) &&
    (predictor === undefined || predictor === file.predictor || !takesPredictor(file.compression)) &&
    (tileSize === undefined || (block.tiled && block.width === tileSize && block.height === tileSize)) &&
    unknowable.every((value) => value === undefined)
  );
}

/** How a row is to be encoded, and whether its bytes are already so. */
export function planEncoding(
  file: FileInfo,
  metadata: Record<string, string>,
  request: EncodeRequest,
  geoTiffOnly: boolean,
): { options: EncodeOptions; asAsked: boolean } {
  const { cog, ...options } = request;
  const driver = chooseDriver(file, metadata.driver, cog, geoTiffOnly);
  if (!isTiffDriver(driver))
    return { options: { driver }, asAsked: driver.toLowerCase() === file.driver.toLowerCase() };

  const named = request.compression ?? recordedCompression(file, metadata.compression);
  // JPEG is applied again only where the options ask for it, as each pass loses more.
  const own = file.compression === 'JPEG' && request.quality !== undefined ? 'JPEG' : losslessCompression(file);
  return {
    options: { ...options, driver, compression: named ?? own },
    asAsked: isAsAsked(file, driver, named, request),
  };
}

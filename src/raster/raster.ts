import { RasterwrightError } from '../errors.js';
import { type Crs, type CrsInput, parseCrs } from './crs.js';
import {
  type BandInfo,
  defaultColor,
  type Gcp,
  type Metadata,
  type NoData,
  type Pixels,
  PLAIN_BAND,
  type RasterInfo,
} from './info.js';
import { canHold, type PixelArray, type PixelType, pixelTypeOf } from './pixel-type.js';
import { type Transform, transformOfBox } from './transform.js';

/** What `Raster.from` takes. */
export interface RasterInit {
  /** Pixels in a row. */
  width: number;
  /** Rows. */
  height: number;
  /** One typed array a band, row after row. They give the pixel type, and are not copied. */
  bands: readonly (PixelArray | Uint8ClampedArray)[];
  /** Six numbers in GDAL's order. */
  transform?: readonly number[] | null;
  /** `[minX, minY, maxX, maxY]`, in place of `transform`. */
  bbox?: readonly number[] | null;
  /** An EPSG code, such as `4326` or `EPSG:4326`, or WKT. */
  crs?: CrsInput | null;
  /** The value that marks a missing pixel, in every band. The pixel type must hold it. */
  noData?: NoData | null;
  /** Descriptions, colours, scale and so on, one entry a band. */
  bandInfo?: readonly Partial<BandInfo>[];
  /** One byte a pixel, 0 where there is no data and 255 elsewhere. */
  mask?: Uint8Array | null;
  /** Whether a value stands for its pixel's centre, and not for its area. Default false. */
  pixelIsPoint?: boolean;
  /** Ground control points, in `crs`. */
  gcps?: readonly Gcp[];
  /** Rational polynomial coefficients, as the items of GDAL's RPC domain. */
  rpc?: Readonly<Record<string, string>> | null;
  /** Text items by domain. The default domain is `''`. */
  metadata?: Metadata;
}

function invalid(message: string): RasterwrightError {
  return new RasterwrightError('INVALID_ARGUMENT', `Raster.from: ${message}`);
}

function checkedPixels(init: RasterInit): Pixels & { pixelType: PixelType } {
  const { width, height, mask = null } = init;
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    throw invalid(`width and height must be whole numbers above 0, not ${width} and ${height}.`);
  }
  const bands = (Array.isArray(init.bands) ? init.bands : []).map((band) =>
    band instanceof Uint8ClampedArray ? new Uint8Array(band.buffer, band.byteOffset, band.length) : band,
  );
  const pixelType = pixelTypeOf(bands[0]);
  if (!pixelType) throw invalid('bands must be a list of typed arrays, such as [new Float32Array(width * height)].');
  bands.forEach((band, index) => {
    if (pixelTypeOf(band) !== pixelType) throw invalid(`band ${index + 1} is not ${pixelType}. Give all one type.`);
    if (band.length !== width * height) {
      throw invalid(`band ${index + 1} has ${band.length} values, but ${width}×${height} needs ${width * height}.`);
    }
  });
  if (mask && !(mask instanceof Uint8Array && mask.length === width * height)) {
    throw invalid(`mask must be a Uint8Array of ${width * height} values.`);
  }
  return { bands, mask, pixelType };
}

function checkedTransform({ transform, bbox, width, height }: RasterInit): Transform | null {
  if (transform && bbox) throw invalid('give transform or bbox, not both.');
  if (bbox) {
    if (bbox.length !== 4 || !bbox.every(Number.isFinite) || bbox[0] >= bbox[2] || bbox[1] >= bbox[3]) {
      throw invalid(`bbox must be [minX, minY, maxX, maxY], not [${bbox}].`);
    }
    return transformOfBox(bbox, width, height);
  }
  if (!transform) return null;
  const [originX, scaleX, skewX, originY, skewY, scaleY] = transform;
  if (transform.length !== 6 || !transform.every(Number.isFinite) || scaleX * scaleY === skewX * skewY) {
    throw invalid(
      `transform must be [x, scaleX, skewX, y, skewY, scaleY] with cells of some size, not [${transform}].`,
    );
  }
  return [originX, scaleX, skewX, originY, skewY, scaleY];
}

function checkedBandInfo(init: RasterInit, pixelType: PixelType, index: number): BandInfo {
  const given = Object.entries(init.bandInfo?.[index] ?? {}).filter(([, value]) => value !== undefined);
  const band: BandInfo = {
    ...PLAIN_BAND,
    noData: init.noData ?? null,
    colorInterpretation: init.bandInfo?.[index]?.colorTable
      ? 'palette'
      : defaultColor(pixelType, init.bands.length, index),
    ...Object.fromEntries(given),
  };
  const { noData } = band;
  if (noData === null) return band;
  if (!['number', 'bigint'].includes(typeof noData) || !canHold(pixelType, noData)) {
    throw invalid(`noData ${noData} is not a ${pixelType} value. Choose one that is, or a wider pixel type.`);
  }
  return typeof noData === 'bigint' && Number.isSafeInteger(Number(noData))
    ? { ...band, noData: Number(noData) }
    : band;
}

/** Pixels in memory, with their georeferencing. The library never changes a raster that it is given. */
export class Raster implements Pixels {
  /** Everything but the values. */
  readonly info: RasterInfo;
  /** The values, one typed array a band. */
  readonly bands: readonly PixelArray[];
  /** One byte a pixel, 0 where there is no data; null where the raster has no mask. */
  readonly mask: Uint8Array | null;

  /** Joins parts that are known to fit. `Raster.from` checks them. */
  constructor(info: RasterInfo, pixels: Pixels) {
    this.info = info;
    this.bands = pixels.bands;
    this.mask = pixels.mask;
  }

  /** Makes a raster from typed arrays. What is not given is left out, never assumed. */
  static from(init: RasterInit): Raster {
    const { pixelType, ...pixels } = checkedPixels(init);
    const info: RasterInfo = {
      width: init.width,
      height: init.height,
      pixelType,
      bands: pixels.bands.map((_, index) => checkedBandInfo(init, pixelType, index)),
      transform: checkedTransform(init),
      crs: parseCrs(init.crs),
      pixelIsPoint: init.pixelIsPoint ?? false,
      gcps: init.gcps ?? [],
      rpc: init.rpc ?? null,
      hasMask: pixels.mask !== null,
      metadata: init.metadata ?? {},
    };
    return new Raster(info, pixels);
  }

  /** Pixels in a row. */
  get width(): number {
    return this.info.width;
  }

  /** Rows. */
  get height(): number {
    return this.info.height;
  }

  /** The number of bands. */
  get bandCount(): number {
    return this.bands.length;
  }

  /** The type of every band's values. */
  get pixelType(): PixelType {
    return this.info.pixelType;
  }

  /** Six numbers in GDAL's order; null where there is none. */
  get transform(): Transform | null {
    return this.info.transform;
  }

  /** The coordinate reference system; null where there is none. */
  get crs(): Crs | null {
    return this.info.crs;
  }

  /** The first band's nodata value; null where there is none. */
  get noData(): NoData | null {
    return this.info.bands[0].noData;
  }

  /** The values of a band, counted from 1. */
  band(number: number): PixelArray {
    checkBandNumber(number, this.bandCount);
    return this.bands[number - 1];
  }
}

/** Throws unless `number`, counted from 1, is one of `bandCount` bands. */
export function checkBandNumber(number: number, bandCount: number): void {
  if (Number.isInteger(number) && number >= 1 && number <= bandCount) return;
  throw new RasterwrightError('INVALID_ARGUMENT', `There is no band ${number}. Choose from 1 to ${bandCount}.`);
}

import { type BandInfo, type Color, type NoData, PLAIN_BAND } from '../../../src/raster/info.js';
import { isBigInt, type PixelType } from '../../../src/raster/pixel-type.js';
import type { TiffImage } from '../../../src/raster/tiff/image.js';
import { ExtraSample, Photometric } from '../../../src/raster/tiff/tags.js';
import type { ColorConversion } from './color-conversion.js';

const RGB = ['red', 'green', 'blue'];
const COLORS: Record<number, readonly string[]> = {
  [Photometric.MinIsWhite]: ['undefined'],
  [Photometric.MinIsBlack]: ['gray'],
  [Photometric.Rgb]: RGB,
  [Photometric.Palette]: ['undefined'],
  [Photometric.Separated]: ['cyan', 'magenta', 'yellow', 'black'],
  [Photometric.YCbCr]: ['ycbcr_y', 'ycbcr_cb', 'ycbcr_cr'],
};
const FLOAT32_MAX = 3.4028234663852886e38;

/** Reads the GdalNoData tag, also in the spellings of Windows' C library (`1.#QNAN`, `-1.#INF`). */
function noDataOf(tag: string | undefined, pixelType: PixelType): NoData | null {
  const text = tag?.trim();
  if (!text) return null;
  if (isBigInt(pixelType) && /^-?\d{1,20}$/.test(text) && !Number.isSafeInteger(Number(text))) return BigInt(text);
  if (/nan|#ind/i.test(text)) return Number.NaN;
  if (/inf/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  const value = Number.parseFloat(text.replace(',', '.'));
  if (Number.isNaN(value)) return null;
  if (pixelType !== 'float32') return value;
  // Writers print the largest float32 with too few digits, which can round it out of range.
  if (Math.abs(Math.abs(value) / FLOAT32_MAX - 1) < 1e-10) return Math.sign(value) * FLOAT32_MAX;
  return Number.isFinite(Math.fround(value)) ? Math.fround(value) : value;
}

function greyRamp(size: number, descending: boolean): Color[] {
  return Array.from({ length: size }, (_, index) => {
    const grey = Math.floor((255 * (descending ? size - 1 - index : index)) / (size - 1));
    return [grey, grey, grey, 255];
  });
}

/** The palette. GDAL also shows min-is-white and one-bit images through one, and leaves their values alone. */
function colorTableOf({ tags, format }: TiffImage, noData: NoData | null): Color[] | null {
  if (format.bitsPerSample > 16) return null;
  const size = 2 ** format.bitsPerSample;
  const map = tags.ColorMap?.length === 3 * size ? Array.from(tags.ColorMap) : null;
  if (!map) {
    if (format.hints.photometric === Photometric.MinIsWhite) return greyRamp(size, true);
    return size === 2 && format.samples === 1 ? greyRamp(size, false) : null;
  }
  // Some writers store 8-bit colours in the 16-bit entries.
  const divisor = map.every((entry) => entry < 256) ? 1 : 257;
  const part = (at: number): number => Math.min(255, Math.floor(map[at] / divisor));
  const clear = noData === null ? -1 : Math.trunc(Number(noData));
  return Array.from({ length: size }, (_, at) => [
    part(at),
    part(size + at),
    part(2 * size + at),
    at === clear ? 0 : 255,
  ]);
}

/** What the TIFF tags say about each band, as GDAL reports it. */
export function bandsOf(image: TiffImage, pixelType: PixelType, conversion: ColorConversion | null): BandInfo[] {
  const { tags, format } = image;
  const noData = noDataOf(tags.GdalNoData, pixelType);
  if (conversion) {
    const colors = [...RGB, 'alpha'].slice(0, conversion.bandCount);
    return colors.map((colorInterpretation) => ({ ...PLAIN_BAND, noData, colorInterpretation }));
  }
  const { photometric } = format.hints;
  const isDecodedToRgb = photometric === Photometric.YCbCr && format.compression === 'JPEG' && format.samples === 3;
  const colors = isDecodedToRgb ? RGB : (COLORS[photometric] ?? []);
  const extras = tags.ExtraSamples ?? [];
  // Where too few extra samples are declared, libtiff takes them to follow the colours directly.
  const firstExtra = Math.min(format.samples - extras.length, colors.length || format.samples);
  const colorTable = colorTableOf(image, noData);
  return Array.from({ length: format.samples }, (_, index) => {
    if (index === 0 && colorTable) return { ...PLAIN_BAND, noData, colorInterpretation: 'palette', colorTable };
    const extra = index < colors.length ? undefined : extras[index - firstExtra];
    const premultiplied = extra === ExtraSample.AssociatedAlpha;
    const isAlpha = premultiplied || extra === ExtraSample.UnassociatedAlpha;
    const colorInterpretation = colors[index] ?? (isAlpha ? 'alpha' : 'undefined');
    return { ...PLAIN_BAND, noData, colorInterpretation, premultiplied };
  });
}

import type { ByteSource } from '../../../src/bytes.js';
import { throwIfAborted } from '../../../src/errors.js';
import { checkLimit } from '../../../src/limits.js';
import type { TierContext } from '../../../src/tier.js';
import type { RasterReader } from '../../pixel-source.js';
import { SubfileType } from '../tags.js';
import { bandsOf } from './bands.js';
import { checkUniformSamples, pixelTypeFor } from './block-format.js';
import { colorConversionOf } from './color-conversion.js';
import { describeImage } from './describe.js';
import { readDirectories } from './directories.js';
import { unsupported } from './faults.js';
import { imageOf, type TiffImage } from './image.js';

/** What GDAL writes after the header of a COG, and changes when an edit breaks the layout. */
const COG_NOTICE = /^GDAL_STRUCTURAL_METADATA_SIZE=.*\nLAYOUT=IFDS_BEFORE_DATA\n[^]*KNOWN_INCOMPATIBLE_EDITION=NO/;

function roleOf({ tags }: TiffImage): number {
  return (tags.NewSubfileType?.[0] ?? 0) & (SubfileType.Overview | SubfileType.Mask);
}

function findMask(main: TiffImage, others: readonly TiffImage[]): TiffImage | undefined {
  const mask = others.find(
    (image) => roleOf(image) === SubfileType.Mask && image.width === main.width && image.height === main.height,
  );
  if (mask && mask.format.samples > 1) throw unsupported('a separate mask for each band');
  return mask && mask.format.bitsPerSample <= 8 ? mask : undefined;
}

/** Opens a TIFF or GeoTIFF, and checks that all its directories and blocks are in the file. It decodes nothing. */
export async function openTiff(source: ByteSource, context: TierContext): Promise<RasterReader> {
  throwIfAborted(context.signal);
  const { littleEndian, directories, afterHeader } = await readDirectories(source, context.limits);
  checkLimit(context.limits, 'maxBands', directories[0].SamplesPerPixel?.[0] ?? 1, 'The number of bands');
  const [main, ...others] = directories.map((tags, index) =>
    imageOf(tags, littleEndian, source.size, index === 0 ? 'the image' : `directory ${index + 1}`),
  );
  const { format, block } = main;
  checkUniformSamples(main.tags, format);
  const pixelType = pixelTypeFor(format);
  const conversion = colorConversionOf(main);
  const mask = findMask(main, others);
  const bands = bandsOf(main, pixelType, conversion);
  const info = await describeImage(main, { pixelType, bands, hasMask: mask !== undefined });
  const overviews = others.filter((image) => roleOf(image) === SubfileType.Overview);
  const pageCount = 1 + others.filter((image) => roleOf(image) === 0).length;

  let reader: Promise<RasterReader['read']> | undefined;
  const loadReader = async (): Promise<RasterReader['read']> => {
    if (pageCount > 1) context.warn(`A TIFF holds ${pageCount} pages. Only the first is read.`);
    // Writing, and passing files through, need none of the decoding code.
    const { pixelReader } = await import('./pixel-reader.js');
    return pixelReader({ source, info, main, mask, conversion }, context);
  };
  return {
    info,
    blockHeight: format.compression === 'NONE' && !block.tiled && !format.subsampling ? 1 : block.height,
    layout: {
      driver: 'GTiff',
      extension: 'tif',
      compression: format.compression,
      predictor: format.predictor,
      block,
      overviewCount: overviews.filter((image) => image.format.samples === format.samples).length,
      cog: COG_NOTICE.test(String.fromCharCode(...afterHeader)),
    },
    async read(selection) {
      reader ??= loadReader();
      return (await reader)(selection);
    },
  };
}

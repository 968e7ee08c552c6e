import type { BandInfo, RasterInfo } from '../../../src/raster/info.js';
import type { PixelType } from '../../../src/raster/pixel-type.js';
import type { TiffImage } from '../../../src/raster/tiff/image.js';
import { readGeoKeys } from '../../crs/geokeys.js';
import { applyGdalMetadata } from '../gdal-metadata.js';
import { rpcFromTag } from '../rpc.js';
import { itemsFromTags } from '../text-tags.js';
import { placementOf } from './placement.js';

/** Everything about an image but its values, as GDAL reports it. */
export async function describeImage(
  { tags, width, height }: TiffImage,
  parts: { pixelType: PixelType; bands: BandInfo[]; hasMask: boolean },
): Promise<RasterInfo> {
  const { crs, pixelIsPoint } = tags.GeoKeyDirectory
    ? await readGeoKeys({ directory: tags.GeoKeyDirectory, doubles: tags.GeoDoubleParams, ascii: tags.GeoAsciiParams })
    : { crs: null, pixelIsPoint: false };
  const items = itemsFromTags(tags);
  const info: RasterInfo = {
    width,
    height,
    ...parts,
    ...placementOf(tags, pixelIsPoint),
    crs,
    pixelIsPoint,
    rpc: tags.RpcCoefficients ? rpcFromTag(tags.RpcCoefficients) : null,
    metadata: Object.keys(items).length > 0 ? { '': items } : {},
  };
  return tags.GdalMetadata ? applyGdalMetadata(info, tags.GdalMetadata) : info;
}

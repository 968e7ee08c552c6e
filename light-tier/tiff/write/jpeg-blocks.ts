import { JPEG_UNIT } from '../../../src/raster/encode-plan.js';
import type { BlockEncoder } from '../../codecs/blocks.js';
import type { EncodeSettings } from '../../codecs/codec.js';
import { packTransientBlock } from '../../codecs/pack-block.js';
import { loadEncoder } from '../../codecs/registry.js';

/** Encodes JPEG blocks whose edge pixels repeat to the end of their square, where zeros would bleed into the picture. */
export async function loadJpegBlockEncoder(settings: EncodeSettings): Promise<BlockEncoder> {
  const encode = await loadEncoder('JPEG');
  return (bands, bandWidth, window, shape, predictor) => {
    const raw = packTransientBlock(bands, bandWidth, window, shape, predictor);
    const { samples } = shape;
    const rowBytes = shape.width * samples;
    const right = Math.min(shape.width, Math.ceil(window.width / JPEG_UNIT) * JPEG_UNIT);
    const bottom = Math.min(shape.height, Math.ceil(window.height / JPEG_UNIT) * JPEG_UNIT);
    for (let y = 0, row = 0; y < bottom; y++, row += rowBytes) {
      if (y >= window.height) raw.copyWithin(row, row - rowBytes, row);
      for (let at = row + window.width * samples; at < row + right * samples; at++) raw[at] = raw[at - samples];
    }
    return encode(raw, shape, settings);
  };
}

import type { PixelArray } from '../../src/raster/pixel-type.js';
import { blockByteLength, type EncodeSettings } from './codec.js';
import { type Predictor, packTransientBlock } from './pack-block.js';
import { loadEncoder } from './registry.js';
import { samplePatches } from './sample-patches.js';

const CODECS_WITH_PREDICTOR = ['DEFLATE', 'LZW', 'ZSTD'];

/** Whole blocks gain a little more from a predictor than a sample of small patches does, and compress faster. */
const UNPREDICTED_HANDICAP = 1.02;

/** The predictor that compresses a fixed sample of the bands best. */
export async function choosePredictor(
  name: string,
  settings: EncodeSettings,
  bands: readonly PixelArray[],
  width: number,
  height: number,
): Promise<Predictor> {
  if (!CODECS_WITH_PREDICTOR.includes(name)) return 1;
  const patches = samplePatches(bands, width, height);
  if (patches.length === 0) return 1;
  const encode = await loadEncoder(name, settings);
  const [first] = bands;
  const patchShape = {
    width: patches[0].width,
    height: patches[0].height,
    samples: bands.length,
    bitsPerSample: first.BYTES_PER_ELEMENT * 8,
  };
  const patchBytes = blockByteLength(patchShape);
  const sample = new Uint8Array(patchBytes * patches.length);

  const sizeWith = (predictor: Predictor): number => {
    for (const [index, patch] of patches.entries()) {
      sample.set(packTransientBlock(bands, width, patch, patchShape, predictor), index * patchBytes);
    }
    return encode(sample, { ...patchShape, height: patchShape.height * patches.length }, settings).length;
  };

  const candidates: Predictor[] = first instanceof Float32Array || first instanceof Float64Array ? [1, 2, 3] : [1, 2];
  const sizes = candidates.map((predictor) => sizeWith(predictor) * (predictor === 1 ? UNPREDICTED_HANDICAP : 1));
  return candidates[sizes.indexOf(Math.min(...sizes))];
}

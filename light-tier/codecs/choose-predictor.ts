import type { PixelArray } from '../../src/raster/pixel-type.js';
import type { Window } from '../../src/raster/transform.js';
import type { EncodeSettings } from './codec.js';
import { type Predictor, packTransientBlock } from './pack-block.js';
import { loadEncoder } from './registry.js';

const CODECS_WITH_PREDICTOR = ['DEFLATE', 'LZW', 'ZSTD'];

/** The share of a raster that each predictor is tried on, within the bounds below. */
const SAMPLE_SHARE = 1 / 48;
const MAX_PATCHES = 12;
const PATCH_BYTES = 8192;
const PATCH_ROWS = 4;
const MIN_PATCHES = 3;

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Small windows, spread evenly down the raster and irregularly across it. */
function patchesOf(width: number, height: number, pixelBytes: number): Window[] {
  const pixels = Math.ceil(PATCH_BYTES / pixelBytes);
  const patchWidth = Math.min(width, Math.max(16, Math.ceil(pixels / Math.min(PATCH_ROWS, height))));
  const patchHeight = Math.min(height, Math.ceil(pixels / patchWidth));
  const fitting = (width * height) / (patchWidth * patchHeight);
  const wanted = Math.min(MAX_PATCHES, Math.max(MIN_PATCHES, Math.round(fitting * SAMPLE_SHARE)));
  const count = Math.min(wanted, Math.floor(fitting));
  return Array.from({ length: count }, (_, index) => ({
    x: Math.floor(((0.5 + index * GOLDEN_RATIO) % 1) * (width - patchWidth)),
    y: Math.floor(((index + 0.5) / count) * (height - patchHeight)),
    width: patchWidth,
    height: patchHeight,
  }));
}

/** The predictor that compresses a fixed sample of the bands best. A tie goes to the simpler one. */
export async function choosePredictor(
  name: string,
  settings: EncodeSettings,
  bands: readonly PixelArray[],
  width: number,
  height: number,
): Promise<Predictor> {
  if (!CODECS_WITH_PREDICTOR.includes(name)) return 1;
  const encode = await loadEncoder(name);
  const [first] = bands;
  const patches = patchesOf(width, height, bands.length * first.BYTES_PER_ELEMENT);
  const layout = { samples: bands.length, bitsPerSample: first.BYTES_PER_ELEMENT * 8 };

  const sizeWith = (predictor: Predictor): number =>
    patches.reduce((total, patch) => {
      const shape = { width: patch.width, height: patch.height, ...layout };
      return total + encode(packTransientBlock(bands, width, patch, shape, predictor), shape, settings).length;
    }, 0);

  const candidates: Predictor[] = first instanceof Float32Array || first instanceof Float64Array ? [1, 2, 3] : [1, 2];
  const sizes = candidates.map(sizeWith);
  return candidates[sizes.indexOf(Math.min(...sizes))];
}

import type { Window } from '../../../src/raster/transform.js';
import { loadBlockEncoder } from '../../codecs/blocks.js';
import { type BlockShape, blockByteLength } from '../../codecs/codec.js';
import { loadEncoder } from '../../codecs/registry.js';
import { spansOf, windowsOf } from '../../patches/grid.js';
import type { Patch } from '../../patches/patch.js';
import type { Coding } from './coding.js';
import type { Layout } from './layout.js';

/** The bytes before, and also after, each block of a COG. */
export const FRAME_BYTES = 4;

/** A rectangle of whole blocks to encode, as data that can cross to another thread. */
export interface EncodeTask {
  kind: 'tiff-encode';
  layout: Layout;
  coding: Coding;
  window: Window;
  /** Covers at least the window. */
  patch: Patch;
}

/** Blocks as they will lie in the file: place after place, and for each its planes and then its mask. */
export interface EncodedBatch {
  bytes: Uint8Array;
  /** Of each block, without a COG's frame. */
  sizes: number[];
}

/** One bit a pixel, set where the value is not 0. */
function packBits(values: Uint8Array, stride: number, window: Window, shape: BlockShape): Uint8Array {
  const packed = new Uint8Array(blockByteLength(shape));
  const rowBytes = packed.length / shape.height;
  for (let row = 0; row < window.height; row++) {
    const start = (window.y + row) * stride + window.x;
    for (let x = 0; x < window.width; x += 8) {
      const count = Math.min(8, window.width - x);
      let byte = 0;
      for (let bit = 0; bit < count; bit++) byte |= ((values[start + x + bit] + 255) >> 8) << (7 - bit);
      packed[row * rowBytes + (x >> 3)] = byte;
    }
  }
  return packed;
}

function join(blocks: readonly Uint8Array[], framed: boolean): EncodedBatch {
  const sizes = blocks.map((block) => block.length);
  if (blocks.length === 1 && !framed) return { bytes: blocks[0], sizes };
  const frame = framed ? FRAME_BYTES : 0;
  const bytes = new Uint8Array(sizes.reduce((total, size) => total + size + 2 * frame, 0));
  const view = new DataView(bytes.buffer);
  let end = 0;
  for (const block of blocks) {
    if (framed) view.setUint32(end, block.length, true);
    bytes.set(block, end + frame);
    end += frame + block.length;
    bytes.copyWithin(end, end - frame, end);
    end += frame;
  }
  return { bytes, sizes };
}

/** Compresses the blocks of a batch. */
export async function encodeBatch({ layout, coding, window, patch }: EncodeTask): Promise<EncodedBatch> {
  const { bands, mask } = patch.pixels;
  const { block, bitsPerSample } = layout;
  const { compression, settings, predictor } = coding;
  const stride = patch.window.width;
  const [x, y] = [window.x - patch.window.x, window.y - patch.window.y];
  const places = windowsOf({
    columns: spansOf(x, x + window.width, block.width),
    rows: spansOf(y, y + window.height, block.height),
  });
  const shapeOf = (place: Window, samples: number, bits: number): BlockShape => {
    const { width, height } = layout.tiled ? block : place;
    return { width, height, samples, bitsPerSample: bits };
  };

  const encoders: ((place: Window) => Uint8Array)[] = [];
  const addBilevel = async (values: Uint8Array, name: Coding['compression']): Promise<void> => {
    const encode = await loadEncoder(name);
    encoders.push((place) => encode(packBits(values, stride, place, shapeOf(place, 1, 1)), shapeOf(place, 1, 1), {}));
  };
  if (bitsPerSample === 1) await addBilevel(bands[0] as Uint8Array, compression);
  else {
    const encode = await loadBlockEncoder(compression, settings);
    if (compression === 'NONE' && !layout.tiled && !mask) {
      // Uncompressed strips in a row are the same bytes as one tall strip, which saves joining them.
      const all = { ...window, x, y };
      const bytes = encode(bands, stride, all, shapeOf(all, bands.length, bitsPerSample), predictor);
      return { bytes, sizes: places.map((place) => (bytes.length / all.height) * place.height) };
    }
    for (const plane of layout.planes === 1 ? [bands] : bands.map((band) => [band])) {
      encoders.push((place) => encode(plane, stride, place, shapeOf(place, plane.length, bitsPerSample), predictor));
    }
  }
  if (mask) await addBilevel(mask, 'DEFLATE');
  const blocks = places.flatMap((place) => encoders.map((encode) => encode(place)));
  return join(blocks, layout.cog);
}

// The resamplings that choose one input pixel, and so keep its bits whatever the pixel type.
import type { PixelArray } from '../../src/raster/pixel-type.js';
import type { Footprint } from './blend.js';
import type { RowCache } from './row-cache.js';

/** For each output pixel, the index of its first input, in rows of `stride` whose taps start at column `left`. */
export function firstInputs({ across, down }: Footprint, left: number, stride: number): Uint32Array {
  const width = across.first.length;
  const picks = new Uint32Array(width * down.first.length);
  for (let y = 0; y < down.first.length; y++) {
    const start = down.first[y] * stride + left;
    for (let x = 0; x < width; x++) picks[y * width + x] = start + across.first[x];
  }
  return picks;
}

/** Moves each of `firsts` to the commonest valid input. Of equals, the first to reach that count wins. */
export function commonestInputs(
  cache: RowCache,
  { across, down }: Footprint,
  firsts: Uint32Array,
  stride: number,
): Uint32Array {
  const picks = firsts.slice();
  const seen = new Float64Array(across.stride * down.stride);
  const rows: Float64Array[] = [];
  for (let y = 0, output = 0; y < down.first.length; y++) {
    cache.fetch(down.first[y], down.count[y], rows);
    for (let x = 0; x < across.first.length; x++, output++) {
      let length = 0;
      let best = 0;
      for (let j = 0; j < down.count[y]; j++) {
        for (let i = 0; i < across.count[x]; i++) {
          const value = rows[j][across.first[x] + i];
          seen[length++] = value;
          let equal = 0;
          for (let other = 0; other < length; other++) if (seen[other] === value) equal++;
          if (equal <= best) continue;
          best = equal;
          picks[output] = firsts[output] + j * stride + i;
        }
      }
    }
  }
  return picks;
}

function wordsOf({ buffer, byteOffset, byteLength, BYTES_PER_ELEMENT: size }: PixelArray) {
  const Words = size === 1 ? Uint8Array : size === 2 ? Uint16Array : Uint32Array;
  return new Words(buffer as ArrayBuffer, byteOffset, byteLength / Words.BYTES_PER_ELEMENT);
}

/** Copies the picked inputs into a band. */
export function copyPicks(input: PixelArray, picks: Uint32Array, band: PixelArray): void {
  const [from, to] = [wordsOf(input), wordsOf(band)];
  if (to.length === picks.length) {
    for (let output = 0; output < picks.length; output++) to[output] = from[picks[output]];
    return;
  }
  for (let output = 0; output < picks.length; output++) {
    to[2 * output] = from[2 * picks[output]];
    to[2 * output + 1] = from[2 * picks[output] + 1];
  }
}

/** Marks each output pixel that has a valid input. */
export function reduceMask(
  input: Uint8Array,
  { across, down }: Footprint,
  firsts: Uint32Array,
  stride: number,
  mask: Uint8Array,
): void {
  for (let y = 0, output = 0; y < down.first.length; y++) {
    for (let x = 0; x < across.first.length; x++, output++) {
      let any = 0;
      for (let j = 0; j < down.count[y] && any === 0; j++) {
        for (let i = 0; i < across.count[x]; i++) any |= input[firsts[output] + j * stride + i];
      }
      mask[output] = any === 0 ? 0 : 255;
    }
  }
}

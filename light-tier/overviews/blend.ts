import type { PixelArray } from '../../src/raster/pixel-type.js';
import type { RowCache } from './row-cache.js';
import type { RowStore } from './store-row.js';
import type { Taps } from './taps.js';

/** The taps of a rectangle of output pixels. */
export interface Footprint {
  across: Taps;
  down: Taps;
}

/** Below this share of a kernel's weight, its negative lobes would blow the few valid pixels up. */
const LEAST_WEIGHT = 0.25;

function blendDown(rows: Float64Array[], { count, weights, stride }: Taps, y: number, sums: Float64Array): void {
  sums.fill(0);
  for (let tap = 0; tap < count[y]; tap += 2) {
    const paired = tap + 1 < count[y];
    const upper = rows[tap];
    const lower = rows[paired ? tap + 1 : tap];
    const upperWeight = paired ? weights[y * stride + tap] : weights[y * stride + tap] / 2;
    const lowerWeight = paired ? weights[y * stride + tap + 1] : upperWeight;
    for (let x = 0; x < sums.length; x++) sums[x] += upper[x] * upperWeight + lower[x] * lowerWeight;
  }
}

function blendAcross(sums: Float64Array, { first, count, weights, stride }: Taps, result: Float64Array): void {
  for (let x = 0; x < result.length; x++) {
    let sum = 0;
    for (let input = first[x], end = input + count[x], tap = x * stride; input < end; input++, tap++) {
      sum += sums[input] * weights[tap];
    }
    result[x] = sum;
  }
}

/** One output pixel from its valid inputs alone; NaN where they weigh no more than `least`. */
function blendValid(rows: Float64Array[], { across, down }: Footprint, x: number, y: number, least: number): number {
  let sum = 0;
  let total = 0;
  for (let j = 0; j < down.count[y]; j++) {
    const row = rows[j];
    const rowWeight = down.weights[y * down.stride + j];
    for (let i = 0; i < across.count[x]; i++) {
      const value = row[across.first[x] + i];
      if (Number.isNaN(value)) continue;
      const weight = rowWeight * across.weights[x * across.stride + i];
      sum += value * weight;
      total += weight;
    }
  }
  return total > least ? sum / total : Number.NaN;
}

/**
 * Fills a band with weighted sums. Where `covered` is given, missing inputs are left out, and an
 * output is missing only if all the inputs that it covers are.
 */
export function blend(
  cache: RowCache,
  footprint: Footprint,
  covered: Footprint | null,
  store: RowStore,
  band: PixelArray,
): void {
  const { across, down } = footprint;
  const width = across.first.length;
  const sums = new Float64Array(across.first[width - 1] + across.count[width - 1]);
  const result = new Float64Array(width);
  const rows: Float64Array[] = [];
  const coveredRows: Float64Array[] = [];
  for (let y = 0; y < down.first.length; y++) {
    cache.fetch(down.first[y], down.count[y], rows);
    blendDown(rows, down, y, sums);
    blendAcross(sums, across, result);
    if (covered) {
      cache.fetch(covered.down.first[y], covered.down.count[y], coveredRows);
      for (let x = 0; x < width; x++) {
        if (!Number.isNaN(result[x])) continue;
        result[x] = blendValid(coveredRows, covered, x, y, 0);
        if (covered === footprint || Number.isNaN(result[x])) continue;
        const blended = blendValid(rows, footprint, x, y, LEAST_WEIGHT);
        if (!Number.isNaN(blended)) result[x] = blended;
      }
    }
    store(result, band, y * width);
  }
}

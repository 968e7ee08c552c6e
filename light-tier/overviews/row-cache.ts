import type { NoData } from '../../src/raster/info.js';
import type { PixelArray } from '../../src/raster/pixel-type.js';

/** A band of a patch, and what marks its missing pixels. */
export interface InputBand {
  values: PixelArray;
  /** Values in a row. */
  stride: number;
  noData: NoData | null;
  /** Masks and alpha, laid out like `values`: 0 where a pixel is missing. */
  masks: readonly (Uint8Array | Uint16Array)[];
}

function blankEqual(row: Float64Array, value: number): void {
  for (let x = 0; x < row.length; x++) if (row[x] === value) row[x] = Number.NaN;
}

function blankMasked(row: Float64Array, mask: Uint8Array | Uint16Array, start: number): void {
  for (let x = 0; x < row.length; x++) if (mask[start + x] === 0) row[x] = Number.NaN;
}

/**
 * The last few rows of a band as doubles, with NaN for missing pixels. One form for all pixel types
 * keeps the inner loops compiled for a single kind of array.
 */
export class RowCache {
  private readonly rows: Float64Array[];
  private readonly held: number[];

  constructor(
    private readonly band: InputBand,
    private readonly columns: { start: number; end: number },
    depth: number,
  ) {
    const width = columns.end - columns.start;
    const memory = new Float64Array(width * depth);
    this.rows = Array.from({ length: depth }, (_, slot) => memory.subarray(slot * width, (slot + 1) * width));
    this.held = this.rows.map(() => -1);
  }

  /** Puts `count` rows, from row `first`, at the start of `target`. */
  fetch(first: number, count: number, target: Float64Array[]): void {
    for (let y = first; y < first + count; y++) {
      const slot = y % this.rows.length;
      if (this.held[slot] !== y) this.load(y, this.rows[slot]);
      this.held[slot] = y;
      target[y - first] = this.rows[slot];
    }
  }

  private load(y: number, row: Float64Array): void {
    const { values, stride, noData, masks } = this.band;
    const start = y * stride + this.columns.start;
    if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
      const missing = typeof noData === 'bigint' || Number.isInteger(noData) ? BigInt(noData as NoData) : null;
      for (let x = 0; x < row.length; x++) {
        row[x] = values[start + x] === missing ? Number.NaN : Number(values[start + x]);
      }
    } else {
      row.set(values.subarray(start, start + row.length));
      if (noData !== null)
        blankEqual(row, values instanceof Float32Array ? Math.fround(Number(noData)) : Number(noData));
    }
    for (const mask of masks) blankMasked(row, mask, start);
  }
}

import type { NoData } from '../../src/raster/info.js';
import { bytesPerSample, canHold, isFloat, type PixelArray, type PixelType } from '../../src/raster/pixel-type.js';

/** Writes computed values into a band from `start`. NaN stands for a missing pixel. It changes `row`. */
export type RowStore = (row: Float64Array, band: PixelArray, start: number) => void;

function roundRow(row: Float64Array, low: number, high: number, fill: number, avoid: number): void {
  const instead = avoid < high ? avoid + 1 : avoid - 1;
  for (let x = 0; x < row.length; x++) {
    const value = row[x];
    if (Number.isNaN(value)) {
      row[x] = fill;
      continue;
    }
    const rounded = value <= low ? low : value >= high ? high : Math.trunc(value < 0 ? value - 0.5 : value + 0.5);
    row[x] = rounded === avoid ? instead : rounded;
  }
}

function floatStore(type: PixelType, noData: number | null, masked: boolean): RowStore {
  const single = type === 'float32';
  const avoid = single ? Math.fround(noData ?? Number.NaN) : (noData ?? Number.NaN);
  const fill = noData ?? (masked ? 0 : Number.NaN);
  const instead = avoid === 0 ? 2 ** -126 : avoid * (1 - (single ? 2 ** -20 : 2 ** -50));
  return (row, band, start) => {
    for (let x = 0; x < row.length; x++) {
      if (Number.isNaN(row[x])) row[x] = fill;
      else if ((single ? Math.fround(row[x]) : row[x]) === avoid) row[x] = instead;
    }
    (band as Float64Array).set(row, start);
  };
}

function bigIntStore(low: bigint, high: bigint, noData: bigint | null): RowStore {
  return (row, band, start) => {
    row.forEach((value, x) => {
      if (Number.isNaN(value)) {
        band[start + x] = noData ?? 0n;
        return;
      }
      const rounded = value <= low ? low : value >= high ? high : BigInt(Math.round(value));
      band[start + x] = rounded === noData ? rounded + (rounded < high ? 1n : -1n) : rounded;
    });
  };
}

/** Rounds and clamps to a pixel type. A value that would read as nodata by chance is moved just off it. */
export function rowStore(type: PixelType, noData: NoData | null, masked: boolean): RowStore {
  if (isFloat(type)) return floatStore(type, noData === null ? null : Number(noData), masked);
  const bits = BigInt(bytesPerSample(type) * 8);
  const low = type.startsWith('u') ? 0n : -(2n ** (bits - 1n));
  const high = low + 2n ** bits - 1n;
  const marker = noData !== null && canHold(type, noData) ? BigInt(noData) : null;
  if (bits === 64n) return bigIntStore(low, high, marker);
  const [least, most, fill, avoid] = [low, high, marker ?? 0, marker ?? Number.NaN].map(Number);
  return (row, band, start) => {
    roundRow(row, least, most, fill, avoid);
    (band as Int32Array).set(row, start);
  };
}

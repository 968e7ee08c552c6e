// TIFF's predictors: 2 (TIFF 6.0, section 14) and 3 (Adobe Photoshop TIFF Technical Note 3).
import { interleave, separate } from './interleave';

function byteIndexes(): v128 {
  return i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

/** Turns big-endian samples of `size` bytes into little-endian ones, in place. */
export function swapBytes(at: usize, length: usize, size: i32): void {
  const reversed = v128.xor(byteIndexes(), i8x16.splat(i8(size - 1)));
  for (const end = at + length; at < end; at += 16) v128.store(at, v128.swizzle(v128.load(at), reversed));
}

/** Goes backwards, so that each sample is read before it is replaced. */
function differenceRows<T>(row: usize, rowBytes: usize, rows: usize, distance: usize): void {
  for (; rows > 0; rows--, row += rowBytes) {
    const first = row + distance;
    let at = row + rowBytes;
    while (at >= first + 16) {
      at -= 16;
      v128.store(at, v128.sub<T>(v128.load(at), v128.load(at - distance)));
    }
    while (at > first) {
      at -= sizeof<T>();
      store<T>(at, load<T>(at) - load<T>(at - distance));
    }
  }
}

/** Applies predictor 2 in place, to rows of pixels of `samples` samples of `size` bytes. */
export function difference(at: usize, rowBytes: usize, rows: usize, samples: usize, size: usize): void {
  if (size === 1) differenceRows<u8>(at, rowBytes, rows, samples);
  else if (size === 2) differenceRows<u16>(at, rowBytes, rows, samples * 2);
  else if (size === 4) differenceRows<u32>(at, rowBytes, rows, samples * 4);
  else differenceRows<u64>(at, rowBytes, rows, samples * 8);
}

/** Each lane's sum with all the lanes before it. */
function runningSums<T>(vector: v128): v128 {
  if (sizeof<T>() === 1) vector = v128.add<T>(vector, i64x2.shl(vector, 8));
  if (sizeof<T>() <= 2) vector = v128.add<T>(vector, i64x2.shl(vector, 16));
  if (sizeof<T>() <= 4) vector = v128.add<T>(vector, i64x2.shl(vector, 32));
  const lowHalfTotal = i64x2.shuffle(i64x2.splat(0), vector, 0, 2);
  return v128.add<T>(vector, sizeof<T>() === 8 ? lowHalfTotal : spreadLastOfHalves<T>(lowHalfTotal));
}

function spreadLastOfHalves<T>(v: v128): v128 {
  if (sizeof<T>() === 1) return i8x16.shuffle(v, v, 7, 7, 7, 7, 7, 7, 7, 7, 15, 15, 15, 15, 15, 15, 15, 15);
  if (sizeof<T>() === 2) return i16x8.shuffle(v, v, 3, 3, 3, 3, 7, 7, 7, 7);
  return i32x4.shuffle(v, v, 1, 1, 3, 3);
}

function accumulateRows<T>(row: usize, rowBytes: usize, rows: usize): void {
  const spreadLast = v128.or(byteIndexes(), i8x16.splat(i8(16 - sizeof<T>())));
  for (; rows > 0; rows--, row += rowBytes) {
    const end = row + rowBytes;
    let carry = i64x2.splat(0);
    let at = row;
    for (; at + 16 <= end; at += 16) {
      const sums = runningSums<T>(v128.load(at));
      v128.store(at, v128.add<T>(sums, carry));
      carry = v128.add<T>(carry, v128.swizzle(sums, spreadLast));
    }
    for (let sum = v128.extract_lane<T>(carry, 0); at < end; at += sizeof<T>()) {
      sum += load<T>(at);
      store<T>(at, sum);
    }
  }
}

/** Undoes predictor 2 in place, on rows of one plane. */
export function accumulate(at: usize, rowBytes: usize, rows: usize, size: usize): void {
  if (size === 1) accumulateRows<u8>(at, rowBytes, rows);
  else if (size === 2) accumulateRows<u16>(at, rowBytes, rows);
  else if (size === 4) accumulateRows<u32>(at, rowBytes, rows);
  else accumulateRows<u64>(at, rowBytes, rows);
}

/** Applies predictor 3: each row becomes planes of bytes, the most significant first, which are differenced. */
export function differenceFloats(
  from: usize,
  to: usize,
  rowBytes: usize,
  rows: usize,
  samples: usize,
  size: usize,
): void {
  const count = rowBytes / size;
  for (let offset: usize = 0; offset < rows * rowBytes; offset += rowBytes) {
    separate(from + offset, to + offset + rowBytes - count, 0 - count, size, 1, count);
  }
  differenceRows<u8>(to, rowBytes, rows, samples);
}

/** Undoes predictor 3, and spoils the input. */
export function accumulateFloats(
  from: usize,
  to: usize,
  rowBytes: usize,
  rows: usize,
  samples: usize,
  size: usize,
): void {
  const count = rowBytes / size;
  for (; rows > 0; rows--, from += rowBytes, to += rowBytes) {
    if (samples === 1) accumulateRows<u8>(from, rowBytes, 1);
    else for (let at = from + samples; at < from + rowBytes; at++) store<u8>(at, load<u8>(at) + load<u8>(at - samples));
    interleave(from + rowBytes - count, 0 - count, to, size, 1, count);
  }
}

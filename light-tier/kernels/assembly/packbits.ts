// PackBits: TIFF 6.0, section 9.
import { DONE, TRUNCATED } from './outcome';

const MAX_PACKET: usize = 128;

function copyVectors(from: usize, to: usize, length: usize): void {
  for (let offset: usize = 0; offset < length; offset += 16) v128.store(to + offset, v128.load(from + offset));
}

/** Where three equal bytes first start, or `limit`. */
function findRun(at: usize, limit: usize): usize {
  for (; at < limit; at += 16) {
    const bytes = v128.load(at);
    const starts = i8x16.bitmask(v128.and(i8x16.eq(bytes, v128.load(at, 1)), i8x16.eq(bytes, v128.load(at, 2))));
    if (starts) return min(at + ctz(starts), limit);
  }
  return limit;
}

/** Where the byte at `at` stops repeating, or `limit`. */
function findRunEnd(at: usize, limit: usize): usize {
  const repeated = v128.load8_splat(at);
  for (; at < limit; at += 16) {
    const others = i8x16.bitmask(i8x16.ne(v128.load(at), repeated));
    if (others) return min(at + ctz(others), limit);
  }
  return limit;
}

/** Packs each row by itself, as TIFF requires, and returns the size. */
export function encode(from: usize, length: usize, to: usize, rowBytes: usize): usize {
  let out = to;
  for (let rowEnd = from + rowBytes, end = from + length; rowEnd <= end; rowEnd += rowBytes) {
    while (from < rowEnd) {
      const limit = min(from + MAX_PACKET, rowEnd);
      let next = findRunEnd(from, limit);
      if (next - from >= 2) {
        store<u8>(out, 1 - (next - from));
        store<u8>(out, load<u8>(from), 1);
        out += 2;
      } else {
        next = findRun(from, limit);
        // A run that reaches past the row is none, and what lies there must not change the output.
        if (next + 3 > rowEnd) next = limit;
        store<u8>(out, next - from - 1);
        copyVectors(from, out + 1, next - from);
        out += 1 + next - from;
      }
      from = next;
    }
  }
  return out - to;
}

/** Fills `size` bytes. */
export function decode(from: usize, length: usize, to: usize, size: usize): i32 {
  const end = from + length;
  const full = to + size;
  while (to < full) {
    if (from + 2 > end) return TRUNCATED;
    const header = i32(load<i8>(from++));
    if (header >= 0) {
      const count = min<usize>(header + 1, full - to);
      if (from + count > end) return TRUNCATED;
      copyVectors(from, to, count);
      from += count;
      to += count;
    } else if (header !== -128) {
      const repeated = v128.load8_splat(from++);
      for (let offset = 0; offset <= -header; offset += 16) v128.store(to + offset, repeated);
      to += 1 - header;
    }
  }
  return DONE;
}

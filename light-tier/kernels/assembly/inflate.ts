// Reads a zlib stream (RFC 1950 and 1951) into a buffer of known size.
import { adler32 } from './adler32';
import {
  DYNAMIC,
  FIRST_LENGTH,
  FIXED,
  HEADER_ORDER,
  HEADER_SYMBOLS,
  headerExtraBits,
  MANY_ZEROS,
  REPEAT,
  STORED,
} from './deflate-format';
import {
  amountOf,
  buildTable,
  DISTANCE_BITS,
  DISTANCE_TABLE,
  follow,
  HEADER_BITS,
  HEADER_TABLE,
  IS_BASE,
  IS_END,
  IS_LINK,
  IS_LITERAL,
  LITERAL_BITS,
  LITERAL_TABLE,
} from './inflate-tables';
import { CORRUPT, DONE, OVERFLOW, TRUNCATED } from './outcome';
import { clear, get, set } from './words';

/** The input's position and end, in bits from address 0. */
let position: u64 = 0;
let inputEnd: u64 = 0;
let output: usize = 0;

const LENGTHS = memory.data(4 * (288 + 32), 4);

/** At least 57 bits. */
function peek(at: u64): u64 {
  return load<u64>(usize(at >> 3)) >> (at & 7);
}

function take(count: u32): u32 {
  const value = u32(peek(position)) & ((1 << count) - 1);
  position += count;
  return value;
}

function buildTables(literals: u32, distances: u32): bool {
  return (
    buildTable(LITERAL_TABLE, LITERAL_BITS, LENGTHS, literals) &&
    buildTable(DISTANCE_TABLE, DISTANCE_BITS, LENGTHS + 4 * literals, distances)
  );
}

function useFixedCodes(): bool {
  for (let symbol: u32 = 0; symbol < 288 + 32; symbol++) {
    set(LENGTHS, symbol, symbol < 144 ? 8 : symbol < 256 ? 9 : symbol < 280 ? 7 : symbol < 288 ? 8 : 5);
  }
  return buildTables(288, 32);
}

function readCodes(): bool {
  const literals = take(5) + FIRST_LENGTH;
  const distances = take(5) + 1;
  const headerSymbols = take(4) + 4;
  clear(LENGTHS, HEADER_SYMBOLS);
  for (let index: u32 = 0; index < headerSymbols; index++) set(LENGTHS, get(HEADER_ORDER, index), take(3));
  if (!buildTable(HEADER_TABLE, HEADER_BITS, LENGTHS, HEADER_SYMBOLS)) return false;

  for (let index: u32 = 0; index < literals + distances; ) {
    const entry = get(HEADER_TABLE, u32(peek(position)) & ((1 << HEADER_BITS) - 1));
    const symbol = entry >> 16;
    position += entry & 63;
    const count = symbol < REPEAT ? 1 : take(headerExtraBits(symbol)) + (symbol === MANY_ZEROS ? 11 : 3);
    if (entry === 0 || index + count > literals + distances || (symbol === REPEAT && index === 0)) return false;
    const length = symbol < REPEAT ? symbol : symbol === REPEAT ? get(LENGTHS, index - 1) : 0;
    for (const stop = index + count; index < stop; index++) set(LENGTHS, index, length);
  }
  return buildTables(literals, distances);
}

/** For each distance below 16, the indexes that repeat so many bytes over a vector. */
const PATTERNS = memory.data(16 * 16, 16);
const PATTERN_STEPS = memory.data(4 * 16, 4);
for (let distance = 1; distance < 16; distance++) {
  for (let index = 0; index < 16; index++) store<u8>(PATTERNS + 16 * distance + index, index % distance);
  set(PATTERN_STEPS, distance, 16 - (16 % distance));
}

function copyMatch(to: usize, distance: u32, length: u32): void {
  const end = to + length;
  if (distance >= 16) {
    do {
      v128.store(to, v128.load(to - distance));
      to += 16;
    } while (to < end);
    return;
  }
  const pattern = v128.swizzle(v128.load(to - distance), v128.load(distance << 4, PATTERNS));
  const step = get(PATTERN_STEPS, distance);
  do {
    v128.store(to, pattern);
    to += step;
  } while (to < end);
}

function literalEntry(bits: u64): u32 {
  return load<u32>((u32(bits) & ((1 << LITERAL_BITS) - 1)) << 2, LITERAL_TABLE);
}

/** Keeps at least 56 bits at hand, and looks up each code before the refill or copy that comes ahead of it. */
function expandBlock(start: usize, limit: usize): i32 {
  // The refills run up to eight bytes ahead of the codes.
  const end = usize(inputEnd >> 3) + 8;
  let from = usize(position >> 3) + 7;
  let bits = peek(position);
  // Only the low six bits count, so that whole entries can be subtracted.
  let count = 56 - (u32(position) & 7);
  let entry = inline.always(literalEntry(bits));
  let to = output;
  let outcome = OVERFLOW;
  while (from <= end && to <= limit) {
    bits |= load<u64>(from) << count;
    from += (~count >> 3) & 7;
    count |= 56;
    if (entry & IS_LITERAL) {
      // Four codes from the first table leave enough bits to look up a fifth.
      let room = 4;
      do {
        store<u8>(to++, entry >> 16);
        bits >>= entry;
        count -= entry;
        entry = inline.always(literalEntry(bits));
      } while (entry & IS_LITERAL && --room);
      if (room === 0) continue;
      bits |= load<u64>(from) << count;
      from += (~count >> 3) & 7;
      count |= 56;
    }
    if (!(entry & IS_BASE)) {
      if (entry & IS_LINK) {
        bits >>= LITERAL_BITS;
        count -= LITERAL_BITS;
        entry = inline.always(follow(LITERAL_TABLE, LITERAL_BITS, entry, bits));
      }
      if (!(entry & IS_BASE)) {
        bits >>= entry;
        count -= entry;
        if (!(entry & IS_LITERAL)) {
          outcome = entry & IS_END ? DONE : CORRUPT;
          break;
        }
        store<u8>(to++, entry >> 16);
        entry = inline.always(literalEntry(bits));
        continue;
      }
    }
    const length = inline.always(amountOf(entry, bits));
    bits >>= entry;
    count -= entry;

    entry = load<u32>((u32(bits) & ((1 << DISTANCE_BITS) - 1)) << 2, DISTANCE_TABLE);
    if (entry & IS_LINK) {
      bits >>= DISTANCE_BITS;
      count -= DISTANCE_BITS;
      entry = inline.always(follow(DISTANCE_TABLE, DISTANCE_BITS, entry, bits));
    }
    const distance = inline.always(amountOf(entry, bits));
    bits >>= entry;
    count -= entry;
    if (distance - 1 >= u32(to - start)) {
      outcome = CORRUPT;
      break;
    }
    // A refill loads all 64 bits and a match takes at most 48, which leaves enough for a lookup.
    entry = inline.always(literalEntry(bits));
    copyMatch(to, distance, length);
    to += length;
  }
  position = (u64(from) << 3) - (count & 63);
  output = to;
  return outcome;
}

function copyStoredBlock(limit: usize): i32 {
  position = (position + 7) & ~7;
  const length = take(16);
  if ((length ^ take(16)) !== 0xffff) return CORRUPT;
  const from = usize(position >> 3);
  position += length << 3;
  if (position > inputEnd || output + length > limit) return OVERFLOW;
  memory.copy(output, from, length);
  output += length;
  return DONE;
}

function readBlock(start: usize, limit: usize): i32 {
  const type = take(2);
  if (type === STORED) return copyStoredBlock(limit);
  const hasCodes = type === DYNAMIC ? readCodes() : type === FIXED && useFixedCodes();
  return hasCodes ? expandBlock(start, limit) : CORRUPT;
}

/** Fills `size` bytes, and up to `capacity` where the stream holds more. */
export function decode(from: usize, length: usize, to: usize, size: usize, capacity: usize): i32 {
  // What is read past the end must not depend on earlier calls.
  memory.fill(from + length, 0, 512);
  position = u64(from) << 3;
  inputEnd = u64(from + length) << 3;
  output = to;

  const header = u32(bswap<u16>(u16(take(16))));
  const isZlib = (header & 0x8f20) === 0x0800 && header % 31 === 0;
  if (!isZlib) return length < 2 ? TRUNCATED : CORRUPT;
  // A stream that was flushed but never closed ends after a whole block, with no checksum.
  for (let isLast = false; !isLast && position < inputEnd; ) {
    isLast = take(1) === 1;
    const outcome = readBlock(to, to + capacity);
    if (position > inputEnd || (outcome !== DONE && position === inputEnd)) return TRUNCATED;
    if (outcome !== DONE) return outcome;
    if (output > to + capacity) return OVERFLOW;
  }

  if (output < to + size) return TRUNCATED;
  const trailer = usize((position + 7) >> 3);
  if (trailer + 4 > from + length) return output === to + size ? DONE : TRUNCATED;
  return bswap<u32>(load<u32>(trailer)) === adler32(to, output - to) ? DONE : CORRUPT;
}

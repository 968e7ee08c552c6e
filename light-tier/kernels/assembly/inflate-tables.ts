// Lookup tables for Deflate's codes. An entry holds, from its low end: the bits to consume (6), flags (2),
// the bits of the code without its extra bits (4), more flags (4) and a value (16).
import {
  assignCodes,
  DISTANCE_SYMBOLS,
  distanceExtraBits,
  END_OF_BLOCK,
  FIRST_LENGTH,
  LITERAL_SYMBOLS,
  lengthExtraBits,
  MAX_MATCH,
} from './deflate-format';
import { get, set } from './words';

export const IS_LITERAL: u32 = 1 << 6;
/** The value is the start of a second table, for the rest of a long code. */
export const IS_LINK: u32 = 1 << 7;
export const IS_END: u32 = 1 << 12;
/** The value is the base of a length or distance. An entry without any flag is not a valid code. */
export const IS_BASE: u32 = 1 << 13;

export const LITERAL_BITS: u32 = 11;
export const DISTANCE_BITS: u32 = 8;
export const HEADER_BITS: u32 = 7;
const MAX_BITS: u32 = 15;

export const LITERAL_TABLE = memory.data(4 * ((1 << LITERAL_BITS) + (288 << (MAX_BITS - LITERAL_BITS))), 16);
export const DISTANCE_TABLE = memory.data(4 * ((1 << DISTANCE_BITS) + (32 << (MAX_BITS - DISTANCE_BITS))), 16);
export const HEADER_TABLE = memory.data(4 << HEADER_BITS, 16);

const CODES = memory.data(4 * 288, 4);

function lengthMeaning(index: u32): u32 {
  const extra = lengthExtraBits(index);
  const base = index === 28 ? MAX_MATCH : 3 + (index < 4 ? index : (4 + (index & 3)) << extra);
  return (base << 16) | IS_BASE | extra;
}

function distanceMeaning(symbol: u32): u32 {
  const extra = distanceExtraBits(symbol);
  return ((1 + (symbol < 2 ? symbol : (2 + (symbol & 1)) << extra)) << 16) | IS_BASE | extra;
}

function meaningOf(table: usize, symbol: u32): u32 {
  if (table === DISTANCE_TABLE) return symbol < DISTANCE_SYMBOLS ? distanceMeaning(symbol) : 0;
  if (symbol < END_OF_BLOCK) return (symbol << 16) | IS_LITERAL;
  if (symbol === END_OF_BLOCK) return IS_END;
  return symbol < LITERAL_SYMBOLS ? lengthMeaning(symbol - FIRST_LENGTH) : 0;
}

function fill(table: usize, bits: u32, code: u32, length: u32, meaning: u32): void {
  const entry = meaning + length + (length << 8);
  for (let index = code; index < 1 << bits; index += 1 << length) set(table, index, entry);
}

/** Builds one of the three tables from code lengths. False where they make no prefix code. */
export function buildTable(table: usize, bits: u32, lengths: usize, symbols: u32): bool {
  if (!assignCodes(lengths, symbols, CODES)) return false;
  memory.fill(table, 0, 4 << bits);
  let free: u32 = 1 << bits;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length = get(lengths, symbol);
    if (length === 0) continue;
    const code = get(CODES, symbol);
    if (length <= bits) {
      fill(table, bits, code, length, meaningOf(table, symbol));
      continue;
    }
    const prefix = code & ((1 << bits) - 1);
    if (get(table, prefix) === 0) {
      set(table, prefix, (free << 16) | IS_LINK | bits);
      memory.fill(table + 4 * free, 0, 4 << (MAX_BITS - bits));
      free += 1 << (MAX_BITS - bits);
    }
    fill(
      table + 4 * (get(table, prefix) >> 16),
      MAX_BITS - bits,
      code >> bits,
      length - bits,
      meaningOf(table, symbol),
    );
  }
  return true;
}

/** The entry that a link leads to, given the bits after the link's own. */
export function follow(table: usize, bits: u32, link: u32, rest: u64): u32 {
  return get(table, (link >> 16) + (u32(rest) & ((1 << (MAX_BITS - bits)) - 1)));
}

/** A length or distance: the entry's base plus the extra bits that follow its code. */
export function amountOf(entry: u32, bits: u64): u32 {
  return (entry >> 16) + ((u32(bits) & ((1 << entry) - 1)) >> ((entry >> 8) & 15));
}

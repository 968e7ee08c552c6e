// What the Deflate encoder and decoder share (RFC 1951).
import { add, clear, get, set } from './words';

export const END_OF_BLOCK: u32 = 256;
export const FIRST_LENGTH: u32 = 257;
export const LITERAL_SYMBOLS: u32 = 286;
export const DISTANCE_SYMBOLS: u32 = 30;
export const HEADER_SYMBOLS: u32 = 19;
export const MAX_MATCH: u32 = 258;
export const MAX_DISTANCE: u32 = 32768;

export const STORED: u32 = 0;
export const FIXED: u32 = 1;
export const DYNAMIC: u32 = 2;

/** Symbols of a block's header: the last length again, a few zeros, and many zeros. */
export const REPEAT: u32 = 16;
export const FEW_ZEROS: u32 = 17;
export const MANY_ZEROS: u32 = 18;

/** The order in which the header gives the lengths of its own code. */
export const HEADER_ORDER = memory.data<u32>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

export function headerExtraBits(symbol: u32): u32 {
  return symbol < REPEAT ? 0 : symbol === REPEAT ? 2 : symbol === FEW_ZEROS ? 3 : 7;
}

/** `index` counts from the first length symbol. */
export function lengthExtraBits(index: u32): u32 {
  return index < 8 || index === 28 ? 0 : (index >> 2) - 1;
}

export function distanceExtraBits(symbol: u32): u32 {
  return symbol < 4 ? 0 : (symbol >> 1) - 1;
}

const NEXT_CODES = memory.data(4 * 17, 4);

/** The low `length` bits, back to front. */
function reverse(code: u32, length: u32): u32 {
  code = ((code & 0x5555) << 1) | ((code >> 1) & 0x5555);
  code = ((code & 0x3333) << 2) | ((code >> 2) & 0x3333);
  code = ((code & 0x0f0f) << 4) | ((code >> 4) & 0x0f0f);
  return (((code & 0xff) << 8) | (code >> 8)) >> (16 - length);
}

/** Fills `codes` with the canonical code of each length, first bit lowest. False where there are too many. */
export function assignCodes(lengths: usize, symbols: u32, codes: usize): bool {
  clear(NEXT_CODES, 17);
  for (let symbol: u32 = 0; symbol < symbols; symbol++) add(NEXT_CODES, get(lengths, symbol), 1);
  let code: u32 = 0;
  for (let length: u32 = 1; length <= 15; length++) {
    const count = get(NEXT_CODES, length);
    set(NEXT_CODES, length, code);
    code = (code + count) << 1;
  }
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length = get(lengths, symbol);
    if (length === 0) continue;
    set(codes, symbol, reverse(get(NEXT_CODES, length), length));
    add(NEXT_CODES, length, 1);
  }
  return code <= 1 << 16;
}

// The header of a Deflate block with codes of its own (RFC 1951, section 3.2.7).
import { put } from './bit-writer';
import {
  assignCodes,
  DISTANCE_SYMBOLS,
  FEW_ZEROS,
  FIRST_LENGTH,
  HEADER_ORDER,
  HEADER_SYMBOLS,
  headerExtraBits,
  LITERAL_SYMBOLS,
  MANY_ZEROS,
  REPEAT,
} from './deflate-format';
import { chooseLengths } from './huffman';
import { add, clear, get, set } from './words';

const ALL_LENGTHS = memory.data(4 * (LITERAL_SYMBOLS + DISTANCE_SYMBOLS), 4);
/** Symbols, each below its extra bits. */
const ITEMS = memory.data(4 * (LITERAL_SYMBOLS + DISTANCE_SYMBOLS), 4);
const COUNTS = memory.data(4 * HEADER_SYMBOLS, 4);
const LENGTHS = memory.data(4 * HEADER_SYMBOLS, 4);
const CODES = memory.data(4 * HEADER_SYMBOLS, 4);

function usedSymbols(lengths: usize, symbols: u32): u32 {
  while (get(lengths, symbols - 1) === 0) symbols--;
  return symbols;
}

/** Turns the lengths into items, with runs folded, and returns how many. */
function foldRuns(total: u32): u32 {
  let items: u32 = 0;
  clear(COUNTS, HEADER_SYMBOLS);
  for (let index: u32 = 0; index < total; ) {
    const length = get(ALL_LENGTHS, index);
    const longest = length === 0 ? 138 : index > 0 && get(ALL_LENGTHS, index - 1) === length ? 6 : 1;
    let run: u32 = 1;
    while (run < u32(longest) && index + run < total && get(ALL_LENGTHS, index + run) === length) run++;
    let item = length;
    if (run < 3) run = 1;
    else if (run < 11) item = (length === 0 ? FEW_ZEROS : REPEAT) | ((run - 3) << 8);
    else item = MANY_ZEROS | ((run - 11) << 8);
    set(ITEMS, items++, item);
    add(COUNTS, item & 255, 1);
    index += run;
  }
  return items;
}

export function writeCodeLengths(literalLengths: usize, distanceLengths: usize): void {
  const literals = usedSymbols(literalLengths, LITERAL_SYMBOLS);
  const distances = usedSymbols(distanceLengths, DISTANCE_SYMBOLS);
  memory.copy(ALL_LENGTHS, literalLengths, 4 * literals);
  memory.copy(ALL_LENGTHS + 4 * literals, distanceLengths, 4 * distances);
  const items = foldRuns(literals + distances);
  chooseLengths(COUNTS, HEADER_SYMBOLS, 7, LENGTHS);
  assignCodes(LENGTHS, HEADER_SYMBOLS, CODES);

  let headerSymbols = HEADER_SYMBOLS;
  while (get(LENGTHS, get(HEADER_ORDER, headerSymbols - 1)) === 0) headerSymbols--;
  put(literals - FIRST_LENGTH, 5);
  put(distances - 1, 5);
  put(headerSymbols - 4, 4);
  for (let index: u32 = 0; index < headerSymbols; index++) put(get(LENGTHS, get(HEADER_ORDER, index)), 3);
  for (let index: u32 = 0; index < items; index++) {
    const symbol = get(ITEMS, index) & 255;
    put(get(CODES, symbol), get(LENGTHS, symbol));
    put(get(ITEMS, index) >> 8, headerExtraBits(symbol));
  }
}

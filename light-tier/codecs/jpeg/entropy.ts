// Huffman coding with tables made for each picture (ITU-T T.81, F.1.2 and K.2).

const END_OF_BLOCK = 0x00;
const SIXTEEN_ZEROS = 0xf0;
const LONGEST_CODE = 16;
/** Stands in for a symbol so that no real one gets the code of all ones. */
const RESERVED = 256;

/** A Huffman table as a stream states it: the number of codes of each length from 1, then the symbols in order. */
export interface HuffmanTable {
  lengthCounts: number[];
  symbols: number[];
}

function depthsOf(weights: number[]): number[] {
  const depths = weights.map(() => 0);
  const trees = weights.map((weight, leaf) => ({ weight, leaves: [leaf] }));
  while (trees.length > 1) {
    const [a, b] = trees.sort((left, right) => right.weight - left.weight).splice(-2);
    const leaves = [...a.leaves, ...b.leaves];
    for (const leaf of leaves) depths[leaf]++;
    trees.push({ weight: a.weight + b.weight, leaves });
  }
  return depths;
}

function tableFor(counts: Uint32Array): HuffmanTable {
  const symbols = [...counts.keys()].filter((symbol) => counts[symbol] > 0).sort((a, b) => counts[b] - counts[a]);
  let weights = [...symbols, RESERVED].map((symbol) => counts[symbol] ?? 0);
  let depths = depthsOf(weights);
  // Evening out the weights flattens the tree.
  while (Math.max(...depths) > LONGEST_CODE) {
    weights = weights.map((weight) => Math.floor(weight / 2) + 1);
    depths = depthsOf(weights);
  }
  const lengthCounts = new Array<number>(LONGEST_CODE).fill(0);
  for (const depth of depths.sort((a, b) => a - b).slice(0, -1)) lengthCounts[depth - 1]++;
  return { lengthCounts, symbols };
}

/** Collects a scan's symbols, and then codes them. Tables 0 and 1 are luma's DC and AC, 2 and 3 chroma's. */
export class ScanCoder {
  /** Each is a table (2 bits), a symbol (8) and the bits that follow its code (16). */
  private tokens = new Uint32Array(4096);
  private length = 0;
  private readonly counts = new Uint32Array(4 * 256);

  private add(table: number, zeros: number, value: number): void {
    const size = 32 - Math.clz32(Math.abs(value));
    const entry = (table << 8) | (zeros << 4) | size;
    this.counts[entry]++;
    this.tokens[this.length++] = (entry << 16) | ((value + (value >> 31)) & ((1 << size) - 1));
  }

  /** Adds one block's coefficients, of which the first is the difference from the block before. */
  addBlock(coefficients: Int16Array, isChroma: boolean): void {
    if (this.length + 64 > this.tokens.length) {
      const grown = new Uint32Array(this.tokens.length * 4);
      grown.set(this.tokens);
      this.tokens = grown;
    }
    const table = isChroma ? 2 : 0;
    this.add(table, 0, coefficients[0]);
    let zeros = 0;
    for (let at = 1; at < 64; at++) {
      if (coefficients[at] === 0) {
        zeros++;
        continue;
      }
      for (; zeros >= 16; zeros -= 16) this.add(table + 1, SIXTEEN_ZEROS >> 4, 0);
      this.add(table + 1, zeros, coefficients[at]);
      zeros = 0;
    }
    if (zeros > 0) this.add(table + 1, END_OF_BLOCK, 0);
  }

  /** The tables, of which unused ones are empty, and the coded scan. */
  finish(): { tables: HuffmanTable[]; scan: Uint8Array } {
    const tables = [0, 1, 2, 3].map((table) => tableFor(this.counts.subarray(table * 256, table * 256 + 256)));
    const [codes, lengths] = [new Uint16Array(4 * 256), new Uint8Array(4 * 256)];
    let totalBits = 0;
    tables.forEach(({ lengthCounts, symbols }, table) => {
      for (let length = 1, code = 0, at = 0; length <= LONGEST_CODE; length++, code *= 2) {
        for (const end = at + lengthCounts[length - 1]; at < end; at++) {
          const entry = table * 256 + symbols[at];
          codes[entry] = code++;
          lengths[entry] = length;
          totalBits += this.counts[entry] * (length + (entry & 15));
        }
      }
    });
    return { tables, scan: writeScan(this.tokens.subarray(0, this.length), codes, lengths, totalBits) };
  }
}

function writeScan(tokens: Uint32Array, codes: Uint16Array, lengths: Uint8Array, totalBits: number): Uint8Array {
  // Each 0xff is followed by a zero, so that it is not taken for a marker.
  const scan = new Uint8Array(2 * Math.ceil(totalBits / 8));
  let size = 0;
  let pending = 0;
  let pendingBits = 0;
  const put = (bits: number, count: number): void => {
    pending = (pending << count) | bits;
    for (pendingBits += count; pendingBits >= 8; pendingBits -= 8) {
      const byte = (pending >> (pendingBits - 8)) & 0xff;
      scan[size] = byte;
      size += byte === 0xff ? 2 : 1;
    }
  };
  for (let at = 0; at < tokens.length; at++) {
    const entry = tokens[at] >> 16;
    put(codes[entry], lengths[entry]);
    put(tokens[at] & 0xffff, entry & 15);
  }
  put(0x7f, 7);
  return scan.subarray(0, size);
}

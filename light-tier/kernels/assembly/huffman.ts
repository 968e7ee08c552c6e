import { add, clear, get, set } from './words';

const SYMBOL_BITS: u32 = 9;
const MAX_SYMBOLS = 288;

/** The symbols in use, each below its count, rarest first. */
const LEAVES = memory.data(4 * MAX_SYMBOLS, 4);
const WEIGHTS = memory.data(4 * MAX_SYMBOLS, 4);
const PARENTS = memory.data(4 * MAX_SYMBOLS, 4);
const LEAVES_AT_DEPTH = memory.data(4 * 32, 4);
const BUCKETS = memory.data(4 * 64, 4);

/** One pass of a radix sort, on six bits. */
function distribute(from: usize, to: usize, count: u32, shift: u32): void {
  clear(BUCKETS, 64);
  for (let index: u32 = 0; index < count; index++) add(BUCKETS, (get(from, index) >> shift) & 63, 1);
  for (let bucket: u32 = 0, start: u32 = 0; bucket < 64; bucket++) {
    const size = get(BUCKETS, bucket);
    set(BUCKETS, bucket, start);
    start += size;
  }
  for (let index: u32 = 0; index < count; index++) {
    const bucket = (get(from, index) >> shift) & 63;
    set(to, get(BUCKETS, bucket), get(from, index));
    add(BUCKETS, bucket, 1);
  }
}

/** Joins the two lightest of leaves and nodes until one is left. Nodes arise in order of weight. */
function buildTree(leaves: u32): void {
  let leaf: u32 = 0;
  let node: u32 = 0;
  for (let parent: u32 = 0; parent < leaves - 1; parent++) {
    let weight: u32 = 0;
    for (let child = 0; child < 2; child++) {
      if (leaf < leaves && (node === parent || get(LEAVES, leaf) >> SYMBOL_BITS <= get(WEIGHTS, node))) {
        weight += get(LEAVES, leaf++) >> SYMBOL_BITS;
      } else {
        weight += get(WEIGHTS, node);
        set(PARENTS, node++, parent);
      }
    }
    set(WEIGHTS, parent, weight);
  }
}

/** From the root down, each node turns one leaf into two. One that would lie too deep takes a higher leaf. */
function countDepths(leaves: u32, maxLength: u32): void {
  const depths = WEIGHTS;
  clear(LEAVES_AT_DEPTH, 32);
  set(LEAVES_AT_DEPTH, 1, 2);
  set(depths, leaves - 2, 0);
  for (let node = i32(leaves) - 3; node >= 0; node--) {
    let depth = get(depths, get(PARENTS, node)) + 1;
    set(depths, node, depth);
    depth = min(depth, maxLength - 1);
    while (get(LEAVES_AT_DEPTH, depth) === 0) depth--;
    add(LEAVES_AT_DEPTH, depth, -1);
    add(LEAVES_AT_DEPTH, depth + 1, 2);
  }
}

/** Fills `lengths` with those of a complete prefix code for `counts`, which are below 2^18. */
export function chooseLengths(counts: usize, symbols: u32, maxLength: u32, lengths: usize): void {
  let leaves: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    set(WEIGHTS, leaves, (get(counts, symbol) << SYMBOL_BITS) | symbol);
    leaves += u32(get(counts, symbol) !== 0);
  }
  clear(lengths, symbols);
  if (leaves < 2) {
    // A complete code has two symbols at least.
    const only = leaves === 1 ? get(WEIGHTS, 0) & ((1 << SYMBOL_BITS) - 1) : 0;
    set(lengths, only, 1);
    set(lengths, only === 0 ? 1 : 0, 1);
    return;
  }
  distribute(WEIGHTS, LEAVES, leaves, SYMBOL_BITS);
  distribute(LEAVES, WEIGHTS, leaves, SYMBOL_BITS + 6);
  distribute(WEIGHTS, LEAVES, leaves, SYMBOL_BITS + 12);
  buildTree(leaves);
  countDepths(leaves, maxLength);
  for (let length = maxLength, leaf: u32 = 0; length > 0; length--) {
    for (const stop = leaf + get(LEAVES_AT_DEPTH, length); leaf < stop; leaf++) {
      set(lengths, get(LEAVES, leaf) & ((1 << SYMBOL_BITS) - 1), length);
    }
  }
}

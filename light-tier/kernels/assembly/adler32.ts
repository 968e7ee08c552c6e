const MODULUS: u32 = 65521;

/** The most bytes whose weighted sum fits in 32 bits. */
const BATCH_BYTES: usize = 4096;

function sumOfLanes(vector: v128): u32 {
  return (
    i32x4.extract_lane(vector, 0) +
    i32x4.extract_lane(vector, 1) +
    i32x4.extract_lane(vector, 2) +
    i32x4.extract_lane(vector, 3)
  );
}

/** The checksum that ends a zlib stream (RFC 1950). */
export function adler32(at: usize, length: usize): u32 {
  const end = at + length;
  const lowWeights = i16x8(16, 15, 14, 13, 12, 11, 10, 9);
  const highWeights = i16x8(8, 7, 6, 5, 4, 3, 2, 1);
  const ones = i16x8.splat(1);
  let sum: u32 = 1;
  let sumOfSums: u32 = 0;
  while (end - at >= 16) {
    const batch = min(BATCH_BYTES, (end - at) & ~15);
    let sums = i32x4.splat(0);
    let earlierSums = sums;
    let weighted = sums;
    for (const stop = at + batch; at < stop; at += 16) {
      const low = v128.load8x8_u(at);
      const high = v128.load8x8_u(at, 8);
      earlierSums = i32x4.add(earlierSums, sums);
      sums = i32x4.add(sums, i32x4.dot_i16x8_s(i16x8.add(low, high), ones));
      weighted = i32x4.add(
        weighted,
        i32x4.add(i32x4.dot_i16x8_s(low, lowWeights), i32x4.dot_i16x8_s(high, highWeights)),
      );
    }
    sumOfSums = (sumOfSums + sum * u32(batch) + 16 * sumOfLanes(earlierSums) + sumOfLanes(weighted)) % MODULUS;
    sum = (sum + sumOfLanes(sums)) % MODULUS;
  }
  for (; at < end; at++) {
    sum += load<u8>(at);
    sumOfSums += sum;
  }
  return ((sumOfSums % MODULUS) << 16) | (sum % MODULUS);
}

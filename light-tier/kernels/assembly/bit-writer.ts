// Writes bits, the first one lowest. Hot loops work on local copies of this state.

export let out: usize = 0;
export let pendingBits: u64 = 0;
export let pendingCount: u32 = 0;

export function resume(at: usize, bits: u64, count: u32): void {
  out = at;
  pendingBits = bits;
  pendingCount = count;
}

/** Writes up to 56 bits. */
export function put(value: u64, count: u32): void {
  const bits = pendingBits | (value << pendingCount);
  count += pendingCount;
  store<u64>(out, bits);
  resume(out + (count >> 3), bits >> (count & 56), count & 7);
}

export function padToByte(): void {
  put(0, (8 - pendingCount) & 7);
}

export function putBytes(from: usize, length: usize): void {
  memory.copy(out, from, length);
  out += length;
}

// Tables of 32-bit words at fixed addresses.

export function get(table: usize, index: u32): u32 {
  return load<u32>(table + (index << 2));
}

export function set(table: usize, index: u32, value: u32): void {
  store<u32>(table + (index << 2), value);
}

export function add(table: usize, index: u32, amount: u32): void {
  store<u32>(table + (index << 2), load<u32>(table + (index << 2)) + amount);
}

export function clear(table: usize, count: u32): void {
  memory.fill(table, 0, count << 2);
}

/** The position of the highest bit that is set. */
export function log2(value: u32): u32 {
  return 31 - clz(value);
}

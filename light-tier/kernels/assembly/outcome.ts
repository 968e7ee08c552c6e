// What a kernel's `decode` returns. codecs/kernel-codec.ts holds the same numbers.
export const DONE = 0;
export const TRUNCATED = 1;
export const CORRUPT = 2;

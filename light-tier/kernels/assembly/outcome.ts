// What a kernel's `decode` returns. codecs/kernel-codec.ts holds the same numbers.
export const DONE = 0;
export const TRUNCATED = 1;
export const CORRUPT = 2;
/** The stream holds more than there is room for, and cannot be checked without the rest. */
export const OVERFLOW = 3;

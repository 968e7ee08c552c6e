// pako's main module would bring its inflater too.
import pako from 'pako/lib/deflate.js';

/** A zlib stream at a level from 1 to 9, in a buffer of its own. */
export function deflateAtLevel(raw: Uint8Array, level: number): Uint8Array {
  return pako.deflate(raw, { level });
}

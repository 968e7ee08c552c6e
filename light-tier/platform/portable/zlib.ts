import { type DeflateFunctionOptions, deflate } from 'pako';

/** A zlib stream at a level from 1 to 9, in a buffer of its own. */
export function deflateAtLevel(raw: Uint8Array, level: number): Uint8Array {
  return deflate(raw, { level } as DeflateFunctionOptions);
}

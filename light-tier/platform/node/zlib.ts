import { deflateSync } from 'node:zlib';

/** A zlib stream at a level from 1 to 9, in a buffer of its own. */
export function deflateAtLevel(raw: Uint8Array, level: number): Uint8Array {
  return new Uint8Array(deflateSync(raw, { level }));
}

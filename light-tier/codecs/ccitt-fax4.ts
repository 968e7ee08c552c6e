// TIFF 6.0, section 11: every row is coded against the one above.
import { rowDecoder } from './ccitt/rows.js';
import type { Decoder } from './codec.js';

export async function loadDecoder(): Promise<Decoder> {
  return rowDecoder((reader, above) => reader.readAgainst(above));
}

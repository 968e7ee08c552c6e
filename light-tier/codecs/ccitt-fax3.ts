// TIFF 6.0, section 11: each row follows an end-of-line code.
import { rowDecoder } from './ccitt/rows.js';
import type { Decoder } from './codec.js';

/** The bit of T4Options that lets each row say whether it is coded against the one above. */
const TWO_DIMENSIONAL = 1;

export async function loadDecoder(): Promise<Decoder> {
  return rowDecoder((reader, above, { faxOptions = 0 }) => {
    reader.skipEndOfLine();
    return faxOptions & TWO_DIMENSIONAL && reader.readBit() === 0 ? reader.readAgainst(above) : reader.readRuns();
  });
}

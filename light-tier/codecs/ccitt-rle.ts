// TIFF 6.0, section 10: Huffman-coded runs, with each row starting on a byte.
import { rowDecoder } from './ccitt/rows.js';
import { LONGEST_RUN, RUN_CODES, type RunCode } from './ccitt/run-codes.js';
import type { Decoder, Encoder } from './codec.js';

/** Alternating pixels cost the most: 9 bits for two, and an empty white run may lead. */
const MAX_BITS_PER_PIXEL = 6;

export async function loadDecoder(): Promise<Decoder> {
  return rowDecoder((reader) => {
    reader.skipToByte();
    return reader.readRuns();
  });
}

/** Where the run of `color` that begins at `start` ends. */
function endOfRun(row: Uint8Array, start: number, width: number, color: number): number {
  const flip = color ? 0xff : 0;
  let at = start >> 3;
  let others = (row[at] ^ flip) & (0xff >> (start & 7));
  while (others === 0 && ++at < row.length) others = row[at] ^ flip;
  return Math.min(width, at * 8 + Math.clz32(others) - 24);
}

const encodeRuns: Encoder = (raw, { width, height }) => {
  const rowBytes = Math.ceil(width / 8);
  const coded = new Uint8Array((rowBytes * MAX_BITS_PER_PIXEL + 2) * height);
  let size = 0;
  let pending = 0;
  let pendingBits = 0;
  const put = ({ bits, length }: Omit<RunCode, 'run'>): void => {
    pending = (pending << length) | bits;
    for (pendingBits += length; pendingBits >= 8; pendingBits -= 8) coded[size++] = pending >> (pendingBits - 8);
  };
  for (let y = 0; y < height; y++) {
    const row = raw.subarray(y * rowBytes, (y + 1) * rowBytes);
    for (let place = 0, color = 0; place < width; color ^= 1) {
      let run = endOfRun(row, place, width, color) - place;
      place += run;
      while (run >= 64) {
        const code = RUN_CODES[color][63 + (Math.min(run, LONGEST_RUN) >> 6)];
        put(code);
        run -= code.run;
      }
      put(RUN_CODES[color][run]);
    }
    put({ bits: 0, length: -pendingBits & 7 });
  }
  return coded.slice(0, size);
};

export async function loadEncoder(): Promise<Encoder> {
  return encodeRuns;
}

// The outline of a Zstandard frame (RFC 8878, section 3.1.1), read without expanding it.

const RUN = 1;
const COMPRESSED = 2;

interface Block {
  type: number;
  start: number;
  end: number;
}

function readUint(bytes: Uint8Array, start: number, size: number): number {
  let value = 0;
  for (let index = size - 1; index >= 0; index--) value = value * 256 + bytes[start + index];
  return value;
}

/** Gives the blocks of the frame that `bytes` start with. The last one ends past them where they are cut short. */
function* blocksOf(bytes: Uint8Array): Generator<Block> {
  const descriptor = bytes[4];
  const isSingleSegment = (descriptor & 0x20) !== 0;
  const contentSizeBytes = [isSingleSegment ? 1 : 0, 2, 4, 8][descriptor >> 6];
  const dictionaryBytes = [0, 1, 2, 4][descriptor & 3];
  let end = 5 + (isSingleSegment ? 0 : 1) + dictionaryBytes + contentSizeBytes;
  for (let isLast = false; !isLast; ) {
    const start = end + 3;
    const header = start <= bytes.length ? readUint(bytes, end, 3) : 1;
    const type = (header >> 1) & 3;
    isLast = (header & 1) === 1;
    end = start + (type === RUN ? 1 : header >> 3);
    yield { type, start, end };
  }
}

/** The first frame, without any padding after it. Undefined where it is cut short. */
export function firstFrame(bytes: Uint8Array): Uint8Array | undefined {
  const checksumBytes = bytes[4] & 4;
  let end = 0;
  for (const block of blocksOf(bytes)) end = block.end + checksumBytes;
  return end <= bytes.length ? bytes.subarray(0, end) : undefined;
}

/** The stored size of the literals that a compressed block starts with. */
function literalBytes(frame: Uint8Array, start: number): number {
  const type = frame[start] & 3;
  const format = (frame[start] >> 2) & 3;
  if (type === RUN) return 1;
  if (type < COMPRESSED) return format & 1 ? readUint(frame, start, format === 1 ? 2 : 3) >> 4 : frame[start] >> 3;
  const sizeBits = [10, 10, 14, 18][format];
  return Math.floor(readUint(frame, start, (4 + 2 * sizeBits) / 8) / 2 ** (4 + sizeBits));
}

/** How much of a sound frame is literals, from 0 to 1. A deeper search for matches hardly shrinks that part. */
export function literalShare(frame: Uint8Array): number {
  let total = 0;
  for (const { type, start, end } of blocksOf(frame))
    total += type === COMPRESSED ? literalBytes(frame, start) : end - start;
  return total / frame.length;
}

import { blockByteLength, type Decoder, type Encoder } from './codec.js';
import { corruptBlock, MAX_EXCESS_BYTES, truncatedBlock } from './damage.js';
import { compress, decompress, OUTPUT_TOO_SMALL } from './zstd-library.js';

/** Four bytes stand for at most 128 KiB. */
const MAX_RATIO = 32_768;

export const reusesOutput = true;

/** The first frame, without any padding after it (RFC 8878, section 3.1.1). Undefined where it is cut short. */
function firstFrame(bytes: Uint8Array): Uint8Array | undefined {
  const descriptor = bytes[4];
  const isSingleSegment = (descriptor & 0x20) !== 0;
  const contentSizeBytes = [isSingleSegment ? 1 : 0, 2, 4, 8][descriptor >> 6];
  const dictionaryBytes = [0, 1, 2, 4][descriptor & 3];
  const checksumBytes = descriptor & 4;
  let end = 5 + (isSingleSegment ? 0 : 1) + dictionaryBytes + contentSizeBytes;
  for (let isLast = false; !isLast; ) {
    if (end + 3 > bytes.length) return undefined;
    const header = bytes[end] | (bytes[end + 1] << 8) | (bytes[end + 2] << 16);
    const isRun = (header & 6) === 2;
    isLast = (header & 1) === 1;
    end += 3 + (isRun ? 1 : header >> 3);
  }
  end += checksumBytes;
  return end <= bytes.length ? bytes.subarray(0, end) : undefined;
}

export async function loadDecoder(): Promise<Decoder> {
  return (bytes, shape) => {
    const size = blockByteLength(shape);
    const frame = firstFrame(bytes);
    if (!frame || size > frame.length * MAX_RATIO) throw truncatedBlock('ZSTD', size);
    let raw = decompress(frame, size);
    if (raw === OUTPUT_TOO_SMALL) raw = decompress(frame, size + MAX_EXCESS_BYTES);
    if (typeof raw === 'number') throw corruptBlock('ZSTD');
    if (raw.length < size) throw truncatedBlock('ZSTD', size);
    return raw.subarray(0, size);
  };
}

export async function loadEncoder(): Promise<Encoder> {
  return (raw, _shape, { level }) => compress(raw, level ?? 2).slice();
}

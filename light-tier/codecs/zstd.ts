import { blockByteLength, type Decoder, type Encoder } from './codec.js';
import { corruptBlock, MAX_EXCESS_BYTES, truncatedBlock } from './damage.js';
import { firstFrame, literalShare } from './zstd-frame.js';
import { compress, decompress } from './zstd-library.js';

/** Four bytes stand for at most 128 KiB. */
const MAX_RATIO = 32_768;

export const reusesOutput = true;

export async function loadDecoder(): Promise<Decoder> {
  return (bytes, shape) => {
    const size = blockByteLength(shape);
    const frame = firstFrame(bytes);
    if (!frame || size > frame.length * MAX_RATIO) throw truncatedBlock('ZSTD', size);
    let raw = decompress(frame, size);
    if (typeof raw === 'number') raw = decompress(frame, size + MAX_EXCESS_BYTES);
    if (typeof raw === 'number') throw corruptBlock('ZSTD');
    if (raw.length < size) throw truncatedBlock('ZSTD', size);
    return raw.subarray(0, size);
  };
}

/** On most scenes this level is within a few percent of level 9, at several times its speed. */
const QUICK_LEVEL = 2;

/** Class maps and drawings gain a fifth from a deeper search, which is also quick on them. */
const DEEP_LEVEL = 6;
const MIN_RATIO_FOR_DEEP = 8;

/** The level to use where the caller names none is found by trying the quick one. */
function compressAdaptively(raw: Uint8Array): Uint8Array {
  const quick = compress(raw, QUICK_LEVEL).slice();
  if (quick.length * MIN_RATIO_FOR_DEEP > raw.length || literalShare(quick) > 0.5) return quick;
  const deep = compress(raw, DEEP_LEVEL);
  return deep.length < quick.length ? deep.slice() : quick;
}

export async function loadEncoder(): Promise<Encoder> {
  return (raw, _shape, { level }) => (level === undefined ? compressAdaptively(raw) : compress(raw, level).slice());
}

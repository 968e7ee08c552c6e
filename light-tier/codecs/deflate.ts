import { deflateAtLevel, inflate } from '#platform/zlib';
import { blockByteLength, type Decoder, type Encoder } from './codec.js';
import { corruptBlock, truncatedBlock } from './damage.js';

export async function loadDecoder(): Promise<Decoder> {
  return (bytes, shape) => {
    const size = blockByteLength(shape);
    let raw: Uint8Array;
    try {
      raw = inflate(bytes);
    } catch {
      throw corruptBlock('Deflate');
    }
    if (raw.length < size) throw truncatedBlock('Deflate', size);
    return new Uint8Array(raw.buffer, raw.byteOffset, size);
  };
}

export async function loadEncoder(): Promise<Encoder> {
  return (raw, _shape, { level }) => deflateAtLevel(raw, level ?? 6);
}

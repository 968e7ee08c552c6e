import { blockByteLength, type Decoder, type Encoder } from './codec.js';
import { truncatedBlock } from './damage.js';

export async function loadDecoder(): Promise<Decoder> {
  return (bytes, shape) => {
    const size = blockByteLength(shape);
    if (bytes.length < size) throw truncatedBlock('uncompressed', size);
    return bytes.subarray(0, size);
  };
}

export async function loadEncoder(): Promise<Encoder> {
  return (raw) => raw;
}

import { wasm } from '../kernels/lzw.js';
import type { Decoder, Encoder } from './codec.js';
import { kernelDecoder, kernelEncoder } from './kernel-codec.js';

/** A code of 12 bits stands for fewer than 4096 bytes. */
const MAX_RATIO = 4096 / 1.5;

/** A code of 12 bits for each byte, and now and then one that clears the table. */
const MAX_GROWTH = 1.51;

export const reusesOutput = true;

export async function loadDecoder(): Promise<Decoder> {
  return kernelDecoder('LZW', wasm, MAX_RATIO);
}

export async function loadEncoder(): Promise<Encoder> {
  return kernelEncoder(wasm, MAX_GROWTH);
}

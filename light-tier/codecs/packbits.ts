import { wasm } from '../kernels/packbits.js';
import type { Decoder, Encoder } from './codec.js';
import { kernelDecoder, kernelEncoder } from './kernel-codec.js';

/** Two bytes stand for at most 128. */
const MAX_RATIO = 64;

/** A row of one byte takes two. */
const MAX_GROWTH = 2;

export const reusesOutput = true;

export async function loadDecoder(): Promise<Decoder> {
  return kernelDecoder('PackBits', wasm, MAX_RATIO);
}

export async function loadEncoder(): Promise<Encoder> {
  return kernelEncoder(wasm, MAX_GROWTH);
}

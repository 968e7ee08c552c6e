import { defineKernel } from '../kernels/kernel.js';
import { wasm } from '../kernels/samples.js';

/** See kernels/assembly/interleave.ts and predictor.ts. */
interface SampleExports {
  interleave(from: number, planeStep: number, to: number, planes: number, size: number, count: number): void;
  separate(from: number, to: number, planeStep: number, planes: number, size: number, count: number): void;
  swapBytes(at: number, length: number, size: number): void;
  difference(at: number, rowBytes: number, rows: number, samples: number, size: number): void;
  accumulate(at: number, rowBytes: number, rows: number, size: number): void;
  differenceFloats(from: number, to: number, rowBytes: number, rows: number, samples: number, size: number): void;
  accumulateFloats(from: number, to: number, rowBytes: number, rows: number, samples: number, size: number): void;
}

/** Interleaving, byte order and predictors. */
export const samplesKernel = defineKernel<SampleExports>(wasm);

/** Rows of bytes within a larger array. */
export interface Rows {
  bytes: Uint8Array;
  start: number;
  /** The distance from one row to the next. */
  step: number;
}

/** Copies `count` rows of `length` bytes. */
export function copyRows(from: Rows, to: Rows, length: number, count: number): void {
  if (from.step === length && to.step === length) {
    to.bytes.set(from.bytes.subarray(from.start, from.start + length * count), to.start);
    return;
  }
  const { buffer, byteOffset } = from.bytes;
  for (let row = 0; row < count; row++) {
    to.bytes.set(new Uint8Array(buffer, byteOffset + from.start + row * from.step, length), to.start + row * to.step);
  }
}

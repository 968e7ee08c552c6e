import type { Resampling } from '../../src/raster/encode-options.js';
import type { Span } from '../patches/grid.js';

/** One direction of a reduction: `from` pixels become `to`. */
export interface Axis {
  from: number;
  to: number;
}

/** For a run of output pixels along an axis, the input pixels that each is made of. */
export interface Taps {
  /** The first input pixel of each, counted from the start of the patch. */
  first: Int32Array;
  count: Int32Array;
  /** `stride` places for each output pixel. Its weights add up to 1. */
  weights: Float64Array;
  stride: number;
}

/** Keeps rounding noise from pulling in a pixel that is only touched. */
const SLACK = 1e-8;

/** Each kernel's reach in output pixels, and its weight at a distance. `cubic` is Catmull-Rom. */
const KERNELS = {
  bilinear: { radius: 1, weight: (d: number) => Math.max(0, 1 - d) },
  cubic: {
    radius: 2,
    weight: (d: number) => (d <= 1 ? (1.5 * d - 2.5) * d * d + 1 : d < 2 ? ((2.5 - 0.5 * d) * d - 4) * d + 2 : 0),
  },
};

function kernelOf(method: Resampling): (typeof KERNELS)['cubic'] | undefined {
  return method === 'bilinear' || method === 'cubic' ? KERNELS[method] : undefined;
}

/** The input pixels that one output pixel depends on. */
export function supportOf(method: Resampling, { from, to }: Axis, output: number): Span {
  const ratio = from / to;
  if (method === 'nearest') {
    const start = Math.min(from - 1, Math.floor(output * ratio + 0.5));
    return { start, end: start + 1 };
  }
  const kernel = kernelOf(method);
  // A kernel takes the pixels whose centres it reaches; the others take all that they cover.
  const reach = kernel ? kernel.radius * ratio - 0.5 : ratio / 2;
  const centre = (output + 0.5) * ratio;
  return {
    start: Math.max(0, Math.floor(centre - reach + SLACK)),
    end: Math.min(from, Math.ceil(centre + reach - SLACK)),
  };
}

/** The taps of the output pixels in `outputs`, for a patch whose first input pixel is `origin`. */
export function tapsOf(method: Resampling, axis: Axis, outputs: Span, origin: number): Taps {
  const [ratio, kernel, length] = [axis.from / axis.to, kernelOf(method), outputs.end - outputs.start];
  const stride = Math.ceil(2 * (kernel?.radius ?? 0.5) * ratio) + 1;
  const [first, count, weights] = [new Int32Array(length), new Int32Array(length), new Float64Array(length * stride)];
  for (let index = 0; index < length; index++) {
    const output = outputs.start + index;
    const { start, end } = supportOf(method, axis, output);
    first[index] = start - origin;
    count[index] = end - start;
    let total = 0;
    for (let input = start; input < end; input++) {
      const weight = kernel
        ? kernel.weight(Math.abs((input + 0.5) / ratio - output - 0.5))
        : Math.min(input + 1, (output + 1) * ratio) - Math.max(input, output * ratio);
      weights[index * stride + input - start] = weight;
      total += weight;
    }
    for (let tap = 0; tap < end - start; tap++) weights[index * stride + tap] /= total;
  }
  return { first, count, weights, stride };
}

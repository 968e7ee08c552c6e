// The discrete cosine transform and quantization of ITU-T T.81, annexes A and K.

/** Tables K.1 and K.2, for luma and chroma, row after row. */
const BASE_STEPS = [
  [
    16, 11, 10, 16, 24, 40, 51, 61, 12, 12, 14, 19, 26, 58, 60, 55, 14, 13, 16, 24, 40, 57, 69, 56, 14, 17, 22, 29, 51,
    87, 80, 62, 18, 22, 37, 56, 68, 109, 103, 77, 24, 35, 55, 64, 81, 104, 113, 92, 49, 64, 78, 87, 103, 121, 120, 101,
    72, 92, 95, 98, 112, 100, 103, 99,
  ],
  [17, 18, 24, 47, 99, 99, 99, 99, 18, 21, 26, 66, 99, 99, 99, 99, 24, 26, 56, 99, 99, 99, 99, 99, 47, 66].concat(
    new Array(38).fill(99),
  ),
];

/** The places of an 8×8 block in the order they are stored: along the diagonals, back and forth. */
const ZIGZAG = Uint8Array.from({ length: 64 }, (_, place) => place).sort((a, b) => {
  const [first, second] = [(a >> 3) + (a & 7), (b >> 3) + (b & 7)];
  return first - second || (first % 2 ? a - b : b - a);
});

/** The steps that coefficients are rounded to, in stored order. */
export interface Quantizer {
  steps: number[];
  /** Their reciprocals, with the transform's gain taken out. */
  factors: Float64Array;
}

/** Scales table 0 (luma) or 1 (chroma) for a quality from 0 to 1, as libjpeg and so GDAL do. */
export function quantizerFor(table: number, quality: number): Quantizer {
  const percent = Math.min(100, Math.max(1, Math.round(quality * 100)));
  const scale = percent < 50 ? Math.floor(5000 / percent) : 200 - 2 * percent;
  const steps = Array.from(ZIGZAG, (place) =>
    Math.min(255, Math.max(1, Math.floor((BASE_STEPS[table][place] * scale + 50) / 100))),
  );
  const gain = (frequency: number): number => (frequency ? Math.SQRT2 * Math.cos((frequency * Math.PI) / 16) : 1);
  const factors = Float64Array.from(ZIGZAG, (place, at) => 1 / (8 * steps[at] * gain(place >> 3) * gain(place & 7)));
  return { steps, factors };
}

const SINE = Math.sin(Math.PI / 8);
const COSINE = Math.cos(Math.PI / 8);

/** The scaled 8-point transform of Arai, Agui and Nakajima on each row, written as a column so that two calls do both ways. */
function transformRows(from: Float32Array, start: number, stride: number, to: Float32Array): void {
  for (let row = 0, at = start; row < 8; row++, at += stride) {
    const sum0 = from[at] + from[at + 7];
    const sum1 = from[at + 1] + from[at + 6];
    const sum2 = from[at + 2] + from[at + 5];
    const sum3 = from[at + 3] + from[at + 4];
    const outer = sum0 - sum3;
    const turned = (sum1 - sum2 + outer) * Math.SQRT1_2;
    to[row] = sum0 + sum3 + sum1 + sum2;
    to[row + 32] = sum0 + sum3 - sum1 - sum2;
    to[row + 16] = outer + turned;
    to[row + 48] = outer - turned;

    const gap0 = from[at] - from[at + 7];
    const gap1 = from[at + 1] - from[at + 6];
    const gap2 = from[at + 2] - from[at + 5];
    const gap3 = from[at + 3] - from[at + 4];
    const middle = (gap1 + gap2) * Math.SQRT1_2;
    const low = (gap0 + gap1) * COSINE + (gap2 + gap3) * SINE;
    const high = (gap2 + gap3) * COSINE - (gap0 + gap1) * SINE;
    to[row + 8] = gap0 + middle + low;
    to[row + 56] = gap0 + middle - low;
    to[row + 40] = gap0 - middle + high;
    to[row + 24] = gap0 - middle - high;
  }
}

const halfway = new Float32Array(64);
const frequencies = new Float32Array(64);

/** Puts the rounded coefficients of the 8×8 samples at `start` into `result`, in stored order. */
export function quantizeBlock(
  samples: Float32Array,
  start: number,
  stride: number,
  { factors }: Quantizer,
  result: Int16Array,
): void {
  transformRows(samples, start, stride, halfway);
  transformRows(halfway, 0, 8, frequencies);
  // The bias makes truncation round to the nearest, which is much quicker than Math.round.
  for (let at = 0; at < 64; at++) result[at] = ((frequencies[ZIGZAG[at]] * factors[at] + 16384.5) | 0) - 16384;
}

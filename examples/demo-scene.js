import { Raster } from 'rasterwright/light';

const SIDE = 1536;
const CELL_METRES = 10;
/**
 * Heights from 0 to 1, and the colour of the ground at each.
 * @type {[height: number, color: number[]][]}
 */
const COLORS = [
  [0, [14, 52, 98]],
  [0.34, [52, 132, 178]],
  [0.36, [214, 200, 150]],
  [0.42, [104, 152, 78]],
  [0.58, [48, 102, 58]],
  [0.72, [128, 112, 92]],
  [0.86, [246, 246, 250]],
  [1, [255, 255, 255]],
];
const SEA_LEVEL = 0.35;

/**
 * @param {number} x
 * @param {number} y
 */
function latticeValue(x, y) {
  const mixed = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 8) / 2 ** 24;
}

/** @type {(a: number, b: number, share: number) => number} */
const mix = (a, b, share) => a + (b - a) * share;
/** @param {number} t */
const ease = (t) => t * t * (3 - 2 * t);

/**
 * @param {number} x
 * @param {number} y
 */
function noise(x, y) {
  const [column, row] = [Math.floor(x), Math.floor(y)];
  const across = ease(x - column);
  const upper = mix(latticeValue(column, row), latticeValue(column + 1, row), across);
  const lower = mix(latticeValue(column, row + 1), latticeValue(column + 1, row + 1), across);
  return mix(upper, lower, ease(y - row));
}

/**
 * @param {number} x
 * @param {number} y
 */
function heightAt(x, y) {
  let height = 0;
  for (let octave = 1; octave <= 7; octave++)
    height += noise(x * 2 ** (octave + 1) + 7, y * 2 ** (octave + 1) + 3) / 2 ** octave;
  return Math.min(1, Math.max(0, height + 0.26 - 1.7 * ((x - 0.5) ** 2 + (y - 0.5) ** 2)));
}

/** A made-up island as a shaded RGB picture, placed in UTM zone 33N. */
export function makeScene() {
  const heights = Float32Array.from({ length: SIDE * SIDE }, (_, at) => heightAt((at % SIDE) / SIDE, at / SIDE / SIDE));
  const bands = [0, 1, 2].map(() => new Uint8ClampedArray(SIDE * SIDE));
  heights.forEach((height, at) => {
    const step = Math.max(
      1,
      COLORS.findIndex(([level]) => level >= height),
    );
    const [[low, from], [high, to]] = [COLORS[step - 1], COLORS[step]];
    const light = height > SEA_LEVEL ? 1 + 55 * (height - (heights[at - SIDE - 1] ?? height)) : 1;
    for (const [channel, band] of bands.entries())
      band[at] = light * mix(from[channel], to[channel], (height - low) / (high - low));
  });
  const transform = [500_000, CELL_METRES, 0, 4_100_000, 0, -CELL_METRES];
  return Raster.from({ width: SIDE, height: SIDE, bands, transform, crs: 'EPSG:32633' });
}

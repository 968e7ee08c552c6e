// Inputs for the TIFF reader that the product's own writer had no part in.
import { randomUUID } from 'node:crypto';
import { gdal, translateWithGdal } from './gdal.js';
import { seededRandom } from './random.js';

/** Smooth waves with some noise, from 0 to 255. */
function waves(width, height, band) {
  const random = seededRandom(band + 1);
  return Float64Array.from({ length: width * height }, (_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    return 125 + 60 * Math.sin(x / 9 + band) + 60 * Math.cos(y / 7 - band) + 8 * random();
  });
}

/** A file by GDAL. `options` are creation options; `value` maps `waves`. */
export function gdalTiff({ width = 45, height = 37, bands = 1, type = 'Byte', options = '', value, args = [] }) {
  const path = `/vsimem/${randomUUID()}.tif`;
  const dataset = gdal.open(path, 'w', 'GTiff', width, height, bands, type);
  dataset.bands.forEach((band) => {
    const values = waves(width, height, band.id);
    band.pixels.write(0, 0, width, height, value ? values.map((wave, at) => value(wave, at, band.id)) : values);
  });
  dataset.close();
  const creation = options.split(' ').flatMap((option) => (option ? ['-co', option] : []));
  gdal.config.set('GDAL_TIFF_INTERNAL_MASK', 'YES');
  try {
    return translateWithGdal(gdal.vsimem.release(path), [...creation, ...args]);
  } finally {
    gdal.config.set('GDAL_TIFF_INTERNAL_MASK', null);
  }
}

const WRITERS = {
  1: [1, 'Uint8'],
  2: [1, 'Uint8'],
  3: [2, 'Uint16'],
  4: [4, 'Uint32'],
  5: [4, 'Uint32'],
  12: [8, 'Float64'],
};

function fieldOf(value) {
  if (typeof value === 'string') return { type: 2, values: [...Buffer.from(`${value}\0`)] };
  if (value instanceof Uint8Array) return { type: 1, values: [...value] };
  if (value.doubles) return { type: 12, values: value.doubles };
  if (value.rationals) return { type: 5, values: value.rationals.flatMap((ratio) => [Math.round(ratio * 1e4), 1e4]) };
  const values = [value].flat();
  return { type: values.every((number) => number < 2 ** 16) ? 3 : 4, values };
}

/**
 * A one-directory TIFF put together byte by byte, for what GDAL does not write. `tags` are by number: text, bytes, whole
 * numbers, `{ doubles }`, `{ rationals }`, or null to leave one out. The directory is at byte 8 and the strips come last.
 */
export function rawTiff({ width, height, strips, tags = {}, littleEndian = true, next = 0 }) {
  const layOut = (start) => {
    const offsets = strips.map((_, index) => start + strips.slice(0, index).reduce((sum, s) => sum + s.length, 0));
    const all = { 256: width, 257: height, 258: 8, 262: 1, 273: offsets, 279: strips.map((s) => s.length), ...tags };
    return Object.entries(all).flatMap(([id, value]) => (value === null ? [] : [{ id, ...fieldOf(value) }]));
  };
  const sizeOf = (fields) => fields.reduce((sum, { values }) => sum + 12 + 8 * values.length, 14);
  const head = new DataView(new ArrayBuffer(sizeOf(layOut(0))));
  const fields = layOut(head.byteLength);
  const put = (kind, at, value) => head[`set${kind}`](at, value, littleEndian);
  put('Uint16', 0, littleEndian ? 0x4949 : 0x4d4d);
  put('Uint16', 2, 42);
  put('Uint32', 4, 8);
  put('Uint16', 8, fields.length);
  put('Uint32', 10 + 12 * fields.length, next);
  let free = 14 + 12 * fields.length;
  fields.forEach(({ id, type, values }, index) => {
    const [entry, [size, kind]] = [10 + 12 * index, WRITERS[type]];
    put('Uint16', entry, id);
    put('Uint16', entry + 2, type);
    put('Uint32', entry + 4, type === 5 ? values.length / 2 : values.length);
    const isInline = size * values.length <= 4;
    if (!isInline) put('Uint32', entry + 8, free);
    for (const [at, value] of values.entries()) put(kind, (isInline ? entry + 8 : free) + at * size, value);
    if (!isInline) free += size * values.length;
  });
  return new Uint8Array(Buffer.concat([new Uint8Array(head.buffer), ...strips]));
}

/** Seeded bytes. */
export function noise(length, seed = 1) {
  const random = seededRandom(seed);
  return Uint8Array.from({ length }, () => random() * 256);
}

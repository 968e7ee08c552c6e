import type { PixelType } from '../../../src/raster/pixel-type.js';
import type { BlockFormat } from '../../../src/raster/tiff/block-format.js';
import { damaged } from '../../../src/raster/tiff/faults.js';
import { SampleFormat, type TagValues } from '../../../src/raster/tiff/tags.js';
import { unsupported } from './unsupported.js';

/** Throws where the samples of a pixel differ in type, which no raster here can hold. */
export function checkUniformSamples(tags: TagValues, { samples }: BlockFormat): void {
  for (const name of ['BitsPerSample', 'SampleFormat'] as const) {
    const values = new Set(Array.from(tags[name] ?? []).slice(0, samples));
    if (values.size > 1) throw unsupported(`bands that differ in ${name} (${[...values].slice(0, 4).join(', ')})`);
  }
}

/** The type that GDAL widens the samples to. Like GDAL, it takes integers of odd sizes as unsigned. */
export function pixelTypeFor({ bitsPerSample: bits, sampleFormat }: BlockFormat): PixelType {
  if (sampleFormat === SampleFormat.ComplexInt || sampleFormat === SampleFormat.ComplexFloat) {
    throw unsupported('complex samples');
  }
  if (sampleFormat === SampleFormat.Float) {
    if (![16, 24, 32, 64].includes(bits)) throw unsupported(`${bits}-bit floating-point samples`);
    return bits === 64 ? 'float64' : 'float32';
  }
  if (sampleFormat < SampleFormat.Uint || sampleFormat > SampleFormat.Void) {
    throw damaged(`its SampleFormat is ${sampleFormat}`);
  }
  const size = ([8, 16, 32, 64] as const).find((wide) => bits <= wide);
  if (!size) throw unsupported(`${bits}-bit samples`);
  return sampleFormat === SampleFormat.Int && size === bits ? `int${size}` : `uint${size}`;
}

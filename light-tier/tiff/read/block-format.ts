import type { PixelType } from '../../../src/raster/pixel-type.js';
import type { BlockShape, DecodeHints } from '../../codecs/codec.js';
import {
  compressionName,
  FillOrder,
  Photometric,
  PlanarConfiguration,
  Predictor,
  SampleFormat,
  type TagValues,
} from '../tags.js';
import { damaged, unsupported } from './faults.js';

/** How the samples in an image's blocks are stored, as plain data that can cross to a thread. */
export interface BlockFormat {
  compression: string;
  predictor: 1 | 2 | 3;
  littleEndian: boolean;
  /** The bits of each stored byte are in reverse. */
  lowBitFirst: boolean;
  bitsPerSample: number;
  sampleFormat: number;
  /** Samples in a pixel of the image. */
  samples: number;
  /** Each sample has blocks of its own. */
  planar: boolean;
  /** Luma samples for each chroma sample, across and down, where YCbCr is subsampled outside JPEG. */
  subsampling: readonly [number, number] | null;
  hints: DecodeHints;
}

/** As in libtiff, other codecs ignore the Predictor tag. */
const PREDICTED_CODECS = ['LZW', 'DEFLATE', 'ZSTD', 'LZMA'];

/** The Photometric tag, or what libtiff assumes where it is absent or lacks its palette. */
export function photometricOf(tags: TagValues): number {
  const stated = tags.Photometric?.[0] ?? Photometric.MinIsBlack;
  if (stated !== Photometric.Palette || tags.ColorMap) return stated;
  return tags.SamplesPerPixel?.[0] === 3 ? Photometric.Rgb : Photometric.MinIsBlack;
}

function subsamplingOf(tags: TagValues, compression: string): [number, number] | null {
  if (photometricOf(tags) !== Photometric.YCbCr) return null;
  const isPlanar = tags.PlanarConfiguration?.[0] === PlanarConfiguration.Planar;
  if (compression === 'JPEG' && !isPlanar) return null;
  const [across = 2, down = 2] = Array.from(tags.YCbCrSubsampling ?? []);
  if (![across, down].every((step) => [1, 2, 4].includes(step))) {
    throw damaged(`its YCbCr subsampling is ${across}×${down}`);
  }
  return across * down > 1 ? [across, down] : null;
}

/** Reads a directory's block format, supported or not. */
export function blockFormatOf(tags: TagValues, littleEndian: boolean): BlockFormat {
  const compression = compressionName(tags.Compression?.[0] ?? 1);
  const predictor = (PREDICTED_CODECS.includes(compression) && tags.Predictor?.[0]) || Predictor.None;
  if (predictor !== 1 && predictor !== 2 && predictor !== 3) throw unsupported(`predictor ${predictor}`);
  const samples = tags.SamplesPerPixel?.[0] ?? 1;
  const bitsPerSample = tags.BitsPerSample?.[0] ?? 1;
  if (samples === 0 || bitsPerSample === 0) throw damaged(`a pixel has ${samples} samples of ${bitsPerSample} bits`);
  const planarity = tags.PlanarConfiguration?.[0] ?? PlanarConfiguration.Chunky;
  if (planarity > PlanarConfiguration.Planar) throw damaged(`its PlanarConfiguration is ${planarity}`);
  return {
    compression,
    predictor,
    littleEndian,
    lowBitFirst: tags.FillOrder?.[0] === FillOrder.LowFirst && compression !== 'JPEG',
    bitsPerSample,
    sampleFormat: tags.SampleFormat?.[0] ?? SampleFormat.Uint,
    samples,
    planar: planarity === PlanarConfiguration.Planar && samples > 1,
    subsampling: subsamplingOf(tags, compression),
    hints: {
      photometric: photometricOf(tags),
      jpegTables: tags.JpegTables,
      lercParameters: tags.LercParameters && Array.from(tags.LercParameters),
      faxOptions: (compression === 'CCITTFAX4' ? tags.T6Options : tags.T4Options)?.[0],
    },
  };
}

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

/** The layout of a block's bytes once it is decompressed. Subsampled YCbCr counts as rows of plain bytes. */
export function storedShape(format: BlockFormat, width: number, height: number): BlockShape {
  const { subsampling, bitsPerSample, planar, samples } = format;
  if (!subsampling || planar) return { width, height, samples: planar ? 1 : samples, bitsPerSample };
  const [across, down] = subsampling;
  const unitsAcross = Math.ceil(width / across);
  return { width: unitsAcross * (across * down + 2), height: Math.ceil(height / down), samples: 1, bitsPerSample };
}

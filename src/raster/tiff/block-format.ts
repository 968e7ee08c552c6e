import { damaged } from './faults.js';
import {
  compressionName,
  FillOrder,
  Photometric,
  PlanarConfiguration,
  Predictor,
  SampleFormat,
  type TagValues,
} from './tags.js';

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
  /** What a codec needs beyond the shape. */
  hints: { photometric: number; jpegTables?: Uint8Array; lercParameters?: readonly number[]; faxOptions?: number };
}

type StoredShape = Pick<BlockFormat, 'samples' | 'bitsPerSample'> & { width: number; height: number };

/** As in libtiff, other codecs ignore the Predictor tag. */
const PREDICTED_CODECS = ['LZW', 'DEFLATE', 'ZSTD', 'LZMA'];

/** The Photometric tag, or what libtiff assumes where it is absent or lacks its palette. */
function photometricOf(tags: TagValues): number {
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
  if (predictor !== 1 && predictor !== 2 && predictor !== 3) throw damaged(`its Predictor is ${predictor}`);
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

/** The layout of a block's bytes once it is decompressed. Subsampled YCbCr counts as rows of plain bytes. */
export function storedShape(format: BlockFormat, width: number, height: number): StoredShape {
  const { subsampling, bitsPerSample, planar, samples } = format;
  if (!subsampling || planar) return { width, height, samples: planar ? 1 : samples, bitsPerSample };
  const [across, down] = subsampling;
  const unitsAcross = Math.ceil(width / across);
  return { width: unitsAcross * (across * down + 2), height: Math.ceil(height / down), samples: 1, bitsPerSample };
}

/** The size of a block once it is decompressed. */
export function storedBytes(format: BlockFormat, width: number, height: number): number {
  const shape = storedShape(format, width, height);
  return Math.ceil((shape.width * shape.samples * shape.bitsPerSample) / 8) * shape.height;
}

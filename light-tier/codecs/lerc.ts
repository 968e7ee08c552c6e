// geotiff's wrapper of the lerc package drops the validity mask, which holds NaNs and alpha, so we call it directly.
import lerc from 'lerc';
import { Inflate } from 'pako';
import { RasterwrightError } from '../../src/errors.js';
import { bytesOf } from '../../src/raster/pixel-type.js';
import { viewOf } from '../../src/raster/tiff/fields.js';
import { type BlockShape, blockByteLength, type Decoder } from './codec.js';
import { corruptBlock } from './damage.js';
import { checkPictureSize } from './picture-size.js';
import { decompress } from './zstd-library.js';

/** The second value of the LercParameters tag. */
const Wrapping = { None: 0, Deflate: 1, Zstd: 2 } as const;
const NEWEST_VERSION = 5;
/** By LERC's number for a type. */
const BITS_OF_TYPE = [8, 8, 16, 16, 32, 32, 32, 64];

type Values = ReturnType<typeof lerc.decode>['pixels'][number];

function inflateUpTo(bytes: Uint8Array, capacity: number): Uint8Array {
  const result = new Uint8Array(capacity);
  let size = 0;
  const inflater = new Inflate();
  inflater.onData = (chunk) => {
    result.set(chunk as Uint8Array, size);
    size += chunk.byteLength;
  };
  if (!inflater.push(bytes, true)) throw corruptBlock('LERC');
  return result.subarray(0, size);
}

function unwrap(bytes: Uint8Array, shape: BlockShape, wrapping: number): Uint8Array {
  if (wrapping === Wrapping.None) return bytes;
  // LERC adds at most a header and a mask to the plain values.
  const capacity = 2 * blockByteLength(shape) + 256 * shape.samples + 1024;
  if (wrapping === Wrapping.Deflate) return inflateUpTo(bytes, capacity);
  const blobs = wrapping === Wrapping.Zstd ? decompress(bytes, capacity) : 0;
  if (typeof blobs === 'number') throw corruptBlock('LERC');
  return blobs;
}

/** Checks the header of the blob that `bytes` start with, since the package allocates whatever it says. */
function readHeader(bytes: Uint8Array, shape: BlockShape): { size: number; samples: number; pixelCount: number } {
  if (String.fromCharCode(...bytes.subarray(0, 6)) !== 'Lerc2 ') throw corruptBlock('LERC');
  const view = viewOf(bytes);
  const version = view.getInt32(6, true);
  if (version > NEWEST_VERSION && version < 10) {
    throw new RasterwrightError('UNSUPPORTED', `The light tier cannot read LERC 2.${version}. Use the native tier.`);
  }
  let at = version >= 3 ? 10 : 6;
  const next = (): number => {
    at += 4;
    return view.getUint32(at, true);
  };
  const [height, width, samples] = [next(), next(), version >= 4 ? next() : 1];
  const [, microBlockSide, size, type] = [next(), next(), next(), next()];
  checkPictureSize('LERC', { width, height }, shape);
  const isSound = microBlockSide >= 1 && microBlockSide <= 64 && size > at && size <= bytes.length && samples >= 1;
  if (!isSound || BITS_OF_TYPE[type] !== shape.bitsPerSample) throw corruptBlock('LERC');
  return { size, samples, pixelCount: width * height };
}

/** One array a sample. A block is one blob, or one for each sample where their NaNs differ. */
function decodePlanes(blobs: Uint8Array, shape: BlockShape): Values[] {
  const planes: Values[] = [];
  let mask: Uint8Array | null | undefined;
  for (let rest = blobs; planes.length < shape.samples && rest.length > 0; ) {
    const { size, samples, pixelCount } = readHeader(rest, shape);
    if (planes.length + samples > shape.samples) throw corruptBlock('LERC');
    const decoded = lerc.decode(new Uint8Array(rest.subarray(0, size)).buffer);
    mask = decoded.mask;
    for (let sample = 0; sample < samples; sample++) {
      const plane = decoded.pixels[0].subarray(sample * pixelCount, (sample + 1) * pixelCount);
      if (mask && (plane instanceof Float32Array || plane instanceof Float64Array)) {
        for (let at = 0; at < pixelCount; at++) if (!mask[at]) plane[at] = Number.NaN;
      }
      planes.push(plane);
    }
    rest = rest.subarray(size);
  }
  // libtiff stores an alpha of only 0 and 255 as the mask.
  if (planes.length === shape.samples - 1 && planes[0] instanceof Uint8Array) {
    planes.push(mask ? mask.map((valid) => valid * 255) : new Uint8Array(planes[0].length).fill(255));
  }
  if (planes.length !== shape.samples) throw corruptBlock('LERC');
  return planes;
}

function interleave(planes: Values[], pixelCount: number): Values {
  if (planes.length === 1) return planes[0].subarray(0, pixelCount);
  const values = new (planes[0].constructor as new (length: number) => Values)(pixelCount * planes.length);
  planes.forEach((plane, sample) => {
    for (let at = 0; at < pixelCount; at++) values[at * planes.length + sample] = plane[at];
  });
  return values;
}

export async function loadDecoder(): Promise<Decoder> {
  return (bytes, shape, { lercParameters }) => {
    try {
      const planes = decodePlanes(unwrap(bytes, shape, lercParameters?.[1] ?? Wrapping.None), shape);
      return bytesOf(interleave(planes, shape.width * shape.height));
    } catch (error) {
      throw error instanceof RasterwrightError ? error : corruptBlock('LERC');
    }
  };
}

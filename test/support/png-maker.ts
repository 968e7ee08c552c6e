// PNGs of the kinds that GDAL reads but cannot write: interlaced, with any filter, and with chunks of our choosing.
import { deflateSync } from 'node:zlib';
import CRC32 from 'crc-32';

const SAMPLES = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const PASSES = ['0088', '4088', '0448', '2044', '0224', '1022', '0112'].map((pass) => [...pass].map(Number));

export function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
  const bytes = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
  bytes.writeUInt32BE(body.length - 4);
  bytes.writeInt32BE(CRC32.buf(body), bytes.length - 4);
  return bytes;
}

/** Any bytes are valid filtered rows, so the pixels are noise and GDAL says what they mean. */
export function noisyRows({ width, height, depth, colorType, interlaced }) {
  const bytes = [];
  let seed = width * 31 + height;
  for (const [x, firstY, stepX, stepY] of interlaced ? PASSES : [[0, 0, 1, 1]]) {
    const length = Math.ceil((Math.ceil((width - x) / stepX) * SAMPLES[colorType] * depth) / 8);
    for (let y = firstY; y < height && x < width; y += stepY) {
      bytes.push(((y - firstY) / stepY + x) % 5);
      for (let at = 0; at < length; at++) {
        seed = (seed * 48271) % 2147483647;
        bytes.push(seed & 255);
      }
    }
  }
  return Buffer.from(bytes);
}

export function makePng(shape, { before = [], data = deflateSync(noisyRows(shape)) } = {}) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, shape.depth, shape.colorType, 0, 0, shape.interlaced ? 1 : 0]);
  header.writeUInt32BE(shape.width);
  header.writeUInt32BE(shape.height, 4);
  const colors = Array.from({ length: 3 * 2 ** Math.min(shape.depth, 8) }, (_, index) => index * 7);
  return new Uint8Array(
    Buffer.concat([
      Buffer.from('89504e470d0a1a0a', 'hex'),
      chunk('IHDR', header),
      ...(shape.colorType === 3 ? [chunk('PLTE', colors)] : []),
      ...before,
      chunk('IDAT', data.subarray(0, 5)),
      chunk('IDAT', data.subarray(5)),
      chunk('IEND', []),
    ]),
  );
}

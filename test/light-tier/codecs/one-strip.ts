// Carries single blocks to and from GDAL, with none of the product's TIFF code in between.
import { randomUUID } from 'node:crypto';
import { gdal, withDataset } from '../../support/gdal.js';

const COMPRESSION_CODES = { NONE: 1, LZW: 5, DEFLATE: 8, PACKBITS: 32773, ZSTD: 50000 };

/** The smallest TIFF that holds `block` as its only strip. */
export function wrapStrip(block, shape, codec, { predictor = 1, isFloat = false } = {}) {
  const dataStart = 256;
  const tags = Object.entries({
    256: shape.width,
    257: shape.height,
    258: shape.bitsPerSample,
    259: COMPRESSION_CODES[codec],
    262: 1,
    273: dataStart,
    277: shape.samples,
    278: shape.height,
    279: block.length,
    ...(predictor > 1 && { 317: predictor }),
    339: isFloat ? 3 : 1,
  });
  const file = Buffer.alloc(dataStart + block.length);
  file.write('II*\0\x08\0\0\0', 'latin1');
  file.writeUInt16LE(tags.length, 8);
  tags.forEach(([tag, value], index) => {
    const entry = 10 + 12 * index;
    file.writeUInt16LE(Number(tag), entry);
    file.writeUInt16LE(4, entry + 2);
    file.writeUInt32LE(1, entry + 4);
    file.writeUInt32LE(value, entry + 8);
  });
  file.set(block, dataStart);
  return file;
}

export function bandsByGdal(file) {
  return withDataset(file, ({ bands, rasterSize }) =>
    bands.map((band) => band.pixels.read(0, 0, rasterSize.x, rasterSize.y)),
  );
}

/** The one strip that GDAL makes of a file with these creation options. */
export function stripByGdal(file, options) {
  const path = `/vsimem/${randomUUID()}.tif`;
  withDataset(file, (source) => {
    const layout = { BLOCKYSIZE: source.rasterSize.y, INTERLEAVE: 'PIXEL' };
    gdal.drivers
      .get('GTiff')
      .createCopy(path, source, { ...layout, ...options })
      .close();
  });
  const written = Buffer.from(gdal.vsimem.release(path));
  const isBig = written[0] === 0x4d;
  const read = (at, size) => (isBig ? written.readUIntBE(at, size) : written.readUIntLE(at, size));
  const valueOfTag = (tag) => {
    let entry = read(4, 4) + 2;
    while (read(entry, 2) !== tag) entry += 12;
    return read(entry + 8, read(entry + 2, 2) === 3 ? 2 : 4);
  };
  return new Uint8Array(written.subarray(valueOfTag(273), valueOfTag(273) + valueOfTag(279)));
}

import zlib from 'node:zlib';
import portable from 'crc-32';

const MAGIC = [0x63, 0x72, 0x63, 0];
const CHUNK_BYTES = 512;

// zlib has crc32 from Node 20.15.
const crc32: (bytes: Uint8Array) => number = zlib.crc32 ?? portable.buf;

/** The name of the checksum file that Hadoop keeps beside a file. */
export function checksumName(name: string): string {
  return `.${name}.crc`;
}

/** A checksum file of Hadoop's ChecksumFileSystem: `crc\0`, the chunk size, and each chunk's CRC-32, big-endian. */
export function hadoopChecksum(bytes: Uint8Array): Uint8Array {
  const chunks = Math.ceil(bytes.length / CHUNK_BYTES);
  const file = new Uint8Array(8 + 4 * chunks);
  const view = new DataView(file.buffer);
  file.set(MAGIC);
  view.setUint32(4, CHUNK_BYTES);
  for (let chunk = 0; chunk < chunks; chunk++) {
    view.setUint32(8 + 4 * chunk, crc32(bytes.subarray(chunk * CHUNK_BYTES, (chunk + 1) * CHUNK_BYTES)));
  }
  return file;
}

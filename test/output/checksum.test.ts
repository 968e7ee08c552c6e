import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { hadoopChecksum } from '../../src/output/checksum.js';

test("the standard check value stands behind Hadoop's header", () => {
  expect(Buffer.from(hadoopChecksum(Buffer.from('123456789'))).toString('hex')).toBe('6372630000000200cbf43926');
});

test.each([0, 511, 512, 513, 1300])("%i bytes get the CRC of each 512, as in gzip's trailer", (length) => {
  const bytes = Uint8Array.from({ length }, (_, index) => (index * index) % 251);
  const file = Buffer.from(hadoopChecksum(bytes));
  expect(file.length).toBe(8 + 4 * Math.ceil(length / 512));
  for (let start = 0; start < length; start += 512) {
    const trailer = gzipSync(bytes.subarray(start, start + 512)).subarray(-8);
    expect(file.readUInt32BE(8 + start / 128)).toBe(trailer.readUInt32LE(0));
  }
});

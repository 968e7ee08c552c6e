import { expect, test } from 'vitest';
import { loadDecoder, loadEncoder } from '../../../light-tier/codecs/registry.js';
import { byteShape, makeBytes, sameBytes } from './inputs.js';
import { bandsByGdal, wrapStrip } from './one-strip.js';

const decode = await loadDecoder('LZW');

/** LZW as written before TIFF 6.0: low bits first, and wider codes one later. It has no end mark. */
function encodeOldStyle(raw) {
  const bits = [];
  let table = new Map();
  const put = (code) => {
    const width = Math.max(9, 32 - Math.clz32(257 + table.size));
    for (let bit = 0; bit < width; bit++) bits.push((code >> bit) & 1);
  };
  put(256);
  let prefix = raw[0];
  for (const byte of raw.subarray(1)) {
    const key = prefix * 256 + byte;
    if (table.has(key)) {
      prefix = table.get(key);
      continue;
    }
    put(prefix);
    table.set(key, 258 + table.size);
    if (table.size === 3800) {
      put(256);
      table = new Map();
    }
    prefix = byte;
  }
  put(prefix);
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  for (const [index, bit] of bits.entries()) bytes[index >> 3] |= bit << (index & 7);
  return bytes;
}

test('old-style LZW without an end mark is read as GDAL reads it', () => {
  const shape = byteShape(400, 100);
  const raw = makeBytes('faint', 40_000);
  const block = encodeOldStyle(raw);
  expect(sameBytes(bandsByGdal(wrapStrip(block, shape, 'LZW'))[0], raw)).toBe(true);
  expect(sameBytes(decode(block, shape, {}), raw)).toBe(true);
});

test('a block may end just where codes widen or the table is cleared', async () => {
  const encode = await loadEncoder('LZW');
  const noise = makeBytes('noise', 4000);
  for (const [first, last] of [
    [250, 260],
    [765, 780],
    [1800, 1830],
    [3900, 4000],
  ]) {
    for (let length = first; length <= last; length++) {
      const raw = noise.subarray(0, length);
      const block = encode(raw, byteShape(length), {});
      expect(sameBytes(bandsByGdal(wrapStrip(block, byteShape(length), 'LZW'))[0], raw)).toBe(true);
      expect(() => decode(block, byteShape(length + 1), {})).toThrow(/ends before/);
    }
  }
});

test('a code that is not yet defined is corrupt', () => {
  // Clear, 65, 300.
  expect(() => decode(Uint8Array.of(0x80, 0x10, 0x65, 0x80, 0), byteShape(4), {})).toThrow(/corrupt/);
});

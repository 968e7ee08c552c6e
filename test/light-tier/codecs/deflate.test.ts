import { constants, deflateSync, inflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { loadDecoder, loadEncoder } from '../../../light-tier/codecs/registry.js';
import { deflateAtLevel } from '../../../light-tier/platform/portable/zlib.js';
import { seededIntegers } from '../../support/random.js';
import { byteShape, KINDS, makeBytes, sameBytes } from './inputs.js';

const encode = await loadEncoder('DEFLATE');
const decode = await loadDecoder('DEFLATE');

test.each(KINDS)('zlib reads %s bytes of every short length, and long ones', (kind) => {
  for (const length of [...Array(300).keys(), 32_768, 65_536, 1_000_001]) {
    const raw = makeBytes(kind, length, length);
    expect(sameBytes(inflateSync(encode(raw, byteShape(length), {})), raw)).toBe(true);
  }
});

test.each(KINDS)('every kind of block that zlib makes of %s bytes is read', (kind) => {
  const raw = makeBytes(kind, 200_000);
  const { Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE, Z_SYNC_FLUSH } = constants;
  const strategies = [Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE].map((strategy) => ({ strategy }));
  for (const options of [
    { level: 0 },
    { level: 1 },
    { memLevel: 1 },
    { windowBits: 9 },
    { finishFlush: Z_SYNC_FLUSH },
    ...strategies,
  ]) {
    expect(sameBytes(decode(deflateSync(raw, options), byteShape(raw.length), {}), raw)).toBe(true);
  }
});

test.each(KINDS)('the default is within 5% of zlib on %s bytes', (kind) => {
  const raw = makeBytes(kind, 256_000);
  expect(encode(raw, byteShape(1000, 256), {}).length).toBeLessThan(deflateSync(raw).length * 1.05 + 50);
});

test('a named level is used, in Node and elsewhere', () => {
  const raw = makeBytes('runs', 50_000);
  for (const compress of [
    (level) => encode(raw, byteShape(raw.length), { level }),
    (level) => deflateAtLevel(raw, level),
  ]) {
    expect(compress(9).length).toBeLessThan(compress(1).length);
    expect(sameBytes(inflateSync(compress(9)), raw)).toBe(true);
    expect(compress(1).buffer.byteLength).toBe(compress(1).length);
  }
});

test('a flipped bit never gives wrong pixels', () => {
  const random = seededIntegers(3);
  const shape = byteShape(5000);
  const raw = makeBytes('echoes', 5000);
  const block = deflateSync(raw);
  let wrong = 0;
  for (let round = 0; round < 3000; round++) {
    const damaged = Uint8Array.from(block);
    damaged[random(block.length)] ^= 1 << random(8);
    try {
      if (!sameBytes(decode(damaged, shape, {}), raw)) wrong++;
    } catch (error) {
      expect(error.code).toBe('INVALID_RASTER');
    }
  }
  expect(wrong).toBe(0);
});

test('a small block that expands without end is refused', () => {
  const bomb = deflateSync(new Uint8Array(40_000_000), { level: 1 });
  expect(() => decode(bomb, byteShape(16, 16), {})).toThrow(/corrupt/);
});

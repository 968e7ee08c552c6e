// Seeded bytes of the kinds that take different paths through a compressor.
import { seededIntegers } from '../../support/random.js';

const FILLERS = {
  noise: (random) => () => random(256),
  constant: () => () => 7,
  faint: (random) => () => random(4) + random(4) - 3,
  // Each value half as common as the one before, which makes Huffman codes too long for the format.
  skewed: (random) => () => Math.clz32(random(2 ** 32)),
  runs(random) {
    let value = 0;
    return () => {
      if (random(40) === 0) value = random(6);
      return value;
    };
  },
  echoes(random, bytes) {
    let distance = 1;
    return (index) => {
      if (random(30) === 0) distance = 1 + random(2 ** random(17));
      return index < distance || random(20) === 0 ? random(256) : bytes[index - distance];
    };
  },
  mixed(random, bytes) {
    const parts = ['noise', 'constant', 'skewed', 'echoes', 'runs'].map((kind) => FILLERS[kind](random, bytes));
    return (index) => parts[Math.floor(index / 30_011) % parts.length](index);
  },
};

export const KINDS = Object.keys(FILLERS);

export function makeBytes(kind, length, seed = 1) {
  const bytes = new Uint8Array(length);
  const next = FILLERS[kind](seededIntegers(seed), bytes);
  for (let index = 0; index < length; index++) bytes[index] = next(index);
  return bytes;
}

export function byteShape(width, height = 1) {
  return { width, height, samples: 1, bitsPerSample: 8 };
}

/** Much quicker than `toEqual` on long arrays, and bit for bit. */
export function sameBytes(a, b) {
  const view = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
  return view(a).equals(view(b));
}

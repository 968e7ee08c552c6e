// Moves samples between planes and pixel order. `planeStep` is the distance from one plane to the next.

const MAX_VECTOR_PLANES: usize = 8;

/** For each output vector and each input vector, the bytes that the one takes from the other. */
const INTERLEAVE_MASKS = memory.data(8 * 8 * 16, 16);
const SEPARATE_MASKS = memory.data(8 * 8 * 16, 16);
let maskedPlanes: usize = 0;
let maskedSize: usize = 0;

function prepareMasks(planes: usize, size: usize): void {
  if (planes === maskedPlanes && size === maskedSize) return;
  maskedPlanes = planes;
  maskedSize = size;
  memory.fill(INTERLEAVE_MASKS, 0x80, planes * planes * 16);
  memory.fill(SEPARATE_MASKS, 0x80, planes * planes * 16);
  for (let byte: usize = 0; byte < planes * 16; byte++) {
    const plane = (byte / size) % planes;
    const byteInPlane = (byte / size / planes) * size + (byte % size);
    store<u8>(INTERLEAVE_MASKS + ((byte >> 4) * planes + plane) * 16 + (byte & 15), byteInPlane);
    store<u8>(SEPARATE_MASKS + (plane * planes + (byte >> 4)) * 16 + byteInPlane, byte & 15);
  }
}

/** Shuffles groups of `planes` vectors. A step leads to a group's next vector, an advance to the next group. */
function permute(
  masks: usize,
  planes: usize,
  groups: usize,
  from: usize,
  fromStep: usize,
  fromAdvance: usize,
  to: usize,
  toStep: usize,
  toAdvance: usize,
): void {
  for (let output: usize = 0; output < planes; output++) {
    // Up to four inputs at a time, with their masks in registers. Further ones add to the output.
    for (let input: usize = 0; input < planes; input += 4) {
      const row = masks + (output * planes + input) * 16;
      const inputs = planes - input;
      const first = v128.load(row);
      const second = v128.load(row, 16);
      const third = v128.load(row, 32);
      const fourth = v128.load(row, 48);
      let at = from + input * fromStep;
      for (let target = to + output * toStep, left = groups; left > 0; left--, at += fromAdvance, target += toAdvance) {
        let vector = v128.swizzle(v128.load(at), first);
        if (inputs > 1) vector = v128.or(vector, v128.swizzle(v128.load(at + fromStep), second));
        if (inputs > 2) vector = v128.or(vector, v128.swizzle(v128.load(at + 2 * fromStep), third));
        if (inputs > 3) vector = v128.or(vector, v128.swizzle(v128.load(at + 3 * fromStep), fourth));
        v128.store(target, input > 0 ? v128.or(vector, v128.load(target)) : vector);
      }
    }
  }
}

function copyEvery<T>(from: usize, fromStep: usize, to: usize, toStep: usize, count: usize): void {
  for (; count > 0; count--, from += fromStep, to += toStep) store<T>(to, load<T>(from));
}

function copySamples(size: usize, from: usize, fromStep: usize, to: usize, toStep: usize, count: usize): void {
  if (size === 1) copyEvery<u8>(from, fromStep, to, toStep, count);
  else if (size === 2) copyEvery<u16>(from, fromStep, to, toStep, count);
  else if (size === 4) copyEvery<u32>(from, fromStep, to, toStep, count);
  else copyEvery<u64>(from, fromStep, to, toStep, count);
}

/** Merges two or more planes of `count` samples of `size` bytes. */
export function interleave(from: usize, planeStep: usize, to: usize, planes: usize, size: usize, count: usize): void {
  let done: usize = 0;
  if (planes <= MAX_VECTOR_PLANES) {
    prepareMasks(planes, size);
    done = (count * size) & ~15;
    permute(INTERLEAVE_MASKS, planes, done >> 4, from, planeStep, 16, to, 16, planes * 16);
  }
  for (let plane: usize = 0; plane < planes; plane++) {
    const target = to + done * planes + plane * size;
    copySamples(size, from + plane * planeStep + done, size, target, planes * size, count - done / size);
  }
}

/** The inverse of `interleave`. */
export function separate(from: usize, to: usize, planeStep: usize, planes: usize, size: usize, count: usize): void {
  let done: usize = 0;
  if (planes <= MAX_VECTOR_PLANES) {
    prepareMasks(planes, size);
    done = (count * size) & ~15;
    permute(SEPARATE_MASKS, planes, done >> 4, from, 16, planes * 16, to, planeStep, 16);
  }
  for (let plane: usize = 0; plane < planes; plane++) {
    const source = from + done * planes + plane * size;
    copySamples(size, source, planes * size, to + plane * planeStep + done, size, count - done / size);
  }
}

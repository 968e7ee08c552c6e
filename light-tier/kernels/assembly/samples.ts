export { interleave, separate } from './interleave';
export { accumulate, accumulateFloats, difference, differenceFloats, swapBytes } from './predictor';

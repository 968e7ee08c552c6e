import { RasterwrightError } from '../../src/errors.js';

const ADVICE = 'The file is damaged; get a new copy.';

/** The error for a block that ends before all its `size` bytes are there. */
export function truncatedBlock(codec: string, size: number): RasterwrightError {
  return new RasterwrightError('INVALID_RASTER', `A block of ${codec} data ends before its ${size} bytes. ${ADVICE}`);
}

/** The error for a block that breaks its codec's rules. */
export function corruptBlock(codec: string): RasterwrightError {
  return new RasterwrightError('INVALID_RASTER', `A block of ${codec} data is corrupt. ${ADVICE}`);
}

import { expect } from 'vitest';

/** The error that `work` throws or rejects with, which must be a `RasterwrightError`. */
export async function faultOf(work) {
  const error = await (async () => work())().then(
    () => expect.unreachable('Nothing was thrown.'),
    (thrown) => thrown,
  );
  expect(error.name, error.stack).toBe('RasterwrightError');
  return error;
}

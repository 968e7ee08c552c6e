import { readFileSync } from 'node:fs';
import { fromArrayBuffer, writeArrayBuffer } from 'geotiff';
import type { Prepare } from '../task.js';

/** The geotiff package: `readRasters`, and its writer, which does not compress. */
export const prepare: Prepare = async (task) => {
  const { buffer } = new Uint8Array(readFileSync(task.input));
  const open = async () => (await fromArrayBuffer(buffer)).getImage();
  if (task.op === 'decode') return async () => (await open()).readRasters();
  const image = await open();
  const values = await image.readRasters({ interleave: true });
  const bands = Array.from({ length: image.getSamplesPerPixel() }, (_, band) => band);
  const tags = {
    width: image.getWidth(),
    height: image.getHeight(),
    BitsPerSample: bands.map((band) => image.getBitsPerSample(band)),
    SampleFormat: bands.map((band) => image.getSampleFormat(band)),
  };
  return () => new Uint8Array(writeArrayBuffer(values, { ...tags }));
};

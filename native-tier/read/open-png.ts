import { asSource } from '../../src/bytes.js';
import { listChunks, readingAhead } from '../../src/raster/png-chunks.js';
import { crsOfDataset, describe, layoutOf } from './describe.js';
import { Mount } from './mount.js';
import type { Opened, Opening } from './opened.js';

/** Opens a PNG once its chunks are proved whole. */
export async function openPng({ workspace, file, aux, context }: Opening): Promise<Opened> {
  await listChunks(readingAhead(asSource(file.content)), context.signal);
  const mount = await Mount.of(workspace, file.content, 'png', context.signal);
  const dataset = await mount.open('PNG', aux?.elements);
  const info = await describe(dataset, await crsOfDataset(dataset), !aux, context.limits);
  return { ...layoutOf(dataset, 'PNG'), info, dataset, path: mount.path };
}

// The child's side of copy-apart.ts.
import { messageOf } from '../../src/errors.js';
import { loadGdal } from '../load-gdal.js';
import { createCopy } from './copy.js';
import type { CopyNews, CopyOrder } from './copy-apart.js';

function tell(news: CopyNews): Promise<unknown> {
  return new Promise((resolve) => process.send?.(news, resolve));
}

async function carryOut({ files, source, target, job }: CopyOrder): Promise<void> {
  const gdal = loadGdal();
  gdal.verbose();
  for (const [path, bytes] of files) gdal.vsimem.set(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), path);
  const dataset = await gdal.drivers.get('VRT').openAsync(source, 'r');
  try {
    await createCopy(dataset, target, job, (progress) => tell({ progress }));
  } finally {
    dataset.close();
  }
}

// Ctrl-C reaches the whole process group, and is the parent's to act on. An exit would wait for GDAL's thread.
process.on('SIGINT', () => {});
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.once('message', async (order: CopyOrder) => {
  await carryOut(order).catch((error) => tell({ failure: messageOf(error) }));
  process.exit(0);
});

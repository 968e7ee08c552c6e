import { join, resolve } from 'node:path';
import type { Dataset } from 'gdal-async';
import { asSource, type ByteSink, type ByteSource } from '../../src/bytes.js';
import type { EncodeOptions } from '../../src/raster/encode-options.js';
import { DEFAULT_COG_TILE_SIZE } from '../../src/raster/encode-plan.js';
import { decodedBytes } from '../../src/raster/info.js';
import type { TierContext } from '../../src/tier.js';
import type { Feed } from '../vrt.js';
import type { Workspace } from '../workspace.js';
import { type CopyJob, createCopy } from './copy.js';
import { copyApart } from './copy-apart.js';
import { pourFile, removeBeside, withLocalFile } from './disk.js';

/** What each format's writer is given. */
export interface Writing {
  workspace: Workspace;
  feed: Feed;
  options: EncodeOptions;
  sink: ByteSink;
  context: TierContext;
  /** Whether the file must stay out of memory however large it is. */
  streams: boolean;
}

/** From this size on, a streamed raster is worth the start of a process. */
const LARGE_BYTES = 64 * 1024 ** 2;

const [LEAST_CACHE, MOST_CACHE] = [32 * 1024 ** 2, 1024 ** 3];

/** Room for a row of tiles. With less, GDAL would decode a source's strips again for each tile. */
function cacheBytes({ feed: { info }, options }: Writing): number {
  const tileRow = (decodedBytes(info) / info.height) * (options.tileSize ?? DEFAULT_COG_TILE_SIZE);
  return Math.min(MOST_CACHE, LEAST_CACHE + tileRow);
}

function isLarge({ streams, feed }: Writing): boolean {
  return streams && decodedBytes(feed.info) > LARGE_BYTES;
}

/** Copies a dataset into memory. */
export async function copyToBytes(
  workspace: Workspace,
  source: Dataset,
  job: CopyJob,
  progress?: (fraction: number) => void,
): Promise<Uint8Array> {
  const path = `${workspace.stem()}.out`;
  await createCopy(source, path, job, progress);
  return workspace.take(path);
}

/** Copies a VRT to a path on disk. */
export function copyToDisk(writing: Writing, source: Dataset, target: string, job: CopyJob): Promise<void> {
  const { workspace, context } = writing;
  if (!isLarge(writing)) return createCopy(source, target, job, progressOf(writing));
  return copyApart({ files: workspace.mounted, source: source.description, target, job }, cacheBytes(writing), context);
}

function progressOf({ streams, context }: Writing): ((fraction: number) => void) | undefined {
  return streams && context.progress ? (fraction) => context.progress?.(fraction) : undefined;
}

/** Copies a VRT into the sink, in a format that is one file. `check` sees the file that GDAL wrote. */
export async function copyToSink(
  writing: Writing,
  source: Dataset,
  job: CopyJob,
  check?: (file: ByteSource) => Promise<void>,
): Promise<void> {
  const { workspace, sink, context } = writing;
  if (!isLarge(writing)) {
    const bytes = await copyToBytes(workspace, source, job, progressOf(writing));
    await check?.(asSource(bytes));
    return sink.write(0, bytes);
  }
  const target = resolve(sink.localPath ?? join(await workspace.folder(), 'raster'));
  await copyToDisk(writing, source, target, job).finally(() => removeBeside(target));
  if (check) await withLocalFile(target, check);
  if (!sink.localPath) await pourFile(target, sink, context.signal);
}

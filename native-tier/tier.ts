import { errorAt, RasterwrightError, throwIfAborted } from '../src/errors.js';
import { type Selection, selectInfo } from '../src/raster/selection.js';
import type { RasterFile, Tier, TierContext } from '../src/tier.js';
import { sameCrs } from './crs.js';
import { rasterize } from './rasterize.js';
import { openFile } from './read/open-file.js';
import type { Opened } from './read/opened.js';
import { checkFitsMemory, feedOfFile, readRaster } from './read/select.js';
import { feedOfPixels } from './vrt.js';
import { warp } from './warp.js';
import { type Workspace, withWorkspace } from './workspace.js';
import { writeBytes, writeFile } from './write/write-file.js';

type Use<T> = (opened: Opened, workspace: Workspace) => Promise<T>;

function withFile<T>(file: RasterFile, selection: Selection | null, context: TierContext, use: Use<T>): Promise<T> {
  return withWorkspace(async (workspace) => {
    try {
      throwIfAborted(context.signal);
      return await use(await openFile(workspace, file, selection, context), workspace);
    } catch (error) {
      throw errorAt(file.name, error, 'INVALID_RASTER');
    }
  });
}

/** The tier on GDAL. gdal-async loads on first use. */
export const nativeTier: Tier = {
  name: 'native',

  inspect: (file, context) =>
    withFile(
      file,
      null,
      context,
      async ({ info, driver, extension, compression, predictor, block, overviewCount, cog }) => {
        return { info, driver, extension, compression, predictor, block, overviewCount, cog };
      },
    ),

  decode: (file, selection, context) =>
    withFile(file, selection, context, (opened) => readRaster(opened, selection, context)),

  encode: (raster, options, context) =>
    withWorkspace(async (workspace) => {
      throwIfAborted(context.signal);
      return writeBytes({ workspace, feed: feedOfPixels(workspace, raster.info, raster), options, context });
    }).catch((error) => {
      throw error instanceof RasterwrightError ? error : errorAt('The raster', error, 'INVALID_ARGUMENT');
    }),

  transcode: (file, selection, options, context) =>
    withFile(file, selection, context, async (opened, workspace) => {
      // The result is held in memory, and may be as large as the pixels.
      checkFitsMemory(selectInfo(opened.info, selection), context);
      return writeBytes({ workspace, feed: await feedOfFile(workspace, opened, selection, context), options, context });
    }),

  convert: (file, selection, options, sink, context) =>
    withFile(file, selection, context, async (opened, workspace) => {
      const feed = await feedOfFile(workspace, opened, selection, context);
      const { sidecars } = await writeFile({ workspace, feed, options, sink, context, streams: true });
      context.progress?.(1);
      return sidecars;
    }),

  rasterize,
  warp,
  sameCrs,
};

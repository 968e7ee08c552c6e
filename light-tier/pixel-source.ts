import type { Pixels, RasterInfo } from '../src/raster/info.js';
import type { Selection } from '../src/raster/selection.js';
import type { FileInfo } from '../src/tier.js';

/** Pixels that can be had a window at a time: what every reader gives and every writer takes. */
export interface PixelSource {
  readonly info: RasterInfo;
  /** The height of the source's blocks. Windows that start and end on its multiples decode nothing twice. */
  readonly blockHeight: number;
  /** The result may share memory with the source, so the caller neither changes nor transfers it. */
  read(selection: Selection): Promise<Pixels>;
}

/** An opened file, whose structure was found complete. Its `info` is the file's own, without sidecars. */
export interface RasterReader extends PixelSource {
  readonly layout: Omit<FileInfo, 'info'>;
}

import type { Dataset } from 'gdal-async';
import type { FileInfo, RasterFile, TierContext } from '../../src/tier.js';
import type { Workspace } from '../workspace.js';
import type { Aux } from './aux-xml.js';

/** A raster file that GDAL has open. */
export interface Opened extends FileInfo {
  dataset: Dataset;
  /** A name by which GDAL finds the same pixels with any driver allowed; null where another driver might claim it. */
  path: string | null;
  /** The mask, where it is in a file of its own. */
  maskFile?: { dataset: Dataset; path: string };
  /** Said when the pixels are read. */
  warning?: string;
}

/** What each format's opener is given. */
export interface Opening {
  workspace: Workspace;
  file: RasterFile;
  aux: Aux | undefined;
  context: TierContext;
}

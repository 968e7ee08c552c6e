import { resolve } from 'node:path';
import type { Dataset } from 'gdal-async';
import { type ByteSource, readAll } from '../../src/bytes.js';
import { RasterwrightError } from '../../src/errors.js';
import { checkLimit, type Limits } from '../../src/limits.js';
import { encodeText, escapeMarkup } from '../../src/text.js';
import type { Workspace } from '../workspace.js';

/** GDAL opens whatever this item names, with any driver, as soon as it is asked about overviews or masks. */
const OVERVIEW_FILE = 'OVERVIEW_FILE';
const NOWHERE = '/vsimem/rasterwright-no-overviews';
const NO_OVERVIEW_FILE = `<Metadata domain="OVERVIEWS"><MDI key="${OVERVIEW_FILE}">${NOWHERE}</MDI></Metadata>`;

/** A /vsisparse/ file that stands for another: https://gdal.org/user/virtual_file_systems.html#vsisparse-sparse-files */
function pointerTo(path: string, size: number): Uint8Array {
  return encodeText(
    `<VSISparseFile><Length>${size}</Length><SubfileRegion><Filename relative="0">${escapeMarkup(path)}</Filename>` +
      `<RegionLength>${size}</RegionLength></SubfileRegion></VSISparseFile>`,
  );
}

/**
 * A file under a name of our own, so that GDAL finds beside it only what we put there. A local file is not read into
 * memory: it and its sidecars are then pointers.
 */
export class Mount {
  private constructor(
    private readonly workspace: Workspace,
    private readonly stem: string,
    private readonly extension: string,
    private readonly isPointer: boolean,
  ) {}

  static async of(
    workspace: Workspace,
    content: Uint8Array | ByteSource,
    extension: string,
    limits: Limits,
  ): Promise<Mount> {
    const stem = workspace.stem();
    const path = `${stem}.${extension}`;
    if (content instanceof Uint8Array) workspace.lend(path, content);
    else if (content.localPath) workspace.copy(path, pointerTo(resolve(content.localPath), content.size));
    else {
      checkLimit(limits, 'maxDecodedBytes', content.size, 'The size in bytes of a file that GDAL needs in memory');
      workspace.lend(path, await readAll(content));
    }
    return new Mount(workspace, stem, extension, 'localPath' in content && Boolean(content.localPath));
  }

  /** The name to give GDAL. */
  get path(): string {
    return `${this.isPointer ? '/vsisparse/' : ''}${this.stem}.${this.extension}`;
  }

  /** Adds a file whose suffix replaces the extension. */
  addPart(suffix: string, bytes: Uint8Array): void {
    if (suffix === this.extension || bytes.length === 0) return;
    const { workspace, stem, isPointer } = this;
    workspace.copy(
      `${stem}.${suffix}`,
      isPointer ? pointerTo(workspace.copy(workspace.stem(), bytes), bytes.length) : bytes,
    );
  }

  private async openWithAux(driver: string, elements: string): Promise<Dataset> {
    const aux = `<PAMDataset>${elements}${NO_OVERVIEW_FILE}</PAMDataset>`;
    this.addPart(`${this.extension}.aux.xml`, encodeText(aux));
    const dataset = await this.workspace.open(driver, this.path);
    const items = Object.entries(dataset.getMetadata('OVERVIEWS'));
    if (items.every(([key, value]) => key === OVERVIEW_FILE && value === NOWHERE)) return dataset;
    throw new RasterwrightError('UNSUPPORTED', 'its OVERVIEWS metadata names another file. Remove that metadata.');
  }

  /** Opens the file with the elements of its .aux.xml, and with any reference to an overview file overridden. */
  async open(driver: string, auxElements?: string): Promise<Dataset> {
    if (auxElements !== undefined) return this.openWithAux(driver, auxElements);
    const dataset = await this.workspace.open(driver, this.path);
    if (Object.keys(dataset.getMetadata('OVERVIEWS')).length === 0) return dataset;
    this.workspace.close(dataset);
    return this.openWithAux(driver, '');
  }
}

import type { Dataset } from 'gdal-async';
import type { Metadata } from '../../src/raster/info.js';
import { isDocumentDomain } from '../info-xml.js';
import { loadGdal } from '../load-gdal.js';

/** One CreateCopy, as plain data that can cross to another process. */
export interface CopyJob {
  driver: string;
  /** GDAL's creation options. */
  options: Record<string, string | number>;
  /** Metadata in other domains than the default, which CreateCopy does not carry: the dataset's, then each band's. */
  domains?: Metadata[];
  /** Whether a mask goes into the file, and not beside it. */
  internalMask?: boolean;
}

const INTERNAL_MASK = 'GDAL_TIFF_INTERNAL_MASK';
let maskWriters = 0;
let usersSetting: string | null = null;

/** The setting has no creation option and holds for the whole process, so it is changed only while it is needed. */
async function withInternalMask<T>(work: () => Promise<T>): Promise<T> {
  const { config } = loadGdal();
  if (maskWriters++ === 0) {
    usersSetting = config.get(INTERNAL_MASK);
    config.set(INTERNAL_MASK, 'YES');
  }
  try {
    return await work();
  } finally {
    if (--maskWriters === 0) config.set(INTERNAL_MASK, usersSetting);
  }
}

function setDomains(dataset: Dataset, domains: Metadata[] = []): void {
  domains.forEach((metadata, number) => {
    for (const [domain, items] of Object.entries(metadata)) {
      const owner = number === 0 ? dataset : dataset.bands.get(number);
      owner.setMetadata(isDocumentDomain(domain) && 'doc' in items ? [items.doc] : items, domain);
    }
  });
}

/** Copies a dataset into a new file, and closes that. */
export async function createCopy(
  source: Dataset,
  target: string,
  job: CopyJob,
  progress?: (fraction: number) => void,
): Promise<void> {
  const driver = loadGdal().drivers.get(job.driver);
  const copiesDomains = job.driver === 'COG' && job.domains !== undefined;
  if (copiesDomains) setDomains(source, job.domains);
  const options = copiesDomains ? { ...job.options, COPY_SRC_MDD: 'YES' } : job.options;
  const copy = (): Promise<Dataset> =>
    driver.createCopyAsync(target, source, options, false, progress && { progress_cb: progress });
  const written = await (job.internalMask ? withInternalMask(copy) : copy());
  try {
    if (written.bands && written.bands.count() < source.bands.count()) {
      throw new Error(`it keeps ${written.bands.count()} of the ${source.bands.count()} bands`);
    }
    if (job.driver === 'GTiff') setDomains(written, job.domains);
    // Closing would flush on the main thread.
    await written.flushAsync();
  } finally {
    written.close();
  }
}

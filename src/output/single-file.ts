import type { ByteSink } from '../bytes.js';
import { RasterwrightError } from '../errors.js';
import type { Sidecars } from '../tier.js';
import { splitName } from './file-names.js';
import { FileSink } from './file-sink.js';
import { CONTROL, type Journal, stagingPath } from './journal.js';
import { NameSet } from './name-set.js';
import { sidecarEntries, sidecarName } from './sidecar-names.js';
import { abortStaging, commitStaging, openStaging, type Staging } from './staging.js';
import { explaining } from './stores/faults.js';
import { child, resolveLocation, splitLocation } from './stores/location.js';
import type { Store } from './stores/store.js';
import { storeFor } from './stores/store-for.js';
import { markCrowded } from './upload-claims.js';

async function checkFree(store: Store, path: string, overwrite: boolean): Promise<true> {
  const kind = (await store.stat(path))?.kind;
  if (kind === 'file' && !overwrite) {
    throw new RasterwrightError(
      'PATH_EXISTS',
      `${path} already exists. Choose another name, or allow overwriting (--overwrite).`,
    );
  }
  if (kind === undefined || kind === 'file') return true;
  const what = kind === 'directory' ? 'a directory' : 'not a regular file';
  throw new RasterwrightError('PATH_EXISTS', `${path} is ${what}. Give the name of a file.`);
}

/** Stages the sidecars, and picks the earlier files that go. */
async function planSidecars(
  store: Store,
  { target, write }: Staging,
  name: string,
  sidecars: Sidecars | null,
  overwrite: boolean,
): Promise<Omit<Journal, 'write'>> {
  const entries = (await store.list(target, splitName(name).stem)) ?? [];
  const names = new NameSet(entries.filter((entry) => entry.kind !== 'directory').map((entry) => entry.name));
  const stale = new Set(sidecars ? names.companionsOf(name) : []);
  const moves: Journal['moves'] = [];
  for (const [role, bytes] of sidecarEntries(sidecars ?? {})) {
    const sidecar = sidecarName(name, role);
    const [present] = names.matches(sidecar);
    const earlier = present && (await store.read(child(target, present)));
    if (earlier && Buffer.compare(earlier.bytes, bytes) === 0) {
      stale.delete(present);
      continue;
    }
    if (present && !stale.has(present)) {
      throw new RasterwrightError(
        'NAME_COLLISION',
        `${child(target, name)} needs its own ${sidecar}, but another file there uses that one. Choose another name.`,
      );
    }
    await store.write(stagingPath(target, write, role), bytes);
    moves.push([role, sidecar]);
  }
  if (!overwrite && stale.size > 0) {
    throw new RasterwrightError(
      'PATH_EXISTS',
      `${child(target, [...stale][0])} already exists and would be read as part of ${name}. Choose another name, or allow overwriting (--overwrite), which removes it.`,
    );
  }
  const replaced = (await store.stat(child(target, name))) || names.matches(name).includes(name);
  return { moves, removals: replaced ? [name, ...stale] : [...stale] };
}

/**
 * Writes one file and its sidecars, all or none. The earlier file stays until the new one is complete and flushed, so
 * `fill` may read it. `fill` gives null for a file that is no raster, and then no other file is touched.
 */
export async function writeSingleFile(
  location: string,
  options: { overwrite?: boolean; signal?: AbortSignal },
  fill: (sink: ByteSink) => Promise<Sidecars | null>,
): Promise<{ bytes: number }> {
  const { overwrite = false, signal } = options;
  const path = resolveLocation(location);
  const { directory, name } = splitLocation(path);
  if (name === '' || name === CONTROL || /[/\\]$/.test(location)) {
    throw new RasterwrightError('INVALID_ARGUMENT', `${location} names a directory. Give the name of a file.`);
  }
  return explaining('write to', path, async () => {
    const store = await storeFor(path);
    if (!(await store.list(child(directory, CONTROL)))) await checkFree(store, path, overwrite);
    const staging = (await openStaging(store, directory, { signal }, async (_, others) => {
      if (store.uploads) await markCrowded(store, directory, others);
      return checkFree(store, path, overwrite);
    })) as Staging;
    // GDAL picks some behaviour by the extension.
    const staged = `file.${splitName(name).extension.slice(0, 16) || 'tmp'}`;
    let sidecars: Sidecars | null = null;
    try {
      const bytes = await store.writeThrough(stagingPath(directory, staging.write, staged), async (localPath) => {
        const sink = await FileSink.create(localPath, path);
        try {
          sidecars = await fill(sink);
        } finally {
          await sink.close();
        }
      });
      await commitStaging(store, staging, signal, async () => {
        await checkFree(store, path, overwrite);
        const { moves, removals } = await planSidecars(store, staging, name, sidecars, overwrite);
        return { moves: [...moves, [staged, name]], removals };
      });
      return { bytes };
    } catch (error) {
      await abortStaging(store, staging);
      throw error;
    }
  });
}

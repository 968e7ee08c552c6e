import { foldName, splitName } from './file-names.js';
import { derivedNames, isSidecarName, type SidecarRole, sidecarCandidates } from './sidecar-names.js';

// Any other file may be a raster in a format that only GDAL knows, or a shapefile, and so may need a sidecar.
const DOCUMENT = /\.(txt|md|json|ya?ml|xml|html?|csv|pdf|log|md5|sha\d*|bak|zip|dbf|shx|cpg|qml)$/i;
const NEEDS_PRJ = /\.(asc|arcgrid|grd|shp)$/i;

/** The names in one directory, matched in any case and Unicode form, and which of them belong together. */
export class NameSet {
  private readonly spellings = new Map<string, string[]>();
  private readonly byStem = new Map<string, Set<string>>();
  private anySidecar = false;

  constructor(names: Iterable<string> = []) {
    for (const name of names) this.add(name);
  }

  add(name: string): void {
    const key = foldName(name);
    this.spellings.set(key, [...(this.spellings.get(key) ?? []), name]);
    if (isSidecarName(name)) this.anySidecar = true;
    else if (!DOCUMENT.test(name)) {
      const { stem } = splitName(key);
      this.byStem.set(stem, (this.byStem.get(stem) ?? new Set<string>()).add(name));
    }
  }

  delete(name: string): void {
    const others = this.matches(name).filter((spelling) => spelling !== name);
    this.spellings.set(foldName(name), others);
    this.byStem.get(splitName(foldName(name)).stem)?.delete(name);
  }

  /** Each name here that some file system would take for `name`. */
  matches(name: string): readonly string[] {
    return this.spellings.get(foldName(name)) ?? [];
  }

  /** The sidecars that a reader gives this raster. */
  sidecarsOf(raster: string): Map<SidecarRole, string> {
    const found = this.nearestSidecars(raster);
    if (found.has('prj') && !NEEDS_PRJ.test(raster)) {
      // A .prj that several could use belongs to those that cannot do without it.
      const hasWorld = found.has('world');
      const needier = (peer: string) => NEEDS_PRJ.test(peer) || (!hasWorld && this.nearestSidecars(peer).has('world'));
      if (this.peersOf(raster).some(needier)) found.delete('prj');
    }
    return found;
  }

  /** The other rasters with this one's stem. */
  peersOf(raster: string): string[] {
    const peers = [...(this.byStem.get(splitName(foldName(raster)).stem) ?? [])];
    return peers.filter((peer) => peer !== raster);
  }

  /** The sidecars and derived files at this raster's names that no other raster here uses. */
  companionsOf(raster: string): string[] {
    if (!this.anySidecar) return [];
    const names = [...sidecarCandidates(raster).flatMap(([, candidates]) => candidates), ...derivedNames(raster)];
    const present = new Set(names.flatMap((name) => this.matches(name)));
    if (present.size === 0) return [];
    for (const peer of this.peersOf(raster)) {
      for (const name of [...this.sidecarsOf(peer).values(), ...derivedNames(peer)]) present.delete(name);
    }
    return [...present];
  }

  private nearestSidecars(raster: string): Map<SidecarRole, string> {
    const found = new Map<SidecarRole, string>();
    if (!this.anySidecar) return found;
    const { stem } = splitName(raster);
    for (const [role, candidates] of sidecarCandidates(raster)) {
      const present = candidates.flatMap((candidate) => this.matches(candidate)).filter((name) => name !== raster);
      if (present.length > 0) found.set(role, present.find((name) => name.startsWith(stem)) ?? present[0]);
    }
    return found;
  }
}

import { RasterwrightError } from '../errors.js';
import type { Sidecars } from '../tier.js';
import { isSingleSegment, splitName } from './file-names.js';

/** A key of `Sidecars`, or `others.<suffix>`. */
export type SidecarRole = string;

const OTHERS = 'others.';
const WHOLE_NAME_TAIL = /\.(aux\.xml|msk|ovr)$/i;
const WORLD = /\.(wld|tfw|tiff?w|pgw|pngw|jgw|jpe?gw|j2w|jp2w|gfw|gifw|bpw|bmpw|blw|bqw|acw|ascw|igw|wpw)$/i;
const HEADER_SUFFIXES = ['hdr', 'stx', 'sta', 'clr', 'sgrd', 'mgrd', 'rdc', 'ref'];
const FOREIGN = /\.(aux|rrd|rpb|imd|vat\.dbf|vat\.cpg|(tiff?|png|asc|img|jpg)\.xml)$|_rpc\.txt$/i;

/** Whether the name is that of a sidecar rather than a raster. */
export function isSidecarName(name: string): boolean {
  const extension = splitName(name).extension.toLowerCase();
  if (extension === 'prj' || HEADER_SUFFIXES.includes(extension)) return true;
  return WHOLE_NAME_TAIL.test(name) || WORLD.test(name) || FOREIGN.test(name);
}

/** The names at which a raster's sidecars are looked for, by role. The first of each is the one written. */
export function sidecarCandidates(raster: string): [SidecarRole, string[]][] {
  const { stem, extension } = splitName(raster);
  const lower = extension.toLowerCase();
  const worlds = [`${lower.at(0)}${lower.at(-1)}w`, `${lower}w`, 'wld'].map((suffix) => `${stem}.${suffix}`);
  const headers = /^(tiff?|png|asc)$/.test(lower) ? [] : HEADER_SUFFIXES;
  return [
    ['world', worlds.filter((name) => WORLD.test(name))],
    ['prj', [`${stem}.prj`]],
    ['aux', [`${raster}.aux.xml`]],
    ['mask', [`${raster}.msk`]],
    ...headers.map((suffix): [string, string[]] => [OTHERS + suffix, [`${stem}.${suffix}`, `${raster}.${suffix}`]]),
  ];
}

/** Files that GDAL derives from a raster's pixels. They are never read here, but go when the raster goes. */
export function derivedNames(raster: string): string[] {
  return ['ovr', 'ovr.aux.xml', 'msk.ovr', 'msk.aux.xml'].map((tail) => `${raster}.${tail}`);
}

/** The name under which a raster's sidecar is written. */
export function sidecarName(raster: string, role: SidecarRole): string {
  if (role.startsWith(OTHERS)) return `${splitName(raster).stem}.${role.slice(OTHERS.length)}`;
  return Object.fromEntries(sidecarCandidates(raster))[role][0];
}

/** Sidecars as a flat list. */
export function sidecarEntries(sidecars: Sidecars | undefined): [SidecarRole, Uint8Array][] {
  if (!sidecars) return [];
  const { world, prj, aux, mask, others = {} } = sidecars;
  const entries = Object.entries({ world, prj, aux, mask });
  for (const [suffix, bytes] of Object.entries(others)) {
    if (!isSingleSegment(suffix)) {
      throw new RasterwrightError('UNSAFE_PATH', `The sidecar suffix ${JSON.stringify(suffix)} is not a plain suffix.`);
    }
    entries.push([OTHERS + suffix, bytes]);
  }
  return entries.filter((entry): entry is [SidecarRole, Uint8Array] => entry[1] !== undefined);
}

/** The reverse of `sidecarEntries`. */
export function sidecarsFrom(entries: readonly [SidecarRole, Uint8Array][]): Sidecars {
  const sidecars: Sidecars = Object.fromEntries(entries.filter(([role]) => !role.startsWith(OTHERS)));
  for (const [role, bytes] of entries) {
    if (role.startsWith(OTHERS)) sidecars.others = { ...sidecars.others, [role.slice(OTHERS.length)]: bytes };
  }
  return sidecars;
}

import { RasterwrightError } from '../errors.js';

/** A coordinate reference system. At least one of `epsg`, `wkt` and `geoKeys` is set. */
export interface Crs {
  /** The EPSG code, where the whole CRS has one. */
  readonly epsg: number | null;
  /** The definition as text. It may be null where `epsg` says it all. */
  readonly wkt: string | null;
  /** The GeoTIFF keys that the CRS was read from, by key number, so that a GeoTIFF gets them back unchanged. */
  readonly geoKeys?: Readonly<Record<number, string | readonly number[]>>;
}

/** An EPSG code (`32633`, `'EPSG:32633'`), WKT, or another raster's `crs`. */
export type CrsInput = Crs | string | number;

const EPSG_NAME = /^(?:epsg:|urn:ogc:def:crs:epsg:[\d.]*:)?\s*(\d+)$/i;
const WKT_START = /^[a-z_]+\s*[[(]/i;
const OUTERMOST_AUTHORITY = /,\s*(?:AUTHORITY|ID)\s*[[(]\s*"EPSG"\s*,\s*"?(\d+)"?\s*[\])]\s*[\])]$/i;

/** Reads a CRS as a user gives it. Null, undefined and SRID 0 mean none. */
export function parseCrs(input: CrsInput | null | undefined): Crs | null {
  if (input === null || input === undefined) return null;
  if (typeof input === 'object' && (input.epsg || input.wkt || input.geoKeys)) {
    return { ...input, epsg: input.epsg ?? null, wkt: input.wkt ?? null };
  }
  const text = String(input).trim();
  const code = EPSG_NAME.exec(text);
  if (code) return Number(code[1]) === 0 ? null : { epsg: Number(code[1]), wkt: null };
  if (WKT_START.test(text)) {
    const authority = OUTERMOST_AUTHORITY.exec(text);
    return { epsg: authority ? Number(authority[1]) : null, wkt: text };
  }
  throw new RasterwrightError(
    'INVALID_ARGUMENT',
    `"${text.slice(0, 60)}" is not a CRS. Give an EPSG code such as "EPSG:4326", or WKT.`,
  );
}

/** A CRS in a few words. */
export function crsName(crs: Crs | null): string {
  if (!crs) return 'none';
  return crs.epsg ? `EPSG:${crs.epsg}` : `user-defined (${/"([^"]*)"/.exec(crs.wkt ?? '')?.[1] ?? 'unnamed'})`;
}

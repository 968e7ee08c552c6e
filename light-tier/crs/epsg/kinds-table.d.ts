// Made by scripts/generate/epsg.js. A few kilobytes: all that a GeoTIFF with a plain EPSG code needs.

export type CodeKind =
  { kind: 'projected'; unit: number } | { kind: 'geographic'; semiMajor: number; inverseFlattening: number };

/** `runs` lists a kind's codes as pairs of the gap before a run and its length. */
declare const table: readonly (CodeKind & { runs: readonly number[] })[];
export default table;

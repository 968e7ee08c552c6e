// Made by scripts/generate/epsg.js.

/** A Helmert transformation between two datums. `accuracy` is in metres, and `helmert` is ordered as TOWGS84. */
export type ShiftRow = [
  from: number,
  to: number,
  accuracy: number,
  box: [west: number, south: number, east: number, north: number],
  helmert: number[],
];

declare const table: {
  shifts: ShiftRow[];
  /** For a datum on another prime meridian, the same datum on Greenwich's. */
  greenwichTwins: Record<number, number | undefined>;
};
export default table;

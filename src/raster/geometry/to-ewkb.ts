import { geojsonToWkb } from 'hyparquet-writer/src/wkb.js';
import type { Geometry, Shape } from './shape.js';
import { HAS_SRID } from './wkb.js';

function withNanForEmptyPoints(shape: Shape): Shape {
  if (shape.type === 'GeometryCollection') return { ...shape, geometries: shape.geometries.map(withNanForEmptyPoints) };
  return shape.type === 'Point' && shape.coordinates.length === 0 ? { ...shape, coordinates: [NaN, NaN] } : shape;
}

/** A geometry as PostGIS's EWKB, which is plain WKB where the SRID is 0. */
export function toEwkb(geometry: Geometry): Uint8Array {
  const wkb = geojsonToWkb(withNanForEmptyPoints(geometry) as Parameters<typeof geojsonToWkb>[0]);
  if (geometry.srid === 0) return wkb.slice();
  const ewkb = new Uint8Array(wkb.length + 4);
  const view = new DataView(ewkb.buffer);
  view.setUint8(0, 1);
  view.setUint32(1, wkb[1] | HAS_SRID, true);
  view.setInt32(5, geometry.srid, true);
  ewkb.set(wkb.subarray(5), 9);
  return ewkb;
}

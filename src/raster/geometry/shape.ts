/** x and y. */
export type Position = readonly number[];

/** A GeoJSON geometry. */
export type Shape =
  | { type: 'Point'; coordinates: Position }
  | { type: 'MultiPoint' | 'LineString'; coordinates: readonly Position[] }
  | { type: 'MultiLineString' | 'Polygon'; coordinates: readonly (readonly Position[])[] }
  | { type: 'MultiPolygon'; coordinates: readonly (readonly (readonly Position[])[])[] }
  | { type: 'GeometryCollection'; geometries: readonly Shape[] };

/** A checked GeoJSON geometry with its EPSG code, which is 0 where it has none. */
export type Geometry = Shape & { srid: number };

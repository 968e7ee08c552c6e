import type { Position, Shape } from './shape.js';

/** Calls `visit` with each line, ring and list of points of a shape, in order. */
export function forEachPath(shape: Shape, visit: (path: readonly Position[]) => void): void {
  switch (shape.type) {
    case 'Point':
      if (shape.coordinates.length > 0) visit([shape.coordinates]);
      break;
    case 'MultiPoint':
    case 'LineString':
      visit(shape.coordinates);
      break;
    case 'MultiLineString':
    case 'Polygon':
      for (const path of shape.coordinates) visit(path);
      break;
    case 'MultiPolygon':
      for (const rings of shape.coordinates) for (const path of rings) visit(path);
      break;
    default:
      for (const member of shape.geometries) forEachPath(member, visit);
  }
}

/** `[minX, minY, maxX, maxY]`; null for an empty shape. */
export function boxOf(shape: Shape): [number, number, number, number] | null {
  const box: [number, number, number, number] = [Infinity, Infinity, -Infinity, -Infinity];
  forEachPath(shape, (path) => {
    for (let index = 0; index < path.length; index++) {
      const x = path[index][0];
      const y = path[index][1];
      if (x < box[0]) box[0] = x;
      if (y < box[1]) box[1] = y;
      if (x > box[2]) box[2] = x;
      if (y > box[3]) box[3] = y;
    }
  });
  return box[0] === Infinity ? null : box;
}

/** Every position of a shape, as x, y pairs. */
export function pointsOf(shape: Shape): Float64Array {
  const values: number[] = [];
  forEachPath(shape, (path) => {
    for (const position of path) values.push(position[0], position[1]);
  });
  return Float64Array.from(values);
}

/** A copy of a shape at other positions, given in the order of `pointsOf`. */
export function withPoints(shape: Shape, points: Float64Array): Shape {
  let next = 0;
  const moved = (nested: readonly unknown[]): unknown[] =>
    typeof nested[0] === 'number' ? [points[next++], points[next++]] : (nested as unknown[][]).map(moved);
  const copy = (part: Shape): Shape =>
    part.type === 'GeometryCollection'
      ? { type: part.type, geometries: part.geometries.map(copy) }
      : ({ type: part.type, coordinates: moved(part.coordinates) } as Shape);
  return copy(shape);
}

import type { Position, Shape } from './shape.js';

type Path = readonly Position[];

/** Whether a position is within one side of `[minX, minY, maxX, maxY]`. */
function isWithin(position: Position, bound: number, side: number): boolean {
  return side < 2 ? position[side] >= bound : position[side - 2] <= bound;
}

function crossing(inside: Position, outside: Position, bound: number, side: number): Position {
  const [axis, other] = [side % 2, 1 - (side % 2)];
  // Halved, so that the distance between the largest floats does not overflow.
  const slope = (outside[other] / 2 - inside[other] / 2) / (outside[axis] / 2 - inside[axis] / 2);
  const along = inside[other] + (bound - inside[axis]) * slope;
  const between = Math.min(
    Math.max(along, Math.min(inside[other], outside[other])),
    Math.max(inside[other], outside[other]),
  );
  return axis === 0 ? [bound, between] : [between, bound];
}

function clipToSide(path: Path, bound: number, side: number): Position[] {
  return path.flatMap((position, index) => {
    const previous = path[index - 1] ?? position;
    const [was, is] = [isWithin(previous, bound, side), isWithin(position, bound, side)];
    if (was === is) return is ? [position] : [];
    return is ? [crossing(position, previous, bound, side), position] : [crossing(previous, position, bound, side)];
  });
}

/**
 * A shape that is the same inside a box, and has no position outside it. What went outside
 * now runs along the box's sides, so the box must be well clear of what matters.
 */
export function clipToBox(shape: Shape, box: readonly number[]): Shape {
  const closed = (path: Path): Path => (path.length > 0 ? [...path, path[0]] : path);
  const line = (path: Path): Path => box.reduce(clipToSide, path);
  const ring = (path: Path): Path => box.reduce((rest, bound, side) => closed(clipToSide(rest, bound, side)), path);
  const filled = <T extends readonly unknown[]>(parts: T[]): T[] => parts.filter((part) => part.length > 0);
  const polygon = (rings: readonly Path[]): Path[] => filled(rings.map(ring));
  const points = (path: Path): Path => path.filter((point) => box.every((bound, side) => isWithin(point, bound, side)));
  switch (shape.type) {
    case 'Point':
      return { type: 'MultiPoint', coordinates: points([shape.coordinates]) };
    case 'MultiPoint':
      return { type: shape.type, coordinates: points(shape.coordinates) };
    case 'LineString':
      return { type: shape.type, coordinates: line(shape.coordinates) };
    case 'MultiLineString':
      return { type: shape.type, coordinates: filled(shape.coordinates.map(line)) };
    case 'Polygon':
      return { type: shape.type, coordinates: polygon(shape.coordinates) };
    case 'MultiPolygon':
      return { type: shape.type, coordinates: filled(shape.coordinates.map(polygon)) };
    default:
      return { type: shape.type, geometries: shape.geometries.map((member) => clipToBox(member, box)) };
  }
}

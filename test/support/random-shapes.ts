/**
 * A small grid and a geometry of any type, partly outside it. Rings cross themselves and each other.
 * `place` may move each position, in pixels, for instance onto a grid line.
 */
export function randomCase(random, place = (position) => position) {
  const whole = (least, most) => least + Math.floor(random() * (most - least + 1));
  const pick = (...choices) => choices[whole(0, choices.length - 1)];
  const several = (least, most, make) => Array.from({ length: whole(least, most) }, make);
  const [width, height] = [whole(1, 40), whole(1, 40)];
  const scaleX = pick(1, 2, 0.25, 0.1, 30);
  const transform = [
    pick(0, -180, 500000, 12.3),
    scaleX,
    0,
    pick(0, 90, 4100000, -7.7),
    0,
    -scaleX * pick(1, 1, 1.5, 0.5),
  ];
  const reach = pick(0.3, 1, 1.4, 1.4, 4);
  const pixel = (size) => place(size / 2 + (random() - 0.5) * size * reach);
  const position = () => [transform[0] + pixel(width) * transform[1], transform[3] + pixel(height) * transform[5]];
  const line = () => several(2, 6, position);
  const ring = () => {
    const corners = several(3, pick(4, 8, 8, 60), position);
    return [...corners, corners[0]];
  };
  const polygon = () => several(1, pick(1, 3), ring);
  const makers = {
    Point: position,
    MultiPoint: line,
    LineString: line,
    MultiLineString: () => several(1, 3, line),
    Polygon: polygon,
    MultiPolygon: () => several(1, 3, polygon),
  };
  const shape = () => {
    const type = pick(...Object.keys(makers), 'Polygon', 'Polygon', 'LineString', 'GeometryCollection');
    return makers[type] ? { type, coordinates: makers[type]() } : { type, geometries: several(1, 3, shape) };
  };
  return { width, height, transform, shape: shape() };
}

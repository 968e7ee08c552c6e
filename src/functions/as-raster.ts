import { RasterwrightError } from '../errors.js';
import type { Crs } from '../raster/crs.js';
import { clipToBox } from '../raster/geometry/clip.js';
import { boxOf, pointsOf, withPoints } from '../raster/geometry/positions.js';
import type { Geometry, Shape } from '../raster/geometry/shape.js';
import { canHold } from '../raster/pixel-type.js';
import { Raster } from '../raster/raster.js';
import { pixelToWorld, type Transform } from '../raster/transform.js';
import type { Burn } from '../tier.js';
import { checkRasterSize, invalidArgument, parsePixelType } from './arguments.js';
import type { FunctionEnv } from './declaration.js';

type Grid = Pick<Burn, 'width' | 'height' | 'transform'>;

/** GDAL doubles distances in 32 bits, so it goes wrong where a vertex is more pixels from the grid than this. */
const FURTHEST_PIXEL = 2 ** 28;

function gridOf({ transform, width, height }: Raster): Grid {
  if (!transform) throw invalidArgument('the reference raster has no transform. Give one that is georeferenced.');
  const [, scaleX, skewX, , skewY, scaleY] = transform;
  if (scaleX > 0 && scaleY < 0 && skewX === 0 && skewY === 0) return { width, height, transform };
  throw invalidArgument(
    `the reference raster has scaleX ${scaleX}, scaleY ${scaleY}, skewX ${skewX} and skewY ${skewY}. ` +
      'Give a north-up one: scaleX above 0, scaleY below 0 and no skew.',
  );
}

async function inCrs(geometry: Geometry, target: Crs | null, { tier }: FunctionEnv): Promise<Shape> {
  const source = { epsg: geometry.srid, wkt: null };
  if (!target || geometry.srid === 0 || geometry.srid === target.epsg) return geometry;
  if (await tier.sameCrs(source, target)) return geometry;
  const points = await tier.warp(pointsOf(geometry), source, target);
  if (points.every(Number.isFinite)) return withPoints(geometry, points);
  throw new RasterwrightError(
    'INVALID_GEOMETRY',
    `part of the geometry, in EPSG:${geometry.srid}, has no place in the raster's CRS. Check its SRID, or clip it.`,
  );
}

/** The pixel positions of a box's left, top, right and bottom. */
function inPixels([minX, minY, maxX, maxY]: readonly number[], [x, scaleX, , y, , scaleY]: Transform): number[] {
  // A box that ends on a grid line, but for the rounding of its coordinates, gets no further pixel.
  const place = (value: number, origin: number, scale: number): number => {
    const exact = (value - origin) / scale;
    const rounding = (4 * Number.EPSILON * (Math.abs(value) + Math.abs(origin))) / Math.abs(scale);
    return Math.abs(exact - Math.round(exact)) <= rounding ? Math.round(exact) : exact;
  };
  return [place(minX, x, scaleX), place(maxY, y, scaleY), place(maxX, x, scaleX), place(minY, y, scaleY)];
}

function gridAround([left, top, right, bottom]: readonly number[], [x, scaleX, , y, , scaleY]: Transform): Grid {
  const [column, row] = [Math.floor(left), Math.floor(top)];
  return {
    width: Math.max(1, Math.ceil(right) - column),
    height: Math.max(1, Math.ceil(bottom) - row),
    transform: [x + column * scaleX, scaleX, 0, y + row * scaleY, 0, scaleY],
  };
}

/** A box without width or height may round to just outside the one column or row made for it, so the grid gives way. */
function holdingFlatBox([minX, minY, maxX, maxY]: readonly number[], transform: Transform): Transform {
  const [x, scaleX, , y, , scaleY] = transform;
  const [left, top] = [minX === maxX ? minX - scaleX / 4 : x, minY === maxY ? maxY - scaleY / 4 : y];
  return [left, scaleX, 0, top, 0, scaleY];
}

function reachOf({ transform }: Grid): number[] {
  return [
    ...pixelToWorld(transform, -FURTHEST_PIXEL, FURTHEST_PIXEL),
    ...pixelToWorld(transform, FURTHEST_PIXEL, -FURTHEST_PIXEL),
  ];
}

/** Whether a box could be longitudes and latitudes, while the raster's coordinates are all far too large for that. */
function looksLikeDegrees(box: readonly number[], { crs, transform, width, height }: Raster): boolean {
  if (!crs || !transform || box.some((value, index) => Math.abs(value) > (index % 2 === 0 ? 180 : 90))) return false;
  const [right, bottom] = pixelToWorld(transform, width, height);
  return Math.max(transform[0], -right, bottom, -transform[3]) > 10_000;
}

/** Burns a geometry into a new raster on a reference raster's grid. */
export async function asRaster(
  env: FunctionEnv,
  geometry: Geometry,
  reference: Raster,
  typeName: string,
  allTouched = false,
  value = 1,
  noDataValue: number | null = null,
  useGeometryExtent = true,
): Promise<Raster> {
  const pixelType = parsePixelType(typeName);
  for (const [name, number] of Object.entries({ value, noDataValue })) {
    if (number === null || canHold(pixelType, number)) continue;
    throw invalidArgument(`${name} ${number} is not a ${pixelType} value. Choose one that is, or a wider pixel type.`);
  }
  let grid = gridOf(reference);
  let shape = await inCrs(geometry, reference.crs, env);
  const box = boxOf(shape);
  if (box && useGeometryExtent) grid = gridAround(inPixels(box, grid.transform), grid.transform);
  checkRasterSize(env.context.limits, grid.width, grid.height, 1, pixelType);
  if (box && geometry.srid === 0 && looksLikeDegrees(box, reference)) {
    env.context.warn(
      "RS_AsRaster: the geometry has no CRS, so it is taken to be in the raster's, where it lies far outside. " +
        'If it is in degrees, give it SRID 4326.',
    );
  }
  const isFar = box && inPixels(box, grid.transform).some((position) => Math.abs(position) > FURTHEST_PIXEL);
  if (isFar) shape = clipToBox(shape, reachOf(grid));
  const transform = box && useGeometryExtent ? holdingFlatBox(box, grid.transform) : grid.transform;
  const burn = { ...grid, transform, pixelType, allTouched, value, background: noDataValue ?? 0 };
  return Raster.from({
    ...grid,
    bands: [await env.tier.rasterize(shape, burn, env.context)],
    crs: reference.crs ?? geometry.srid,
    noData: noDataValue,
  });
}

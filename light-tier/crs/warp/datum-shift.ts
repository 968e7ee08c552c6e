// Moves a point between datums. Like PROJ without grid files, it takes the most accurate Helmert shift for the place.
import proj4 from 'proj4';
import type { Datum, Ellipsoid } from '../definition.js';
import { datumOfCode } from '../epsg/registry.js';
import table, { type ShiftRow } from '../epsg/shifts-table.js';
import { ellipsoidString } from './proj-string.js';

/** Takes and gives x, y and height. On the globe these are degrees east of Greenwich and north, and metres. */
export type Step = (point: number[]) => number[];

/** In degrees. A raster's corners often lie a little outside the area that its datum's shift was published for. */
const MARGIN = 2;
const WGS84 = datumOfCode(6326) as Datum;

function helmertStep(helmert: readonly number[], from: Ellipsoid, to: Ellipsoid, reversed: boolean): Step {
  if (helmert.every((value) => value === 0)) return (point) => point;
  const [source, target] = (reversed ? [to, from] : [from, to]).map((end) => `+proj=longlat ${ellipsoidString(end)}`);
  const converter = proj4(`${source} +towgs84=${helmert}`, `${target} +towgs84=0,0,0`);
  return (point) => (reversed ? converter.inverse(point) : converter.forward(point));
}

function widthOf([west, , east]: ShiftRow[3]): number {
  return east - west + (east < west ? 360 : 0);
}

function areaOf(box: ShiftRow[3]): number {
  return widthOf(box) * (box[3] - box[1]);
}

function contains(box: ShiftRow[3], [longitude, latitude]: number[], margin: number): boolean {
  const across = (longitude - box[0] + margin + 720) % 360;
  return latitude >= box[1] - margin && latitude <= box[3] + margin && across <= widthOf(box) + 2 * margin;
}

/** Chooses among the published shifts between two datums, point by point. Undefined where there are none. */
function publishedStep(from: Datum, to: Datum): Step | undefined {
  const [source, target] = [from, to].map(({ code = 0 }) => table.greenwichTwins[code] ?? code);
  if (source && source === target) return (point) => point;
  const shifts = table.shifts
    .filter(([a, b]) => (a === source && b === target) || (a === target && b === source))
    .map(([start, , accuracy, box, helmert]) => ({
      accuracy,
      box,
      step: helmertStep(helmert, from.ellipsoid, to.ellipsoid, start !== source),
    }))
    .sort((a, b) => a.accuracy - b.accuracy || areaOf(b.box) - areaOf(a.box));
  if (shifts.length === 0) return undefined;
  const within = (point: number[], margin: number) => shifts.find(({ box }) => contains(box, point, margin));
  return (point) => (within(point, 0) ?? within(point, MARGIN))?.step(point) ?? point;
}

/** Where nothing ties one of the datums to the other, longitude and latitude carry over unchanged, as in PROJ. */
export function datumSteps(from: Datum, to: Datum): Step[] {
  const direct = from.toWgs84 || to.toWgs84 ? undefined : publishedStep(from, to);
  if (direct) return [direct];
  const there = from.toWgs84
    ? helmertStep(from.toWgs84, from.ellipsoid, WGS84.ellipsoid, false)
    : publishedStep(from, WGS84);
  const back = to.toWgs84 ? helmertStep(to.toWgs84, WGS84.ellipsoid, to.ellipsoid, true) : publishedStep(WGS84, to);
  return there && back ? [there, back] : [];
}

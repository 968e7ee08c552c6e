// Whether two definitions give a place the same coordinates. Names matter only for datums, and axis order never.
import {
  type Datum,
  type Definition,
  type Ellipsoid,
  type Horizontal,
  isMirrored,
  type Named,
  near,
  type Projected,
  plainName,
  type Unit,
  type Vertical,
} from './definition.js';
import { isPole, parameterKey, quantityOf } from './methods.js';

export function sameUnit(a: Unit, b: Unit): boolean {
  return near(a.size / b.size, 1, 1e-8);
}

/** Tight enough to tell WGS 84 from GRS 1980. */
export function sameEllipsoid(a: Ellipsoid, b: Ellipsoid): boolean {
  return near(a.semiMajor, b.semiMajor) && near(a.inverseFlattening, b.inverseFlattening, 2e-9);
}

/** The same size, shape and prime meridian, to the few digits that some writers keep. */
export function sameFigure(a: Datum, b: Datum): boolean {
  return (
    near(a.ellipsoid.semiMajor, b.ellipsoid.semiMajor, 1e-9) &&
    near(a.ellipsoid.inverseFlattening, b.ellipsoid.inverseFlattening, 1e-7) &&
    near(a.meridian.longitude, b.meridian.longitude, 1e-8)
  );
}

/** A datum's name without the marks of a dialect. */
export function plainDatumName(name: string): string {
  return plainName(name.replace(/^D_| ensemble$/gi, ''));
}

function sameDatumName(a: Named, b: Named): boolean {
  if (a.code && b.code) return a.code === b.code;
  const names = [a, b].map(({ name }) => plainDatumName(name));
  return names[0] === names[1] || names.every((name) => /^(?:unknown|unnamed|notspecified|$)/.test(name));
}

function sameDatum(a: Datum, b: Datum): boolean {
  const sameShift = a.toWgs84?.every((value, index) => near(value, b.toWgs84?.[index] ?? value, 1e-8)) ?? true;
  return sameShift && sameFigure(a, b) && sameDatumName(a, b);
}

/** The square of an ellipsoid's eccentricity. */
export function eccentricitySquared({ inverseFlattening }: Ellipsoid): number {
  return inverseFlattening === 0 ? 0 : (2 - 1 / inverseFlattening) / inverseFlattening;
}

/** One form for the projections that can be written in two ways. */
function normalForm({ projection, base }: Projected): [string, Record<string, number>] {
  const { method, parameters } = projection;
  const values = Object.fromEntries(Object.entries(parameters).map(([name, value]) => [parameterKey(name), value]));
  const { lat_1, lat_2, ...rest } = values;
  if (method === 'Mercator_2SP') {
    const sine = Math.sin((lat_1 * Math.PI) / 180);
    const k = Math.sqrt((1 - sine ** 2) / (1 - eccentricitySquared(base.datum.ellipsoid) * sine ** 2));
    return ['Mercator_1SP', { ...rest, k }];
  }
  if (method === 'Stereographic' && isPole(values.lat_0)) return ['Polar_Stereographic', values];
  if (method === 'Lambert_Conformal_Conic_2SP' && near(lat_1, lat_2) && near(lat_1, values.lat_0)) {
    return ['Lambert_Conformal_Conic_1SP', { ...rest, k: 1 }];
  }
  return [method, lat_1 > lat_2 ? { ...rest, lat_1: lat_2, lat_2: lat_1 } : values];
}

function sameParameter(key: string, a = 0, b = 0): boolean {
  if (a === b) return true;
  const quantity = quantityOf(key);
  const gap = Math.abs(a - b);
  // About a millimetre on the ground.
  if (quantity === 'angle') return Math.min(gap, Math.abs(gap - 360)) < 2e-8;
  return gap < (quantity === 'length' ? 1e-3 : 1e-9);
}

function sameProjection(a: Projected, b: Projected): boolean {
  const [methodA, valuesA] = normalForm(a);
  const [methodB, valuesB] = normalForm(b);
  if (plainName(methodA) !== plainName(methodB)) return false;
  if (!methodA.endsWith('South_Orientated') && (isMirrored(a) || isMirrored(b)) && a.axes !== b.axes) return false;
  return Object.keys({ ...valuesA, ...valuesB }).every((key) => sameParameter(key, valuesA[key], valuesB[key]));
}

export function sameHorizontal(a: Horizontal, b: Horizontal): boolean {
  if (a.kind !== b.kind || !sameUnit(a.unit, b.unit)) return false;
  if ('base' in a && 'base' in b) return sameDatum(a.base.datum, b.base.datum) && sameProjection(a, b);
  if ('datum' in a && 'datum' in b) return sameDatum(a.datum, b.datum);
  return plainName(a.name) === plainName(b.name);
}

export function sameVertical(a: Vertical | undefined, b: Vertical | undefined): boolean {
  if (!a || !b) return a === b;
  return sameUnit(a.unit, b.unit) && (a.axes === 'd') === (b.axes === 'd') && sameDatumName(a.datum, b.datum);
}

export function sameDefinition(a: Definition, b: Definition): boolean {
  return (
    a.beyondModel === b.beyondModel &&
    sameHorizontal(a.horizontal, b.horizontal) &&
    sameVertical(a.vertical, b.vertical)
  );
}

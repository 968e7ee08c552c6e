// Definitions as PROJ strings for proj4, which is only asked to project: units, axes and datums are handled around it.
import { eccentricitySquared } from '../compare.js';
import type { Ellipsoid, Projected } from '../definition.js';
import { isPole, methodOf } from '../methods.js';
import { projectionOf } from '../projection-names.js';

const ON_EQUAL_AREA_SPHERE = /Equal Area \(Spherical\)$|^Miller_Cylindrical$|^VanDerGrinten$/;

export function ellipsoidString({ semiMajor, inverseFlattening }: Ellipsoid): string {
  return `+a=${semiMajor} ${inverseFlattening === 0 ? `+b=${semiMajor}` : `+rf=${inverseFlattening}`}`;
}

/** The parameters that a PROJ string spells differently from the model. */
function projParameters({ method, parameters }: Projected['projection']): Record<string, number> {
  const { lat_0, lon_0, lat_1, alpha, ...rest } = parameters;
  if (method.startsWith('Hotine')) return { ...rest, lat_0, alpha, lonc: lon_0 };
  if (method.startsWith('Laborde')) return { ...rest, lat_0, lon_0, azi: alpha };
  if (method === 'Lambert_Conformal_Conic_1SP') return { ...parameters, lat_1: lat_0 };
  if (method === 'Polar_Stereographic' && !isPole(lat_0)) {
    return { ...rest, lon_0, lat_0: lat_0 < 0 ? -90 : 90, lat_ts: lat_0 };
  }
  if (['Mercator_2SP', 'Equirectangular', 'Cylindrical_Equal_Area'].includes(method)) {
    return { ...rest, lat_0: lat_0 ?? 0, lon_0, lat_ts: lat_1 };
  }
  return { lat_0: 0, ...parameters };
}

/** Restates a method that has only a spherical form on the sphere of the ellipsoid's area, as PROJ does. */
export function onOwnSphere(system: Projected): Projected {
  const { projection, base } = system;
  const squared = eccentricitySquared(base.datum.ellipsoid);
  if (squared === 0 || !ON_EQUAL_AREA_SPHERE.test(projection.method)) return system;
  const ratio = Math.sqrt((1 + ((1 - squared) * Math.atanh(Math.sqrt(squared))) / Math.sqrt(squared)) / 2);
  const ellipsoid = { name: 'sphere', semiMajor: base.datum.ellipsoid.semiMajor * ratio, inverseFlattening: 0 };
  return {
    ...system,
    base: { ...base, datum: { ...base.datum, ellipsoid } },
    projection: projectionOf(projection.method, Object.entries(projection.parameters), ellipsoid),
  };
}

/** The projection to metres, without its false origin. Undefined where proj4 lacks the method. */
export function projectionString({ projection, base }: Projected): string | undefined {
  const { ellipsoid } = base.datum;
  const method = methodOf(projection);
  if (!method?.proj) return undefined;
  const parameters = { ...projParameters(projection), x_0: 0, y_0: 0 };
  // GDAL has always worked both on a sphere, and the world's rasters are placed accordingly.
  const onSphere = ['Popular_Visualisation_Pseudo_Mercator', 'Equirectangular'].includes(method.name);
  return [
    `+proj=${method.proj}`,
    ...Object.entries(parameters).map(([key, value]) => `+${key}=${value}`),
    ellipsoidString(onSphere ? { ...ellipsoid, inverseFlattening: 0 } : ellipsoid),
  ].join(' ');
}

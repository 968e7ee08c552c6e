// Writes a definition as GDAL's WKT1.
import {
  type Datum,
  type Definition,
  degreesIn,
  type Geodetic,
  type Horizontal,
  type Named,
  type Projected,
  type Projection,
  tidy,
  type Unit,
  type Vertical,
} from '../definition.js';
import { isPole, methodOf, projectionWith, quantityOf } from '../methods.js';
import { formatWkt, type WktNode, wktNode } from './syntax.js';

const DIRECTIONS: Record<string, [direction: string, onMap: string, onGlobe: string]> = {
  e: ['EAST', 'Easting', 'Longitude'],
  w: ['WEST', 'Westing', 'Longitude'],
  n: ['NORTH', 'Northing', 'Latitude'],
  s: ['SOUTH', 'Southing', 'Latitude'],
};

const PARAMETER_NAMES: Record<string, string> = {
  lat_0: 'latitude_of_origin',
  lon_0: 'central_meridian',
  lat_1: 'standard_parallel_1',
  lat_2: 'standard_parallel_2',
  k: 'scale_factor',
  x_0: 'false_easting',
  y_0: 'false_northing',
  alpha: 'azimuth',
  gamma: 'rectified_grid_angle',
  h: 'satellite_height',
  h_0: 'projection_plane_origin_height',
};

/** GDAL knows these methods' parameters only by EPSG's names. */
const NEWER_THAN_WKT1 = ['Equal_Earth', 'Colombia_Urban'];
const EPSG_ORIGIN_NAMES = { lat_0: 'Latitude of natural origin', lon_0: 'Longitude of natural origin' };

/** The WKT1 names of a projection's parameters, by key. `form` chooses GDAL's or ESRI's habits. */
export function parameterNames(projection: Projection, form: 'wkt' | 'esri'): Record<string, string> {
  const centered = methodOf(projection)?.centered?.includes(form);
  return {
    ...PARAMETER_NAMES,
    ...(centered && { lat_0: 'latitude_of_center', lon_0: 'longitude_of_center' }),
    ...(form === 'wkt' && NEWER_THAN_WKT1.includes(projection.method) && EPSG_ORIGIN_NAMES),
    ...(projection.method === 'Krovak' && { lat_1: 'pseudo_standard_parallel_1' }),
  };
}

/** PARAMETER nodes in the system's own units. */
export function parameterNodes(system: Projected, parameters: [name: string, value: number][]): WktNode[] {
  const sizes = { length: system.unit.size, angle: degreesIn(system.base.unit), ratio: 1 };
  return parameters.map(([name, value]) => wktNode('PARAMETER', name, tidy(value / sizes[quantityOf(name)])));
}

function coded(keyword: string, { name, code }: Named, ...items: (number | WktNode | undefined)[]): WktNode {
  return wktNode(keyword, name, ...items, code ? wktNode('AUTHORITY', 'EPSG', String(code)) : undefined);
}

function unitNode(unit: Unit): WktNode {
  return coded('UNIT', unit, tidy(unit.size));
}

function axisNodes({ kind, axes }: Horizontal): WktNode[] {
  return [...axes].map((initial) => {
    const [direction, onMap, onGlobe] = DIRECTIONS[initial];
    return wktNode('AXIS', kind === 'geographic' ? onGlobe : onMap, wktNode(direction));
  });
}

function datumNode(datum: Datum): WktNode {
  const { ellipsoid, toWgs84 } = datum;
  const spheroid = coded('SPHEROID', ellipsoid, ellipsoid.semiMajor, tidy(ellipsoid.inverseFlattening));
  const name = datum.code === 6326 ? 'WGS_1984' : datum.name;
  return coded('DATUM', { ...datum, name }, spheroid, toWgs84 && wktNode('TOWGS84', ...toWgs84));
}

function geodeticNode(system: Geodetic, axes: WktNode[]): WktNode {
  const { datum } = system;
  const meridian = coded('PRIMEM', datum.meridian, tidy(datum.meridian.longitude));
  const keyword = system.kind === 'geocentric' ? 'GEOCCS' : 'GEOGCS';
  return coded(keyword, system, datumNode(datum), meridian, unitNode(system.unit), ...axes);
}

/** WKT1 has no name for Web Mercator. GDAL knows it by this addition to a plain Mercator. */
function webMercatorExtension({ projection, base }: Projected): WktNode {
  const { lon_0, x_0, y_0 } = projection.parameters;
  const radius = base.datum.ellipsoid.semiMajor;
  const place = `+a=${radius} +b=${radius} +lat_ts=0 +lon_0=${lon_0} +x_0=${x_0} +y_0=${y_0}`;
  return wktNode('EXTENSION', 'PROJ4', `+proj=merc ${place} +k=1 +units=m +nadgrids=@null +wktext +no_defs`);
}

function projectedNode(system: Projected): WktNode {
  const web = system.projection.method === 'Popular_Visualisation_Pseudo_Mercator';
  const projection = web ? projectionWith('Mercator_1SP', system.projection.parameters) : system.projection;
  const names = methodOf(projection) ? parameterNames(projection, 'wkt') : {};
  const byParallel = projection.method === 'Polar_Stereographic' && !isPole(projection.parameters.lat_0);
  const parameters = Object.entries(projection.parameters)
    .filter(([key, value]) => !(byParallel && key === 'k' && value === 1))
    .map(([key, value]): [string, number] => [names[key] ?? key, value]);
  return coded(
    'PROJCS',
    system,
    geodeticNode(system.base, []),
    wktNode('PROJECTION', projection.method.replaceAll(' ', '_')),
    ...parameterNodes(system, parameters),
    unitNode(system.unit),
    ...axisNodes(system),
    web ? webMercatorExtension(system) : undefined,
  );
}

function horizontalNode(system: Horizontal): WktNode {
  if (system.kind === 'projected') return projectedNode(system);
  if (system.kind !== 'local') return geodeticNode(system, axisNodes(system));
  return coded('LOCAL_CS', system, unitNode(system.unit), ...axisNodes({ ...system, axes: system.axes || 'en' }));
}

/** The OGC number of a vertical datum that follows the geoid. */
const ORTHOMETRIC = 2005;

function verticalNode(vertical: Vertical): WktNode {
  const [name, direction] = vertical.axes === 'd' ? ['Depth', 'DOWN'] : ['Gravity-related height', 'UP'];
  const datum = coded('VERT_DATUM', vertical.datum, ORTHOMETRIC);
  return coded('VERT_CS', vertical, datum, unitNode(vertical.unit), wktNode('AXIS', name, wktNode(direction)));
}

export function writeWkt(definition: Definition): string {
  const plane = horizontalNode(definition.horizontal);
  return formatWkt([
    definition.vertical ? coded('COMPD_CS', definition, plane, verticalNode(definition.vertical)) : plane,
  ]);
}

// The projection methods, and what each dialect calls them and their parameters.
import { near, type Projection, plainName } from './definition.js';

export interface Method {
  /** GDAL's name in WKT1. */
  name: string;
  /** By PROJ's names. Every method also has `x_0` and `y_0`. */
  parameters: readonly string[];
  /** The method in a PROJ string, where proj4 has it. */
  proj?: string;
  /** The value of GeoTIFF's ProjMethodGeoKey, where there is one. */
  geoKey?: number;
  /** The ESRI name, where it is not `name`. */
  esri?: string;
  otherNames?: readonly string[];
  /** The forms that call the origin a centre. */
  centered?: readonly ('wkt' | 'keys' | 'esri')[];
}

const MERIDIAN = ['lon_0'];
const ORIGIN = ['lat_0', 'lon_0'];
const SCALED = [...ORIGIN, 'k'];
const CONIC = [...ORIGIN, 'lat_1', 'lat_2'];
const OBLIQUE = [...ORIGIN, 'alpha', 'gamma', 'k'];
const CENTERED = ['wkt', 'keys'] as const;
const ALWAYS_CENTERED = [...CENTERED, 'esri'] as const;

// biome-ignore format: one method a row
export const METHODS: readonly Method[] = [
  { name: 'Transverse_Mercator', parameters: SCALED, proj: 'tmerc', geoKey: 1, otherNames: ['Gauss_Kruger'] },
  { name: 'Transverse_Mercator_South_Orientated', parameters: SCALED, proj: 'tmerc', geoKey: 27 },
  { name: 'Hotine_Oblique_Mercator', parameters: OBLIQUE, proj: 'omerc +no_uoff', geoKey: 3, centered: ALWAYS_CENTERED,
    esri: 'Rectified_Skew_Orthomorphic_Natural_Origin',
    otherNames: ['Hotine Oblique Mercator (variant A)', 'Hotine_Oblique_Mercator_Azimuth_Natural_Origin'] },
  { name: 'Hotine_Oblique_Mercator_Azimuth_Center', parameters: OBLIQUE, proj: 'omerc', geoKey: 9815,
    centered: ALWAYS_CENTERED, esri: 'Rectified_Skew_Orthomorphic_Center',
    otherNames: ['Hotine Oblique Mercator (variant B)', 'Oblique_Mercator'] },
  { name: 'Laborde_Oblique_Mercator', parameters: [...ORIGIN, 'alpha', 'k'], proj: 'labrd', geoKey: 4,
    centered: ALWAYS_CENTERED },
  { name: 'Mercator_1SP', parameters: SCALED, proj: 'merc', geoKey: 7,
    otherNames: ['Mercator (variant A)'] },
  { name: 'Mercator_2SP', parameters: ['lat_1', 'lon_0'], proj: 'merc', geoKey: 7, esri: 'Mercator',
    otherNames: ['Mercator (variant B)'] },
  { name: 'Popular_Visualisation_Pseudo_Mercator', parameters: MERIDIAN, proj: 'merc',
    esri: 'Mercator_Auxiliary_Sphere' },
  { name: 'Lambert_Conformal_Conic_2SP', parameters: CONIC, proj: 'lcc', geoKey: 8, esri: 'Lambert_Conformal_Conic',
    otherNames: ['Lambert Conic Conformal (2SP)'] },
  { name: 'Lambert_Conformal_Conic_1SP', parameters: SCALED, proj: 'lcc', geoKey: 9, esri: 'Lambert_Conformal_Conic',
    otherNames: ['Lambert Conic Conformal (1SP)'] },
  { name: 'Lambert_Azimuthal_Equal_Area', parameters: ORIGIN, proj: 'laea', geoKey: 10, centered: CENTERED },
  { name: 'Albers_Conic_Equal_Area', parameters: CONIC, proj: 'aea', geoKey: 11, centered: ['wkt'], esri: 'Albers',
    otherNames: ['Albers Equal Area'] },
  { name: 'Azimuthal_Equidistant', parameters: ORIGIN, proj: 'aeqd', geoKey: 12, centered: CENTERED,
    otherNames: ['Modified Azimuthal Equidistant'] },
  { name: 'Equidistant_Conic', parameters: CONIC, proj: 'eqdc', geoKey: 13, centered: ['wkt'] },
  { name: 'Stereographic', parameters: SCALED, proj: 'stere', geoKey: 14, centered: ['keys'] },
  // A lat_0 short of the pole is the standard parallel.
  { name: 'Polar_Stereographic', parameters: SCALED, proj: 'stere', geoKey: 15,
    otherNames: ['Polar Stereographic (variant A)', 'Polar Stereographic (variant B)', 'Stereographic_North_Pole',
      'Stereographic_South_Pole'] },
  { name: 'Oblique_Stereographic', parameters: SCALED, proj: 'sterea', geoKey: 16, esri: 'Double_Stereographic' },
  { name: 'Equirectangular', parameters: ['lat_1', ...ORIGIN], proj: 'eqc', geoKey: 17, centered: ['keys'],
    esri: 'Equidistant_Cylindrical', otherNames: ['Plate_Carree', 'Equidistant Cylindrical (Spherical)'] },
  { name: 'Cassini_Soldner', parameters: ORIGIN, proj: 'cass', geoKey: 18, esri: 'Cassini' },
  { name: 'Gnomonic', parameters: ORIGIN, proj: 'gnom', geoKey: 19, centered: ['keys', 'esri'] },
  { name: 'Miller_Cylindrical', parameters: MERIDIAN, proj: 'mill', geoKey: 20, centered: CENTERED },
  { name: 'Orthographic', parameters: ORIGIN, proj: 'ortho', geoKey: 21, centered: ['keys', 'esri'], esri: 'Local' },
  { name: 'Polyconic', parameters: ORIGIN, proj: 'poly', geoKey: 22, otherNames: ['American Polyconic'] },
  { name: 'Robinson', parameters: MERIDIAN, proj: 'robin', geoKey: 23, centered: CENTERED },
  { name: 'Sinusoidal', parameters: MERIDIAN, proj: 'sinu', geoKey: 24, centered: CENTERED },
  { name: 'VanDerGrinten', parameters: MERIDIAN, proj: 'vandg', geoKey: 25, centered: ['keys'],
    esri: 'Van_der_Grinten_I' },
  { name: 'New_Zealand_Map_Grid', parameters: ORIGIN, proj: 'nzmg', geoKey: 26 },
  { name: 'Cylindrical_Equal_Area', parameters: ['lat_1', 'lon_0'], proj: 'cea', geoKey: 28,
    otherNames: ['Lambert Cylindrical Equal Area', 'Behrmann'] },
  { name: 'Krovak', parameters: [...ORIGIN, 'alpha', 'lat_1', 'k'], proj: 'krovak', centered: ['wkt', 'esri'],
    otherNames: ['Krovak (North Orientated)'] },
  { name: 'Mollweide', parameters: MERIDIAN, proj: 'moll' },
  { name: 'Eckert_IV', parameters: MERIDIAN },
  { name: 'Eckert_VI', parameters: MERIDIAN, proj: 'eck6' },
  { name: 'Equal_Earth', parameters: MERIDIAN, proj: 'eqearth' },
  { name: 'Bonne', parameters: ['lat_1', 'lon_0'], proj: 'bonne' },
  { name: 'Geostationary_Satellite', parameters: ['lon_0', 'h'], proj: 'geos', centered: ['esri'],
    otherNames: ['Geostationary Satellite (Sweep Y)'] },
  { name: 'Colombia_Urban', parameters: [...ORIGIN, 'h_0'], proj: 'col_urban', centered: ['esri'],
    esri: 'IGAC_Plano_Cartesiano' },
];

const PLACE = '(?:(?:natural|false)?origin|(?:projection)?cent(?:er|re))';

/** Each parameter's plain names in WKT1, ESRI WKT and WKT2. */
const PARAMETER_NAMES: Record<string, RegExp> = {
  lat_0: new RegExp(`^latitudeof${PLACE}$`),
  lon_0: new RegExp(`^(?:longitudeof${PLACE}|centralmeridian)$`),
  lat_1: /^(?:(?:pseudo)?standardparallel1|latitudeof(?:1st|pseudo)?standardparallel)$/,
  lat_2: /^(?:standardparallel2|latitudeof2ndstandardparallel)$/,
  k: /^scalefactor/,
  x_0: /^(?:falseeasting$|eastingat)/,
  y_0: /^(?:falsenorthing$|northingat)/,
  alpha: /^(?:azimuth|colatitudeofconeaxis)/,
  gamma: /^(?:rectifiedgridangle|xyplanerotation|anglefromrectifiedtoskewgrid)$/,
  h: /^(?:satellite)?height$/,
  h_0: /^projectionplaneoriginheight$/,
};

/** PROJ's name for a parameter, or its plain name where it is a foreign one. */
export function parameterKey(name: string): string {
  const plain = plainName(name);
  return Object.keys(PARAMETER_NAMES).find((key) => key === name || PARAMETER_NAMES[key].test(plain)) ?? plain;
}

/** What a parameter measures, by its name in any dialect. */
export function quantityOf(name: string): 'length' | 'angle' | 'ratio' {
  const key = parameterKey(name);
  if (/^(?:[xyh]_0|h)$|height/.test(key)) return 'length';
  return /^(?:lat|lon|alpha|gamma)|longitude|latitude|angle|zonewidth/.test(key) ? 'angle' : 'ratio';
}

/** The value that a parameter has where it is left out. */
export function neutralValue(key: string): number {
  return key === 'k' ? 1 : 0;
}

/** The method of a projection, unless it is a foreign one. */
export function methodOf({ method, parameters }: Projection): Method | undefined {
  return 'x_0' in parameters ? METHODS.find(({ name }) => name === method) : undefined;
}

/** A projection with exactly the method's parameters. */
export function projectionWith(name: string, values: Readonly<Record<string, number | undefined>>): Projection {
  const keys = [...(METHODS.find((method) => method.name === name)?.parameters ?? []), 'x_0', 'y_0'];
  return { method: name, parameters: Object.fromEntries(keys.map((key) => [key, values[key] ?? neutralValue(key)])) };
}

export function isPole(latitude: number): boolean {
  return near(Math.abs(latitude), 90);
}

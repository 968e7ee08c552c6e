import { RasterwrightError } from '../../src/errors.js';
import type { Crs } from '../../src/raster/crs.js';
import type { Definition } from './definition.js';
import { withKnownParts } from './epsg/identify.js';
import { definitionOfCode, verticalOfCode } from './epsg/registry.js';
import { crsFromKeys } from './keys/read.js';
import { remember } from './remember.js';
import { readWkt } from './wkt/read.js';

const definitionOfWkt = remember((wkt) => withKnownParts(readWkt(wkt)));

/** Takes a CRS apart, by its code where that is known and else by its text. */
export function definitionOf(crs: Crs): Definition {
  const { epsg, wkt } = crs.epsg || crs.wkt ? crs : (crsFromKeys(crs.geoKeys ?? {}) ?? crs);
  const known = epsg ? definitionOfCode(epsg) : undefined;
  if (known) return known;
  if (wkt) return definitionOfWkt(wkt);
  if (epsg && verticalOfCode(epsg)) {
    throw new RasterwrightError('UNSUPPORTED', `EPSG:${epsg} has only heights. Give a CRS with a horizontal part too.`);
  }
  throw new RasterwrightError('INVALID_ARGUMENT', `EPSG:${epsg} is not a known CRS. Check the code, or give WKT.`);
}

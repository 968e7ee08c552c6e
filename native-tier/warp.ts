import type { Geometry } from 'gdal-async';
import { RasterwrightError } from '../src/errors.js';
import type { Crs } from '../src/raster/crs.js';
import { wktOf } from './crs.js';
import { gdalMessage } from './gdal-errors.js';
import { loadGdal } from './load-gdal.js';
import { layerOf, memoryVectorDriver } from './vector-layer.js';
import { withWorkspace } from './workspace.js';

/**
 * Reprojects x, y pairs. They go through ogr2ogr, because the binding's own transformation blocks the event loop and
 * takes axes in the authority's order.
 */
export function warp(points: Float64Array, from: Crs, to: Crs): Promise<Float64Array> {
  return withWorkspace(async (workspace) => {
    const gdal = loadGdal();
    const args = ['-f', memoryVectorDriver(), '-s_srs', await wktOf(from), '-t_srs', await wktOf(to)];
    if (points.length === 0) return new Float64Array();
    try {
      if (!points.every(Number.isFinite)) throw new Error('a coordinate is not a finite number');
      const coordinates = Array.from({ length: points.length / 2 }, (_, at) => [points[2 * at], points[2 * at + 1]]);
      const source = await layerOf(workspace, { type: 'MultiPoint', coordinates });
      const result = workspace.own(await gdal.vectorTranslateAsync('', source, args));
      const geometry = result.layers.get(0).features.first().getGeometry() as Geometry;
      const wkb = await geometry.toWKBAsync('LSB');
      // After the header of 9 bytes, each point has one of 5.
      return points.map((_, index) => wkb.readDoubleLE(14 + 21 * (index >> 1) + 8 * (index & 1)));
    } catch (cause) {
      throw new RasterwrightError(
        'INVALID_GEOMETRY',
        `A point cannot be reprojected (${gdalMessage(cause)}). Check its CRS, and that x (longitude) comes first.`,
        { cause },
      );
    }
  });
}

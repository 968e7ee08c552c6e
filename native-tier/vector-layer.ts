import type { Dataset } from 'gdal-async';
import type { Shape } from '../src/raster/geometry/shape.js';
import { toEwkb } from '../src/raster/geometry/to-ewkb.js';
import { hasGdal3, loadGdal } from './load-gdal.js';
import type { Workspace } from './workspace.js';

/** The driver of vector datasets in memory. */
export function memoryVectorDriver(): string {
  return hasGdal3(11) ? 'MEM' : 'Memory';
}

/** A vector dataset whose one feature is the shape. */
export async function layerOf(workspace: Workspace, shape: Shape): Promise<Dataset> {
  const gdal = loadGdal();
  const dataset = workspace.own(gdal.drivers.get(memoryVectorDriver()).create(''));
  const layer = dataset.layers.create('shape', null, gdal.wkbUnknown);
  const feature = new gdal.Feature(layer);
  try {
    feature.setGeometry(gdal.Geometry.fromWKB(Buffer.from(toEwkb({ ...shape, srid: 0 }))));
    await layer.features.addAsync(feature);
  } finally {
    feature.destroy();
  }
  return dataset;
}

import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import type { Dataset } from 'gdal-async';
import { creationList, gdal } from '../gdal.js';
import type { Prepare, Task } from '../task.js';

function takeBands(dataset: Dataset): ArrayLike<number>[] {
  const { x, y } = dataset.rasterSize;
  const bands = dataset.bands.map((band) => band.pixels.read(0, 0, x, y));
  dataset.close();
  return bands;
}

/** As many files at once as there are threads. */
async function copyTiles({ input, output, threads, options }: Task & { op: 'tiles' }): Promise<undefined> {
  mkdirSync(output);
  const names = readdirSync(input).values();
  const driver = gdal.drivers.get('GTiff');
  const copyRest = async (): Promise<void> => {
    for (const name of names) {
      const source = await gdal.openAsync(join(input, name));
      const copy = await driver.createCopyAsync(join(output, name), source, creationList(options));
      await copy.flushAsync();
      copy.close();
      source.close();
    }
  };
  await Promise.all(Array.from({ length: threads }, copyRest));
}

function rasterizer({ input, width, height, allTouched }: Task & { op: 'rasterize' }): () => ArrayLike<number>[] {
  const shapes = gdal.open('', 'w', 'Memory');
  const layer = shapes.layers.create('shapes', null, gdal.wkbUnknown);
  const feature = new gdal.Feature(layer);
  feature.setGeometry(gdal.Geometry.fromGeoJsonBuffer(readFileSync(input)));
  layer.features.add(feature);
  return () => {
    const world = gdal.open('', 'w', 'MEM', width, height, 1, 'Byte');
    world.geoTransform = [-180, 360 / width, 0, 90, 0, -180 / height];
    gdal.rasterize(world, shapes, ['-burn', '1', ...(allTouched ? ['-at'] : [])]);
    return takeBands(world);
  };
}

// Otherwise each file that is opened costs a listing of its directory.
gdal.config.set('GDAL_DISABLE_READDIR_ON_OPEN', 'EMPTY_DIR');

/** gdal-async as a careful user would call it. */
export const prepare: Prepare = async (task) => {
  if (task.op === 'tiles') return () => copyTiles(task);
  if (task.op === 'rasterize') return rasterizer(task);
  if (task.op === 'decode') {
    const path = `/vsimem/input${extname(task.input)}`;
    gdal.vsimem.copy(readFileSync(task.input), path);
    return () => takeBands(gdal.open(path));
  }
  if (task.op !== 'encode') throw new Error(`gdal-async has no ${task.op} task.`);
  const source = gdal.drivers.get('MEM').createCopy('', gdal.open(task.input));
  return () => {
    gdal.drivers.get(task.driver).createCopy('/vsimem/output', source, creationList(task.options)).close();
    return gdal.vsimem.release('/vsimem/output');
  };
};

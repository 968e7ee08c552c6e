import { join } from 'node:path';
import { checkValues } from '../check.js';
import { creationArguments, translate } from '../gdal.js';
import { outputPath } from '../measure.js';
import type { Entry, Row, Setting } from '../row.js';
import type { Scene } from '../scenes.js';
import type { Options, Program } from '../task.js';
import { firstBand, gridOptions, isRgb, sceneRow } from './encode.js';
import { speed } from './figures.js';

/** Decoders of a lossy codec may round and upsample differently. */
const LOSSY_TOLERANCE = 2;

const READERS: Program[] = ['light', 'native', 'gdal-async', 'rasterio'];

/** From the bytes of a file that GDAL wrote to pixels, in memory and on one thread. */
export function decodeRows(setting: Setting): Row[] {
  const output = outputPath(setting, 'decoded.values');
  const entries = (input: string, programs: Program[], tolerance = 0): Entry[] =>
    programs.map((program) => ({
      name: program,
      program,
      task: { op: 'decode', input, output },
      check: (path) => checkValues(path, input, tolerance),
      rounds: program === 'geotiff' ? 3 : undefined,
    }));
  const tiffOf = (scene: Scene, options: Options): string => {
    const path = join(setting.directory, `${options.COMPRESS}-${scene.name}.tif`);
    return translate(scene.path, path, creationArguments({ ...options, TILED: 'YES' }));
  };
  const lossless = (name: string): Row => {
    const figures: Row['figures'] = (of) => [
      speed(of('light'), of('gdal-async'), 0.5),
      speed(of('light'), of('geotiff'), 3),
    ];
    return sceneRow(setting, { id: `${name.toLowerCase()}-decode`, title: `${name} decode`, figures }, (scene) => {
      const PREDICTOR = scene.type.startsWith('Float') ? 3 : 2;
      return entries(tiffOf(scene, { COMPRESS: name, PREDICTOR }), [...READERS, 'geotiff']);
    });
  };
  const lossy = (name: string, options: Options = {}): Row => {
    const figures: Row['figures'] = (of) => [speed(of('light'), of('gdal-async'))];
    return sceneRow(setting, { id: `${name.toLowerCase()}-decode`, title: `${name} decode`, figures }, (scene) =>
      isRgb(scene) ? entries(tiffOf(scene, { COMPRESS: name, ...options }), READERS, LOSSY_TOLERANCE) : [],
    );
  };
  const figures: Row['figures'] = (of) => [speed(of('light'), of('gdal-async'), 1)];
  const grid = sceneRow(setting, { id: 'arcgrid-decode', title: 'ArcGrid read', figures }, (scene) => {
    const args = ['-of', 'AAIGrid', ...creationArguments(gridOptions(scene))];
    return entries(translate(firstBand(setting, scene), join(setting.directory, `${scene.name}.asc`), args), READERS);
  });
  return [lossless('Deflate'), lossless('LZW'), lossy('JPEG', { PHOTOMETRIC: 'YCBCR' }), lossy('WebP'), grid];
}

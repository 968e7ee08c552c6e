import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromArrayBuffer } from 'geotiff';
import { RS_AsCOG, RS_AsGeoTiff, RS_FromGeoTiff } from 'rasterwright/light';
import { checkFile, type Expected } from '../check.js';
import { creationArguments, translate } from '../gdal.js';
import { outputPath } from '../measure.js';
import { answerOf } from '../processes.js';
import type { Entry, Row, Setting } from '../row.js';
import type { Scene } from '../scenes.js';
import type { Driver, Options, Program } from '../task.js';
import { size, speed } from './figures.js';

/** The mean error, of 255, that JPEG at quality 75 stays within on a busy scene. */
const JPEG_TOLERANCE = 12;
const COG_TILE_SIZE = 512;

interface Encoding {
  input: string;
  driver: Driver;
  /** Options for each tier, and GDAL's creation options. */
  light?: Options;
  native?: Options;
  creation?: Options;
  expected?: Expected;
}

/** Whether a scene suits JPEG and WebP. */
export function isRgb({ type, bandCount }: Scene): boolean {
  return type === 'Byte' && bandCount === 3;
}

/** A scene's first band as a file, since an ASCII grid has only one. */
export function firstBand({ directory }: Setting, scene: Scene): string {
  return translate(scene.path, join(directory, `band-${scene.name}.tif`), ['-b', '1']);
}

/** The fewest digits with which GDAL writes a scene's values without loss. Its default is 20, and slower. */
export function gridOptions({ type }: Scene): Options {
  return type.startsWith('Float') ? { SIGNIFICANT_DIGITS: type === 'Float32' ? 9 : 17 } : {};
}

/** A row of work in memory, with a case for each scene. */
export function sceneRow(
  setting: Setting,
  row: Pick<Row, 'id' | 'title' | 'figures'>,
  entriesOf: (scene: Scene) => Entry[] | Promise<Entry[]>,
): Row {
  async function cases(): ReturnType<Row['cases']> {
    const found: Record<string, Entry[]> = {};
    for (const scene of setting.scenes) found[scene.name] = await entriesOf(scene);
    return found;
  }
  return { ...row, warm: true, rounds: setting.quick ? 3 : 7, baseline: 'gdal-async', cases };
}

/** Lets the light tier choose the predictor and the blocks, and gives the others the same. */
async function tiffEncoding({ path }: Scene, driver: Driver, compression: string): Promise<Encoding> {
  const cog = driver === 'COG';
  const write = cog ? RS_AsCOG : RS_AsGeoTiff;
  const options = { compression, ...(cog && ({ tileSize: COG_TILE_SIZE, resampling: 'average' } as const)) };
  const bytes = await write(await RS_FromGeoTiff(readFileSync(path)), options);
  const image = await (await fromArrayBuffer(new Uint8Array(bytes).buffer)).getImage();
  const predictor = Number((await image.fileDirectory.loadValue('Predictor')) ?? 1);
  const layout: Options = cog
    ? {
        PREDICTOR: ['NO', 'STANDARD', 'FLOATING_POINT'][predictor - 1],
        RESAMPLING: 'AVERAGE',
        BLOCKSIZE: COG_TILE_SIZE,
      }
    : { BLOCKYSIZE: image.getTileHeight(), ...(predictor > 1 && { PREDICTOR: predictor }) };
  const jpeg = compression === 'JPEG';
  return {
    input: path,
    driver,
    light: options,
    native: { ...options, predictor },
    creation: { COMPRESS: compression, ...layout, ...(jpeg && { PHOTOMETRIC: 'YCBCR' }) },
    expected: { compression, cog, tolerance: jpeg ? JPEG_TOLERANCE : 0 },
  };
}

function entriesFor(setting: Setting, encoding: Encoding): Entry[] {
  const { input, driver, light = {}, native = {}, creation = {}, expected } = encoding;
  const output = outputPath(setting, 'encoded');
  const check = (path: string) => checkFile(path, input, expected);
  const entry = (program: Program, options: Options, name: string = program): Entry => {
    return { name, program, task: { op: 'encode', input, output, driver, options }, check };
  };
  const entries = [entry('light', light), entry('native', native), entry('gdal-async', creation)];
  if (driver === 'GTiff' && creation.COMPRESS === 'DEFLATE') {
    entries.push(entry('gdal-async', { ...creation, ZLEVEL: 1 }, 'gdal-async, level 1'));
  }
  if (creation.COMPRESS === 'ZSTD') {
    entries.push(entry('gdal-async', { ...creation, ZSTD_LEVEL: 1 }, 'gdal-async, level 1'));
  }
  entries.push(entry('rasterio', creation));
  if (answerOf('gdal_translate', '--version')) {
    const command = ['gdal_translate', '-q', '-of', driver, ...creationArguments(creation), input, output];
    entries.push({ name: 'gdal_translate', command, output, check, rounds: 1 });
  }
  if (creation.COMPRESS === 'NONE') entries.push({ ...entry('geotiff', {}), rounds: 1 });
  return entries;
}

/** From pixels in memory to a file's bytes in memory, on one thread. */
export function encodeRows(setting: Setting): Row[] {
  const against =
    (atLeast?: number, atMost?: number): Row['figures'] =>
    (of) => [speed(of('light'), of('gdal-async'), atLeast), size(of('light'), of('gdal-async'), atMost)];
  const also =
    (figures: Row['figures'], peer: string, atLeast?: number): Row['figures'] =>
    (of) => [...figures(of), speed(of('light'), of(peer), atLeast)];
  const tiff = (id: string, title: string, compression: string, figures: Row['figures']): Row =>
    sceneRow(setting, { id, title, figures }, async (scene) => {
      if (compression === 'JPEG' && !isRgb(scene)) return [];
      return entriesFor(setting, await tiffEncoding(scene, id === 'cog' ? 'COG' : 'GTiff', compression));
    });
  return [
    tiff('deflate', 'Deflate encode', 'DEFLATE', also(against(1.5, 1.05), 'gdal-async, level 1')),
    tiff('zstd', 'ZSTD encode', 'ZSTD', also(against(2, 1.05), 'gdal-async, level 1')),
    tiff('lzw', 'LZW encode', 'LZW', against(1)),
    tiff('packbits', 'PackBits encode', 'PACKBITS', against(1)),
    tiff('uncompressed', 'Uncompressed encode', 'NONE', also(against(1), 'geotiff', 50)),
    tiff('cog', 'COG encode', 'DEFLATE', against(1)),
    tiff('jpeg', 'JPEG encode', 'JPEG', against()),
    sceneRow(setting, { id: 'png', title: 'PNG encode', figures: against() }, ({ path, type, bandCount }) =>
      ['Byte', 'UInt16'].includes(type) && bandCount <= 4 ? entriesFor(setting, { input: path, driver: 'PNG' }) : [],
    ),
    sceneRow(setting, { id: 'arcgrid', title: 'ArcGrid write', figures: against(1) }, (scene) =>
      entriesFor(setting, { input: firstBand(setting, scene), driver: 'AAIGrid', creation: gridOptions(scene) }),
    ),
  ];
}

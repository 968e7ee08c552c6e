// The main job: read rasters as (source, tile) rows, and write them as Deflate GeoTIFF tiles.
// Usage: npm run demo [-- <folder of rasters>]
import { execFileSync } from 'node:child_process';
import { mkdir, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createContext, RasterwrightError, RS_AsGeoTiff } from 'rasterwright';
import { makeScene } from './demo-scene.js';

const output = resolve('demo-output');
const tiles = join(output, 'tiles');
const page = join(output, 'preview.html');
const command = fileURLToPath(new URL('../dist/src/cli/main.js', import.meta.url));

async function findScenes() {
  // npm runs a script in the project's folder, and names the one that the user is in.
  if (process.argv[2]) return resolve(process.env.INIT_CWD ?? '.', process.argv[2]);
  const scenes = join(output, 'scene');
  await mkdir(scenes, { recursive: true });
  await writeFile(join(scenes, 'island.tif'), await RS_AsGeoTiff(makeScene()));
  console.log(`Made a scene in ${scenes}`);
  return scenes;
}

try {
  const report = await createContext()
    .read.format('raster_gbx')
    .option('sizeInMB', 0.75)
    .option('dropInvalid', true)
    .load(await findScenes())
    .write.format('gtiff_gbx')
    .mode('overwrite')
    .option('compression', 'deflate')
    .save(tiles);
  console.log(`Wrote ${report.files} tiles (${(report.bytes / 1e6).toFixed(1)} MB) to ${tiles}`);
  // As `rasterwright preview <tiles> <page>`.
  execFileSync(process.execPath, [command, 'preview', tiles, page], { stdio: ['ignore', 'ignore', 'inherit'] });
  console.log(`See them in a browser: ${pathToFileURL(page)}`);
} catch (error) {
  if (!(error instanceof RasterwrightError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}

// All use of the library is here, off the page's thread. One worker holds one raster.
import { RS_AsBase64, RS_Band, tier } from 'rasterwright/light';
import { nameWritten, readChosen } from './files.js';

/** @import { Raster, Tier } from 'rasterwright/light' */
/** @import { Tasks } from './tasks.js' */
/** @typedef {Parameters<Tier['encode']>[2]} Context */

const PICTURE_WIDTH = 1024;
/** A tab has less memory than a server. */
const LIMITS = {
  maxDecodedBytes: 1024 ** 3,
  maxBands: 1024,
  maxTags: 4096,
  maxExpressionDepth: 200,
  maxGeometryDepth: 64,
};

/** @type {{ name: string, raster: Raster }} */
let opened;

/** @param {Context} context */
async function makeSample(context) {
  const { makeScene } = await import('../demo-scene.js');
  const { bytes } = await tier.encode(makeScene(), { driver: 'GTiff' }, context);
  return { name: 'island.tif', content: bytes };
}

/** @type {{ [Name in keyof Tasks]: (input: Tasks[Name]['input'], context: Context) => Promise<Tasks[Name]['result']> }} */
const TASKS = {
  /** Opens the files, or the sample where there are none. */
  async open(files, context) {
    const file = files ? await readChosen(files) : await makeSample(context);
    const found = await tier.inspect(file, context);
    const raster = await tier.decode(file, {}, context);
    opened = { name: file.name, raster };
    const picture = `data:image/png;base64,${await RS_AsBase64(raster, PICTURE_WIDTH)}`;
    return { ...found, name: file.name, size: file.content.length, picture };
  },

  async save({ band, ...options }, context) {
    const raster = band ? RS_Band(opened.raster, [band]) : opened.raster;
    return { files: nameWritten(opened.name, await tier.encode(raster, options, context)) };
  },
};

/**
 * @template {keyof Tasks} Name
 * @param {MessageEvent<{ task: Name, input: Tasks[Name]['input'] }>} event
 */
self.onmessage = async ({ data: { task, input }, ports: [port] }) => {
  /** @type {Set<string>} */
  const warnings = new Set();
  try {
    const result = await TASKS[task](input, { limits: LIMITS, warn: (message) => warnings.add(message) });
    port.postMessage({ ...result, warnings: [...warnings] });
  } catch (error) {
    port.postMessage({ error: /** @type {Error} */ (error).message });
  }
};

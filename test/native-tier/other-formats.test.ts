import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { diagnoseGdal } from '../../native-tier/diagnose.js';
import { nativeTier as tier } from '../../native-tier/tier.js';
import { gdal, readWithGdal } from '../support/gdal.js';
import { scratchDirectory } from '../support/scratch.js';
import { context, scene } from './support.js';

const present = (drivers) => drivers.filter((name) => gdal.drivers.getNames().includes(name));
const fileOf = ({ bytes, sidecars, extension }) => ({ name: `a.${extension}`, content: bytes, sidecars });

/** Stores a written file as the tile formats do, under another name than GDAL gave it. */
function store({ bytes, extension, sidecars: { aux, prj, others } }) {
  const stem = join(scratchDirectory(), 'renamed');
  const parts = { [extension]: bytes, [`${extension}.aux.xml`]: aux, prj, ...others };
  for (const [suffix, content] of Object.entries(parts)) if (content) writeFileSync(`${stem}.${suffix}`, content);
  return `${stem}.${extension}`;
}

test.each(present(['HFA', 'ENVI', 'EHdr', 'netCDF', 'GPKG', 'JP2OpenJPEG', 'BMP', 'SAGA', 'RRASTER']))(
  '%s keeps pixels and georeferencing, for GDAL and on the way back',
  async (driver) => {
    const raster = scene();
    const written = await tier.encode(raster, { driver: driver.toLowerCase() }, context);
    expect(await tier.inspect(fileOf(written), context)).toMatchObject({ driver, info: { crs: { epsg: 32633 } } });
    const back = await tier.transcode(fileOf(written), { bands: [1] }, { driver: 'GTiff' }, context);
    for (const { bands, transform } of [readWithGdal(store(written)), readWithGdal(back.bytes)]) {
      expect([...bands[0]]).toEqual([...raster.band(1)]);
      expect(transform.map((value) => value + 0)).toEqual(raster.transform);
    }
  },
);

test.each(present(['JPEG', 'ENVI', 'EHdr', 'HFA', 'BMP', 'GIF', 'netCDF', 'GPKG', 'JP2OpenJPEG']))(
  'a cut %s file is invalid',
  async (driver) => {
    const written = await tier.encode(scene(), { driver }, context);
    const file = fileOf({ ...written, bytes: written.bytes.slice(0, written.bytes.length * 0.6) });
    await expect(tier.inspect(file, context)).rejects.toMatchObject({
      code: 'INVALID_RASTER',
      message: expect.not.stringContaining('vsimem'),
    });
  },
);

test.each([
  ['JPEG', { bands: [new Float32Array(64 * 48)] }, 'float32'],
  ['GIF', { bands: scene({}, 3).bands }, 'GIF'],
  ['VRT', {}, 'does not write raster files'],
  ['Zarr', {}, 'folder'],
  ['GTif', {}, 'Did you mean "GTiff"'],
])('%s is refused where it would lose the raster', async (driver, init, cause) => {
  await expect(tier.encode(scene(init), { driver }, context)).rejects.toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringContaining(cause),
  });
});

test('a CRS that is known only by its GeoTIFF keys is written', async () => {
  const geoKeys = {
    1024: [2],
    1026: 'Mars',
    2048: [32767],
    2050: [32767],
    2054: [9102],
    2056: [32767],
    2057: [3396190],
    2058: [3376200],
  };
  const { bytes } = await tier.encode(scene({ crs: { geoKeys } }), { driver: 'GTiff' }, context);
  expect(readWithGdal(bytes).wkt).toMatch(/^GEOGCS.*SPHEROID\["[^"]*",3396190,169\.89/);
});

test('the diagnosis names what this GDAL can write', async () => {
  const { gdalVersion, compressions, creatableDrivers } = await diagnoseGdal();
  expect(gdalVersion).toBe(gdal.version);
  expect(compressions).toEqual(expect.arrayContaining(['DEFLATE', 'LZW']));
  expect(creatableDrivers).toEqual(expect.arrayContaining(['GTiff', 'COG', 'PNG']));
  expect(creatableDrivers).not.toContain('VRT');
});

import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, onTestFinished, test } from 'vitest';
import { registerFunctions } from '../../src/duckdb.js';
import { createContext, expr, Raster } from '../../src/index.js';
import { readWithGdal, valuesByGdal } from '../support/gdal.js';
import { scratchDirectory } from '../support/scratch.js';
import { describeEachTier } from '../support/tiers.js';
import { TRANSFORM } from '../support/tiles.js';

const BANDS = [0, 10, 20].map((first) => Array.from({ length: 6 }, (_, index) => first + index));
const raster = Raster.from({
  width: 3,
  height: 2,
  bands: BANDS.map((band) => Uint8Array.from(band)),
  transform: TRANSFORM,
  crs: 32633,
});
const POLYGON = "ST_GeomFromWKT('POLYGON((15 15, 18 20, 15 24, 24 25, 15 15))')";

describeEachTier('SQL', ({ name, api, tier, tiffFormat }) => {
  function contextWithTables(options = {}) {
    const context = createContext({ tier: name, ...options });
    onTestFinished(() => context.close());
    for (const view of ['my_raster_table', 'Rasters'])
      context.createDataFrame([{ raster }]).createOrReplaceTempView(view);
    return context;
  }
  const firstValue = async (query) => Object.values((await contextWithTables().sql(query).collect())[0])[0];

  async function scenes() {
    const directory = scratchDirectory();
    mkdirSync(join(directory, 'in'));
    for (const file of ['a.tif', 'b.tif']) writeFileSync(join(directory, 'in', file), await api.RS_AsGeoTiff(raster));
    return { input: join(directory, 'in'), output: join(directory, 'out') };
  }

  test.each([
    ['SELECT RS_AsGeoTiff(raster) FROM my_raster_table', 'GTiff', 'NONE', BANDS],
    ["SELECT RS_AsGeoTiff(raster, 'LZW', '0.75') FROM my_raster_table", 'GTiff', 'LZW', BANDS],
    ['SELECT RS_AsArcGrid(raster) FROM my_raster_table', 'AAIGrid', 'NONE', [BANDS[0]]],
    ['SELECT RS_AsArcGrid(raster, 1) FROM my_raster_table', 'AAIGrid', 'NONE', [BANDS[1]]],
    ['SELECT RS_AsPNG(raster) FROM Rasters', 'PNG', 'NONE', BANDS],
    ['SELECT RS_AsPNG(RS_Band(raster, Array(3, 1, 2))) FROM Rasters', 'PNG', 'NONE', [BANDS[2], BANDS[0], BANDS[1]]],
  ])("runs Sedona's %s, also as a subquery", async (query, driver, compression, bands) => {
    const bytes = await firstValue(query);
    expect(readWithGdal(bytes)).toMatchObject({ driver, compression });
    expect(valuesByGdal(bytes)).toEqual(bands);
    expect(await firstValue(`SELECT * FROM (${query})`)).toEqual(bytes);
  });

  test.each([
    [`-215, 2, -2, 0, 0, 4326), 'D', false, 255.0, 0d`, { width: 5, height: 5, noData: 0 }, 255],
    [`-215, 2, -2, 0, 0, 4326), 'D'`, { width: 5, height: 5, noData: null }, 1],
    [`215, 2, -2, 0, 0, 0), 'D', true, 255, 0d, false`, { width: 255, height: 255, noData: 0 }, 255],
    [`215, 2, -2, 0, 0, 0), 'D', NULL, 7, NULL, false`, { width: 255, height: 255, noData: null }, 7],
  ])("runs Sedona's RS_AsRaster(…, %s)", async (rest, expected, value) => {
    const call = `RS_AsRaster(${POLYGON}, RS_MakeEmptyRaster(2, 255, 255, 3, ${rest})`;
    for (const query of [`SELECT ${call}`, `SELECT r FROM (SELECT ${call} r)`]) {
      const burnt = readWithGdal(await api.RS_AsGeoTiff(await firstValue(query)));
      expect(burnt).toMatchObject(expected);
      expect(new Set(burnt.bands[0])).toEqual(new Set([0, value]));
    }
  });

  test("runs Sedona's RS_Base64 examples", async () => {
    const context = contextWithTables();
    context
      .createDataFrame([{ h: 1, w: 2, band1: [0, 255], band2: Float64Array.of(255, 0) }])
      .createOrReplaceTempView('dataframe');
    const [{ baseString }] = await context
      .sql('select RS_Base64(h, w, band1, band2, RS_Array(h*w, 0)) as baseString from dataframe')
      .collect();
    const decode = (text) => valuesByGdal(Buffer.from(text.split(',').at(-1), 'base64')).slice(0, 3);
    expect(decode(baseString)).toEqual([
      [0, 255],
      [255, 0],
      [0, 0],
    ]);
    expect(decode(await firstValue('SELECT RS_Base64(raster) from rasters'))).toEqual(BANDS);
  });

  test('gives NULL for NULL', async () => {
    const columns =
      'RS_AsPNG(NULL) a, RS_Width(RS_FromGeoTiff(NULL)) b, RS_AsGeoTiff(RS_FromGeoTiff(n)) c, RS_Band(n, [1]) d';
    const query = `SELECT ${columns} FROM (SELECT NULL n)`;
    for (const text of [query, `FROM (${query})`]) {
      expect(await contextWithTables().sql(text).collect()).toEqual([{ a: null, b: null, c: null, d: null }]);
    }
  });

  test.each(["SELECT RS_FromGeoTiff('junk'::BLOB)", "SELECT 1 WHERE RS_Width(RS_FromGeoTiff('junk'::BLOB)) > 0"])(
    'keeps the code and message of the error in %s',
    async (query) => {
      const direct = await api.RS_FromGeoTiff(new TextEncoder().encode('junk')).catch((error) => error);
      const expected = {
        name: 'RasterwrightError',
        code: 'INVALID_RASTER',
        message: expect.stringContaining(direct.message),
      };
      await expect(firstValue(query)).rejects.toMatchObject(expected);
    },
  );

  test('passes on warnings', async () => {
    const warnings = [];
    const context = contextWithTables({ onWarning: (message) => warnings.push(message) });
    const rows = await context.sql('SELECT octet_length(RS_AsPNG(RS_MakeEmptyRaster(1, 2, 2, 0, 0, 1))) n').collect();
    expect([rows, warnings]).toEqual([[{ n: 0n }], [expect.stringContaining('float64')]]);
  });

  test('saves files read with read_blob', async () => {
    const { input, output } = await scenes();
    await contextWithTables()
      .sql(`SELECT filename, RS_AsPNG(RS_FromGeoTiff(content)) AS png FROM read_blob('${input}/*.tif')`)
      .write.format('raster')
      .options({ pathField: 'filename', fileExtension: '.png' })
      .save(output);
    const files = readdirSync(output, { recursive: true }).filter((path) => path.endsWith('.png'));
    expect(files.map((path) => valuesByGdal(join(output, path)))).toEqual([BANDS, BANDS]);
  });

  test('joins tiles, rebuilds them and hands them to a tile writer', async () => {
    const { input, output } = await scenes();
    const context = contextWithTables();
    context.read.format(tiffFormat).load(input).createOrReplaceTempView('tiles');
    context.createDataFrame([{ file: 'b.tif', label: 'chosen' }]).createOrReplaceTempView('labels');
    const tile = `named_struct('cellid', -1L, 'raster', RS_AsGeoTiff(RS_Band(RS_FromGeoTiff(tile.raster), [2])), 'metadata', map())`;
    await context
      .sql(`SELECT label AS source, ${tile} AS tile FROM tiles JOIN labels ON parse_filename(tiles.source) = file`)
      .write.format(tiffFormat)
      .option('nameCol', 'source')
      .save(output);
    expect(readdirSync(output)).toEqual(['chosen.tif']);
    expect(readWithGdal(join(output, 'chosen.tif'))).toMatchObject({ transform: TRANSFORM, epsg: 32633 });
    expect(valuesByGdal(join(output, 'chosen.tif'))).toEqual([BANDS[1]]);
  });

  test('gives rasters that expressions take', async () => {
    const frame = contextWithTables().sql('SELECT RS_Band(raster, [3]) AS blue FROM rasters');
    const [{ tiff }] = await frame.withColumn('tiff', expr('RS_AsGeoTiff(blue)')).collect();
    expect(valuesByGdal(tiff)).toEqual([BANDS[2]]);
  });

  test("runs on a user's own connection", async () => {
    const { input } = await scenes();
    const connection = await (await DuckDBInstance.create()).connect();
    onTestFinished(() => connection.closeSync());
    await registerFunctions(connection, { tier });
    await connection.run(
      `CREATE TABLE kept AS SELECT RS_FromGeoTiff(content) r FROM read_blob('${input}/*') UNION ALL SELECT NULL`,
    );
    const result = await connection.runAndReadAll(
      'SELECT RS_AsPNG(r, NULL), RS_SRID(r), RS_MetaData(r).gridWidth FROM kept',
    );
    const rows = result.getRows().map(([png, ...rest]) => [png && valuesByGdal(png.bytes), ...rest]);
    expect(rows).toEqual([
      [BANDS, 32633, 3],
      [BANDS, 32633, 3],
      [null, null, null],
    ]);
    await expect(connection.run("SELECT RS_AsGeoTiff(r, 'LZX') FROM kept")).rejects.toThrow(
      /INVALID_\w+: RS_AsGeoTiff: .*LZX/,
    );
  });
});

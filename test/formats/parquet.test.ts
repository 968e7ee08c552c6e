import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { createContext, Raster, TILE_SCHEMA } from '../../src/index.js';
import { readWithGdal } from '../support/gdal.js';
import { scratchDirectory } from '../support/scratch.js';

const context = createContext();
const duck = await (await DuckDBInstance.create()).connect();
const TILES = [
  { source: 'é.tif', tile: { cellid: -1n, raster: Uint8Array.of(0, 255, 128), metadata: { driver: 'GTiff', b: '' } } },
  { source: 'b.tif', tile: { cellid: 2n ** 62n + 1n, raster: new Uint8Array(), metadata: {} } },
  { source: null, tile: null },
];
const load = (path) => context.read.format('parquet').load(path);

async function save(frame, options = {}) {
  const target = join(scratchDirectory(), 'table');
  await frame.write.format('parquet').options(options).save(target);
  return target;
}

test.each(['snappy', 'gzip', 'none'])('DuckDB reads a tile table written with %s', async (compression) => {
  const target = await save(context.createDataFrame(TILES, TILE_SCHEMA), { compression });
  const result = await duck.runAndReadAll(
    `SELECT tile, source, tile.cellid, hex(tile.raster), tile.metadata['driver'] FROM '${target}/*.parquet'`,
  );
  expect(String(result.columnType(0))).toBe('STRUCT("cellid" BIGINT, "raster" BLOB, "metadata" MAP(VARCHAR, VARCHAR))');
  expect(result.getRows().map((row) => row.slice(1))).toEqual([
    ['é.tif', -1n, '00FF80', 'GTiff'],
    ['b.tif', 2n ** 62n + 1n, '', null],
    [null, null, null, null],
  ]);
  expect(readdirSync(target).sort()).toEqual(['_SUCCESS', expect.stringMatching(/^part-00000-.*\.parquet$/)]);
});

test.each(['snappy', 'zstd', 'gzip', 'brotli', 'lz4'])(
  'reads a tile table that DuckDB wrote with %s',
  async (codec) => {
    const target = await save(context.createDataFrame(TILES, TILE_SCHEMA));
    await duck.run(`COPY (FROM '${target}/*.parquet') TO '${target}.parquet' (COMPRESSION ${codec})`);
    const frame = load(`${target}.parquet`);
    expect([await frame.collect(), frame.schema]).toEqual([TILES, TILE_SCHEMA]);
  },
);

test("keeps any frame's values and types", async () => {
  const raster = Raster.from({
    width: 2,
    height: 1,
    bands: [Float32Array.of(0.25, -1)],
    bbox: [0, 0, 2, 1],
    crs: 4326,
  });
  const row = {
    n: 1,
    x: -0,
    ok: false,
    at: new Date(-5),
    list: [[1.5, null], []],
    image: { raster, g: { type: 'Point', coordinates: [1, 2], srid: 4326 } },
  };
  const source = context
    .createDataFrame([row])
    .withColumn('made', () => ({ bytes: Uint8Array.of(1), data: Float64Array.of(2) }));
  const target = await save(source);
  const [found] = await load(target).collect();
  expect(found).toEqual({
    ...row,
    image: { ...row.image, raster: expect.any(Raster) },
    made: { bytes: Uint8Array.of(1), data: [2] },
  });
  expect([found.image.raster.bands, found.image.raster.crs.epsg]).toEqual([raster.bands, 4326]);
  const [[blob, at]] = (
    await duck.runAndReadAll(`SELECT image.raster, epoch_ms("at") FROM '${target}/*.parquet'`)
  ).getRows();
  expect([[...readWithGdal(blob.bytes).bands[0]], at]).toEqual([[0.25, -1], -5n]);
});

test('keeps the schema of a frame without rows', async () => {
  const frame = load(await save(context.createDataFrame([], TILE_SCHEMA)));
  expect([await frame.collect(), frame.schema]).toEqual([[], TILE_SCHEMA]);
});

test('bounds row groups and files by bytes', async () => {
  const rows = Array.from({ length: 30 }, (_, n) => ({ n, bytes: new Uint8Array(2 * 1024 ** 2).fill(n) }));
  const target = await save(context.createDataFrame(rows), { compression: 'none' });
  const sizes = `SELECT count(DISTINCT file_name), max(row_group_num_rows) FROM parquet_metadata('${target}/*.parquet')`;
  expect((await duck.runAndReadAll(sizes)).getRows()).toEqual([[2n, 8n]]);
  expect((await load(target).collect()).map(({ n, bytes }) => [n, bytes.at(-1)])).toEqual(rows.map(({ n }) => [n, n]));
});

test('reads partition folders as columns', async () => {
  const target = join(scratchDirectory(), 'run=1');
  await duck.run(
    `COPY (FROM (VALUES (1, 'a b'), (2, 'c')) t(n, zone)) TO '${target}' (FORMAT parquet, PARTITION_BY zone)`,
  );
  expect(await load(target).collect()).toEqual([
    { n: 1, zone: 'a b' },
    { n: 2, zone: 'c' },
  ]);
});

test('refuses files whose columns differ, and a file that is not Parquet', async () => {
  const target = await save(context.createDataFrame([{ a: 1 }]));
  await duck.run(`COPY (SELECT 1 b) TO '${target}/z.parquet'`);
  await expect(load(target).count()).rejects.toMatchObject({
    code: 'SCHEMA_MISMATCH',
    message: expect.stringMatching(/z\.parquet.*"b"/),
  });
  writeFileSync(`${target}/z.parquet`, 'PAR1 cut short');
  await expect(load(target).count()).rejects.toMatchObject({
    code: 'IO',
    message: expect.stringMatching(/z\.parquet/),
  });
});

test('refuses a value that its column would wrap', async () => {
  const frame = context.createDataFrame([{ n: 2 ** 31 }], [{ name: 'n', type: 'int' }]);
  await expect(save(frame)).rejects.toMatchObject({ code: 'SCHEMA_MISMATCH' });
});

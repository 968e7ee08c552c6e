import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { col, createContext, lit, TILE_SCHEMA } from '../../src/index.js';
import { faultOf } from '../support/fault-of.js';
import { scratchDirectory } from '../support/scratch.js';
import { describeEachTier } from '../support/tiers.js';
import { contentsOf, putFiles, tileRow } from '../support/tiles.js';

describeEachTier('the schema of tile writers', ({ anyFormat, tiffFormat }) => {
  const ctx = createContext();
  const { source, tile } = tileRow('a.tif');
  const { cellid: _, ...withoutCellid } = tile;

  test.each([
    ['an extra column', { source, tile, id: 1 }, ['extra column "id"']],
    ['a missing column', { tile }, ['missing column "source"']],
    ['a mistyped column', { source: 7, tile }, ['column "source" is int, not string']],
    ['a tile that is no struct', { source, tile: tile.raster }, ['column "tile" is binary']],
    ['an extra field', { source, tile: { ...tile, band: 1 } }, ['extra field "tile.band"']],
    ['a missing field', { source, tile: withoutCellid }, ['missing field "tile.cellid"']],
    ['a mistyped field', { source, tile: { ...tile, cellid: 1 } }, ['"tile.cellid" is int, not bigint']],
    ['metadata that is not text', { source, tile: { ...tile, metadata: { a: 1 } } }, ['"tile.metadata"']],
    ['a null raster', { source, tile: { ...tile, raster: null } }, ['"tile.raster" is null']],
    ['several faults', { name: source, tile: withoutCellid }, ['extra column "name"', '"source"', '"tile.cellid"']],
  ])('%s is refused before the target is touched', async (_title, row, parts) => {
    const target = join(scratchDirectory(), 'out');
    for (const format of [anyFormat, tiffFormat]) {
      const error = await faultOf(() => ctx.createDataFrame([row]).write.format(format).save(target));
      expect(error.code).toBe('SCHEMA_MISMATCH');
      for (const part of parts) expect(error.message).toContain(part);
    }
    expect(existsSync(target)).toBe(false);
  });

  test('an added column is refused without reading a row', async () => {
    const frame = ctx.read.format(anyFormat).load('no/such/folder').withColumn('id', lit(1));
    const error = await faultOf(() => frame.write.format(tiffFormat).save(scratchDirectory()));
    expect([error.code, error.message]).toEqual(['SCHEMA_MISMATCH', expect.stringContaining('extra column "id"')]);
  });

  test.each([
    ['mistyped', { source: 'late.tif', tile: { ...tile, raster: 'text' } }, '"tile.raster" is string'],
    ['incomplete', { source: 'late.tif' }, 'missing column "tile"'],
    ['too wide', { source: 'late.tif', tile, id: 1 }, 'extra column "id"'],
  ])('a %s row late in the rows is named, and the target stays as it was', async (_title, bad, cause) => {
    const target = putFiles(scratchDirectory(), { 'old.tif': 'old' });
    const before = contentsOf(target);
    const rows = [...Array.from({ length: 40 }, (_row, index) => ({ source: `${index}.tif`, tile })), bad];
    async function* stream() {
      yield* rows;
    }
    for (const given of [rows, stream()]) {
      const error = await faultOf(() =>
        ctx.createDataFrame(given).write.format(tiffFormat).mode('overwrite').save(target),
      );
      expect(error.code).toBe('SCHEMA_MISMATCH');
      expect(error.message).toContain('Row 41 (late.tif)');
      expect(error.message).toContain(cause);
      expect(contentsOf(target)).toEqual(before);
      expect(readdirSync(target)).toEqual(['old.tif']);
    }
  });

  test('column order, a Map and a Buffer make no difference', async () => {
    const row = { tile: { metadata: new Map([['k', 'v']]), raster: Buffer.from(tile.raster), cellid: 3n }, source };
    const target = scratchDirectory();
    await ctx.createDataFrame([row]).write.format(tiffFormat).option('nameCol', 'tile.metadata.k').save(target);
    expect(readdirSync(target)).toEqual(['v.tif']);
  });

  test('source can be overwritten from another column', async () => {
    const target = scratchDirectory();
    const frame = ctx.createDataFrame([{ source, tile, scene_id: 'S2A' }]).withColumn('source', col('scene_id'));
    await frame.drop('scene_id').write.format(tiffFormat).option('nameCol', 'source').save(target);
    expect(readdirSync(target)).toEqual(['S2A.tif']);
  });

  test.each([[TILE_SCHEMA], [undefined]])('an empty frame gives an empty directory', async (schema) => {
    const target = join(scratchDirectory(), 'out');
    const report = await ctx.createDataFrame([], schema).write.format(tiffFormat).save(target);
    expect(report).toEqual({ rows: 0, files: 0, bytes: 0, skipped: 0, renamed: 0, warnings: [] });
    expect(readdirSync(target)).toEqual([]);
  });
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createContext, defineWriter, register } from '../../src/index.js';
import { faultOf } from '../support/fault-of.js';
import { readWithGdal } from '../support/gdal.js';
import { scratchDirectory } from '../support/scratch.js';
import { describeEachTier } from '../support/tiers.js';
import { contentsOf, filesIn, putFiles, sceneBytes, tileRow } from '../support/tiles.js';

describeEachTier('naming and save modes', ({ name, tier, anyFormat, tiffFormat }) => {
  const ctx = createContext({ onWarning() {} });
  const save = (rows, target, options = {}, mode = 'error') =>
    ctx.createDataFrame(rows).write.format(tiffFormat).options(options).mode(mode).save(target);
  const bySource = { nameCol: 'source' };
  const seedsIn = (target) =>
    Object.fromEntries(filesIn(target).map((file) => [file, readWithGdal(join(target, file)).bands[0][0]]));

  test('without nameCol a name is the stem and eight hex digits, the same on each run', async () => {
    const rows = [tileRow('/in/a.tif', { cellid: 0n }), tileRow('/in/a.tif', { cellid: 1n }), tileRow('/other/a.tif')];
    const [first, second] = [scratchDirectory(), scratchDirectory()];
    const report = await save(rows, first);
    await save(rows, second);
    expect(readdirSync(first)).toEqual(Array(3).fill(expect.stringMatching(/^a_[0-9a-f]{8}\.tif$/)));
    expect(readdirSync(second)).toEqual(readdirSync(first));
    expect(report).toEqual({
      rows: 3,
      files: 3,
      bytes: 3 * rows[0].tile.raster.length,
      skipped: 0,
      renamed: 0,
      warnings: [],
    });
  });

  test.each([
    [{ nameCol: 'source' }, '/a/S2.B04.tif', 'S2.B04.tif'],
    [{ nameCol: 'source' }, 'S2.B04', 'S2.B04.tif'],
    [{ NAMECOL: 'source', ext: '.tiff' }, 'a.tif', 'a.tiff'],
    [{ nameCol: 'source', ext: 'png' }, 'a.tif', 'a.png'],
    [{ nameCol: 'tile.cellid' }, 'a.tif', '617700169958293503.tif'],
    [{ nameCol: 'tile.metadata.scene.id' }, 'a.tif', 'x.tif'],
  ])('%o names %s as %s, and it is a GeoTIFF', async (options, source, expected) => {
    const target = scratchDirectory();
    await save([tileRow(source, { cellid: 617700169958293503n, metadata: { 'scene.id': '../x' } })], target, options);
    expect(readdirSync(target)).toEqual([expected]);
    expect(readWithGdal(join(target, expected)).driver).toBe('GTiff');
  });

  test.each([
    [{ nameCol: 'scene' }, /must be source, tile.cellid or tile.metadata/],
    [{ nameCol: 'tile.metadata.absent' }, /Row 1 \(a.tif\).*tile.metadata.absent/],
    [{ nameColl: 'source' }, /Did you mean "nameCol"/],
    [{ onCollision: 'rename' }, /one of suffix, error, replace, skip/],
    [{ compression: 'gzip' }, /None, PackBits, Deflate/],
  ])('%o is refused', async (options, message) => {
    const error = await faultOf(() => save([tileRow('a.tif')], scratchDirectory(), options));
    expect([error.code, error.message]).toEqual(['INVALID_OPTION', expect.stringMatching(message)]);
  });

  test.each([
    ['suffix', { 'a.tif': 1, 'a_1.tif': 2, 'a_2.tif': 3 }, { files: 2, renamed: 2, skipped: 0 }],
    ['replace', { 'a.tif': 3 }, { files: 1, renamed: 0, skipped: 1 }],
    ['skip', { 'a.tif': 1 }, { files: 0, renamed: 0, skipped: 2 }],
  ])('onCollision %s', async (onCollision, seeds, counts) => {
    const target = putFiles(scratchDirectory(), { 'a.tif': sceneBytes({ seed: 1 }) });
    const rows = [tileRow('x/a.tif', { seed: 2 }), tileRow('y/a.tif', { seed: 3 })];
    const report = await save(rows, target, { ...bySource, onCollision }, 'append');
    expect(seedsIn(target)).toEqual(seeds);
    expect(report).toMatchObject({ rows: 2, ...counts });
    if (onCollision === 'suffix') expect(report.warnings).toHaveLength(1);
  });

  test('onCollision error leaves the target as it was', async () => {
    const target = putFiles(scratchDirectory(), { 'old.tif': 'old' });
    const rows = ['b.tif', 'a.tif', 'a.tif'].map((source) => tileRow(source));
    const error = await faultOf(() => save(rows, target, { ...bySource, onCollision: 'error' }, 'overwrite'));
    expect(error.code).toBe('NAME_COLLISION');
    expect(readdirSync(target)).toEqual(['old.tif']);
  });

  test('error and ignore leave content alone, and append adds to it', async () => {
    const target = putFiles(scratchDirectory(), { 'old.tif': sceneBytes({ seed: 1 }) });
    const rows = [tileRow('new.tif', { seed: 2 })];
    for (const mode of ['error', 'ErrorIfExists']) {
      expect((await faultOf(() => save(rows, target, bySource, mode))).code).toBe('PATH_EXISTS');
    }
    expect((await faultOf(() => save(rows, target, bySource, 'replace'))).code).toBe('INVALID_OPTION');
    expect(await save(rows, target, bySource, 'ignore')).toMatchObject({ files: 0 });
    expect(seedsIn(target)).toEqual({ 'old.tif': 1 });
    await save(rows, target, bySource, 'append');
    expect(seedsIn(target)).toEqual({ 'old.tif': 1, 'new.tif': 2 });
  });

  test('ignore writes into an empty directory', async () => {
    expect(await save([tileRow('a.tif')], scratchDirectory(), {}, 'ignore')).toMatchObject({ files: 1 });
  });

  test('overwrite removes earlier rasters of its extension with their sidecars, and nothing else', async () => {
    const kept = { 'notes.txt': 'n', 'other.png': 'p', 'other.pgw': 'w', 'sub/deep.tif': 'd' };
    const target = putFiles(scratchDirectory(), { ...kept, 'old.tif': 'o', 'old.tfw': 'w', 'old.tif.aux.xml': 'x' });
    await save([tileRow('new.tif')], target, bySource, 'overwrite');
    expect(filesIn(target)).toEqual([...Object.keys(kept), 'new.tif'].sort());
  });

  test('a directory can be read and overwritten in one job', async () => {
    const files = Object.fromEntries(Array.from({ length: 30 }, (_, seed) => [`s${seed}.tif`, sceneBytes({ seed })]));
    const target = putFiles(scratchDirectory(), files);
    const before = seedsIn(target);
    const writer = ctx.read.format(anyFormat).load(target).write.format(tiffFormat).mode('overwrite');
    await writer.options({ ...bySource, compression: 'lzw' }).save(target);
    expect(seedsIn(target)).toEqual(before);
    expect(readWithGdal(join(target, 's7.tif')).compression).toBe('LZW');
  });

  test('register adds one tier, and appendOnly refuses overwrite', async () => {
    const bare = createContext({ builtins: false });
    const frame = bare.createDataFrame([tileRow('a.tif')]);
    const target = putFiles(scratchDirectory(), { 'old.tif': 'old' });
    expect(bare.formats()).toEqual([]);
    expect((await faultOf(() => frame.write.format(tiffFormat).save(target))).code).toBe('UNKNOWN_FORMAT');
    register(bare, tier, { appendOnly: true });
    expect(bare.formats()).toEqual([anyFormat, tiffFormat]);
    const error = await faultOf(() => frame.write.format(tiffFormat).mode('overwrite').save(target));
    expect([error.code, error.message]).toEqual(['UNSUPPORTED', expect.stringContaining('append')]);
    await frame.write.format(tiffFormat).mode('append').save(target);
    expect(readdirSync(target)).toHaveLength(2);
  });

  test("a user's writer gets the schema check, the naming, the modes and the safe commit", async () => {
    const own = createContext({ tier: name, onWarning() {} });
    const encode = async (row, options) => {
      if (row.source === 'bad') throw new Error('no good');
      return new TextEncoder().encode(`${options.prefix}${row.tile.cellid}`);
    };
    own.register(defineWriter({ name: 'txt', extension: 'txt', encode }));
    const target = putFiles(scratchDirectory(), { 'old.txt': 'old', 'kept.tif': 'kept' });
    const write = (rows) =>
      own
        .createDataFrame(rows)
        .write.format('TXT')
        .options({ ...bySource, prefix: '#' })
        .mode('overwrite')
        .save(target);
    const before = contentsOf(target);
    expect((await faultOf(() => write([{ source: 'a' }]))).code).toBe('SCHEMA_MISMATCH');
    expect((await faultOf(() => write([tileRow('a'), tileRow('bad')]))).message).toBe('Row 2 (bad): no good');
    expect(contentsOf(target)).toEqual(before);
    await write([tileRow('a.tif', { cellid: 4n }), tileRow('a.tif', { cellid: 5n })]);
    expect(filesIn(target)).toEqual(['a.txt', 'a_1.txt', 'kept.tif']);
    expect(readFileSync(join(target, 'a_1.txt'), 'utf8')).toBe('#5');
  });
});

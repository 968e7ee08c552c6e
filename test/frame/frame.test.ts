import { expect, onTestFinished, test, vi } from 'vitest';
import { col, createContext, expr, lit, RS_MakeEmptyRaster } from '../../src/index.js';
import { faultOf } from '../support/fault-of.js';
import { scratchDirectory } from '../support/scratch.js';
import { filesIn, putFiles, sceneBytes, tileRow } from '../support/tiles.js';

const ctx = createContext();
const numbers = () => ctx.createDataFrame([1, 2, 3].map((n) => ({ n, nested: { text: `t${n}` } })));

function printed() {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  return () => log.mock.calls.join('\n');
}

test('columns are added, replaced in place, selected and dropped, with types known at once', async () => {
  const frame = numbers()
    .withColumn('N', expr('n * 2'))
    .withColumn('k', lit(5n))
    .withColumn('late', async (row) => row.N + 1)
    .select('*', col('nested.text').alias('t'), lit('x').alias('x'))
    .drop('nested', 'absent');
  expect(frame.schema.map(({ name, type }) => `${name}:${type}`)).toEqual([
    'N:int',
    'k:bigint',
    'late:any',
    't:string',
    'x:string',
  ]);
  expect((await frame.collect())[2]).toEqual({ N: 6, k: 5n, late: 7, t: 't3', x: 'x' });
});

test('filter takes a function or an expression', async () => {
  expect(
    await numbers()
      .filter((row) => row.n > 1)
      .count(),
  ).toBe(2);
  expect(await numbers().filter("n > 1 and nested.text <> 't3'").collect()).toEqual([{ n: 2, nested: { text: 't2' } }]);
  expect(() => numbers().filter('n + 1')).toThrow(/true or false/);
});

test('faults in names are found before any row runs, with the nearest name', () => {
  expect(() => numbers().select('nestd')).toThrow(/Did you mean "nested"/);
  expect(() => numbers().select('n', 'n')).toThrow(/Two columns are named "n"/);
  expect(() => ctx.read.format('gtif_gbx').load('x')).toThrow(/Did you mean "gtiff_gbx"/);
  expect(() => createContext({ worker: 2 })).toThrow(/Did you mean "workers"/);
  expect(() => createContext({ limits: { maxBands: 'many' } })).toThrow(/maxBands must be a number above 0/);
});

test('a frame is lazy, and limit stops an endless source', async () => {
  const state = { made: 0, closed: false };
  function* endless() {
    try {
      while (true) yield { n: state.made++ };
    } finally {
      state.closed = true;
    }
  }
  const frame = ctx.createDataFrame(endless()).selectExpr('n + 1 as n').limit(2);
  expect(state.made).toBe(0);
  expect(await frame.collect()).toEqual([{ n: 1 }, { n: 2 }]);
  await vi.waitFor(() => expect(state.closed).toBe(true));
  expect(state.made).toBeLessThan(100);
});

test('a spent iterator is an error, and never an empty frame that overwrites', async () => {
  const frame = ctx.createDataFrame([tileRow('a.tif')].values());
  const target = putFiles(scratchDirectory(), { 'old.tif': 'old' });
  expect(await frame.count()).toBe(1);
  const error = await faultOf(() => frame.write.format('gtiff_gbx').mode('overwrite').save(target));
  expect([error.code, filesIn(target)]).toEqual(['INVALID_ARGUMENT', ['old.tif']]);
});

test("a stream's schema comes from its first row, with room for later ones", async () => {
  const frame = ctx.createDataFrame(
    [
      { n: 1, s: null },
      { n: 1.5, s: 'x' },
    ].values(),
  );
  expect(() => frame.schema).toThrow(/resolveSchema/);
  expect(await frame.resolveSchema()).toEqual([
    { name: 'n', type: 'double' },
    { name: 's', type: 'any' },
  ]);
  expect(await frame.count()).toBe(2);
});

test('an error in a function names the row and keeps its code', async () => {
  const rows = [sceneBytes(), Uint8Array.of(1, 2)].map((content, index) => ({ path: `${index}.tif`, content }));
  const error = await faultOf(() => ctx.createDataFrame(rows).selectExpr('RS_FromGeoTiff(content)').collect());
  expect([error.code, error.message]).toEqual(['INVALID_RASTER', expect.stringMatching(/^Row 2 \(1.tif\): /)]);
});

test('a cancel ends a job whose source hangs', async () => {
  const controller = new AbortController();
  async function* stuck() {
    yield tileRow('a.tif');
    await new Promise(() => {});
  }
  const cancelled = createContext({ signal: controller.signal, onProgress: () => controller.abort() });
  const target = scratchDirectory();
  const error = await faultOf(() => cancelled.createDataFrame(stuck()).write.format('gtiff_gbx').save(target));
  expect([error.code, filesIn(target)]).toEqual(['ABORTED', []]);
});

test('progress ends at the totals', async () => {
  const raster = sceneBytes();
  const onProgress = vi.fn();
  const frame = createContext({ onProgress })
    .read.format('gtiff_gbx')
    .load(putFiles(scratchDirectory(), { 'a.tif': raster, 'b.tif': raster }));
  await frame.write.format('gtiff_gbx').save(scratchDirectory());
  const bytes = 2 * raster.length;
  expect(onProgress).toHaveBeenLastCalledWith({
    rows: 2,
    files: 2,
    bytes,
    filesRead: 2,
    bytesRead: bytes,
    totalFiles: 2,
    totalBytes: bytes,
  });
});

test('show summarises rasters and binaries, and keeps control characters out', async () => {
  const output = printed();
  const row = { rast: RS_MakeEmptyRaster(2, 4, 3, 0, 0, 1), bytes: new Uint8Array(9), text: 'a\n\x1b' };
  await ctx.createDataFrame([row, row]).show(1);
  expect(output().split('\n').slice(1)).toEqual([
    '|                rast|     bytes|   text|',
    '+--------------------+----------+-------+',
    '|raster 4×3×2 float64|binary 9 B|a\\n\\x1b|',
    '+--------------------+----------+-------+',
    'only showing the first 1 rows',
  ]);
});

test('printSchema draws the tree at once', () => {
  const output = printed();
  ctx.read.format('raster_gbx').load('x').printSchema();
  expect(output().split('\n')).toEqual([
    'root',
    ' |-- source: string',
    ' |-- tile: struct',
    ' |    |-- cellid: bigint',
    ' |    |-- raster: binary',
    ' |    |-- metadata: map<string,string>',
  ]);
});

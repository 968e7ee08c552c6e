import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { convert, createContext } from '../../src/index.js';
import { faultOf } from '../support/fault-of.js';
import { readWithGdal } from '../support/gdal.js';
import { scratchDirectory } from '../support/scratch.js';
import { contentsOf, filesIn, putFiles, sceneBytes, tileRow } from '../support/tiles.js';

/** Large enough to go to a thread at once. */
const large = sceneBytes({ width: 2000, height: 1500 });

function watchThreads(onStart = (_thread) => {}) {
  const threads = [];
  const listener = (thread) => onStart(threads[threads.push(thread) - 1]);
  process.on('worker', listener);
  onTestFinished(() => void process.off('worker', listener));
  return threads;
}

function contextWith(workers) {
  const ctx = createContext({ workers });
  onTestFinished(() => ctx.close());
  return ctx;
}

const deflate = (frame, target) =>
  frame.write.format('gtiff_gbx').mode('overwrite').option('compression', 'deflate').save(target);

test('a small job starts no thread', async () => {
  const threads = watchThreads();
  await deflate(contextWith(2).createDataFrame([tileRow('a'), tileRow('b')]), scratchDirectory());
  expect(threads).toEqual([]);
});

test('files do not depend on the number of workers', async () => {
  const threads = watchThreads();
  const folder = putFiles(scratchDirectory(), { 'a.tif': large, 'b.tif': sceneBytes(), 'c.tif': large });
  const results = [];
  for (const workers of [0, 1, 2]) {
    const target = scratchDirectory();
    await deflate(contextWith(workers).read.format('raster_gbx').load(folder), target);
    results.push(contentsOf(target));
  }
  expect(threads).toHaveLength(3);
  expect(Object.keys(results[0])).toHaveLength(3);
  expect(results.slice(1)).toEqual([results[0], results[0]]);
});

test("one large raster's blocks are spread over the threads, with the same result", async () => {
  const threads = watchThreads();
  const folder = putFiles(scratchDirectory(), { 'a.tif': sceneBytes({ width: 4000, height: 3000 }) });
  for (const workers of [0, 2])
    await convert(join(folder, 'a.tif'), join(folder, `${workers}.tif`), { cog: true, workers });
  const contents = contentsOf(folder);
  expect([threads.length, contents['0.tif'] === contents['2.tif']]).toEqual([2, true]);
});

test("expressions run on threads, and leave the caller's buffers, other columns and error codes whole", async () => {
  const threads = watchThreads();
  const ctx = contextWith(2);
  const rows = Array.from({ length: 12 }, () => ({ content: large }));
  const folder = putFiles(scratchDirectory(), { 'a.tif': large });
  for (const frame of [ctx.createDataFrame(rows), ctx.read.format('binaryFile').load(folder)]) {
    const last = (
      await frame
        .selectExpr('content', 'RS_FromGeoTiff(content) r')
        .selectExpr('*', "RS_AsGeoTiff(r, 'LZW') lzw")
        .collect()
    ).at(-1);
    expect([last.content.length, last.r.width, readWithGdal(last.lzw).compression]).toEqual([
      large.length,
      2000,
      'LZW',
    ]);
  }
  expect([threads.length, large.length > 0]).toEqual([2, true]);
  const cut = ctx.createDataFrame([{ content: large.subarray(0, 99_999) }]).selectExpr('RS_FromGeoTiff(content)');
  expect((await faultOf(() => cut.collect())).code).toBe('INVALID_RASTER');
});

test.each([0, 150])(
  'a worker that dies after %d ms fails the write cleanly, and the next write works',
  async (delay) => {
    const threads = watchThreads((thread) => threads.length === 1 && setTimeout(() => thread.terminate(), delay));
    const ctx = contextWith(2);
    const target = putFiles(scratchDirectory(), { 'old.tif': 'old' });
    const rows = (count) =>
      ctx.createDataFrame(Array.from({ length: count }, (_, index) => tileRow(`${index}`, { raster: large })));
    const error = await faultOf(() => deflate(rows(500), target));
    expect([error.code, error.message, filesIn(target)]).toEqual([
      'IO',
      expect.stringContaining('worker thread died'),
      ['old.tif'],
    ]);
    expect(await deflate(rows(2), target)).toMatchObject({ files: 2 });
  },
);

test('a context that is never closed lets Node exit, but not before its work is done', () => {
  const folder = putFiles(scratchDirectory(), { 'in/a.tif': large });
  const program = `
    import { createContext } from 'rasterwright';
    const [input, output] = process.argv.slice(1);
    const frame = createContext({ workers: 2 }).read.format('raster_gbx').load(input);
    console.log((await frame.write.format('gtiff_gbx').option('compression', 'lzw').save(output)).files);`;
  const args = ['--input-type=module', '-e', program, join(folder, 'in'), join(folder, 'out')];
  expect(spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000 })).toMatchObject({
    status: 0,
    stdout: '1\n',
  });
});

test('memory is freed early only where no user code has seen it', async () => {
  const folder = putFiles(scratchDirectory(), { 'a.tif': large });
  const seen = [];
  const watch = ({ tile }) => seen.push(tile.raster) > 0;
  for (const workers of [0, 1]) {
    const frame = contextWith(workers).read.format('gtiff_gbx').load(folder).filter(watch);
    await frame.write.format('gtiff_gbx').save(scratchDirectory());
    await deflate(frame, scratchDirectory());
  }
  expect(seen.map((bytes) => Buffer.compare(bytes, large))).toEqual([0, 0, 0, 0]);
});

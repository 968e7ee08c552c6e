import { mkdirSync, symlinkSync } from 'node:fs';
import { join, parse } from 'node:path';
import { expect, test } from 'vitest';
import { createContext, defineWriter } from '../../src/index.js';
import { checkOverwrite, describePrecious } from '../../src/output/overwrite-guard.js';
import { scratchDirectory } from '../support/scratch.js';
import { putFiles, sceneBytes, tileRow } from '../support/tiles.js';
import { planFor, seenByReaders, treeOf, write } from '../support/writes.js';
import { JOBS, prepareTrial, scenes, share, startChild } from './support/trial.js';
import { runWriter } from './support/writers.js';

const image = (origin, seed) => ({
  origin,
  geometry: 'POLYGON((0 0,1 0,1 1,0 0))',
  width: 1,
  height: 1,
  nBands: 1,
  data: [seed],
});
const tile = (source, seed) => tileRow(source, { seed });
const binary = (path, seed) => ({ path, bytes: sceneBytes({ seed }) });

test.each([
  ['gtiff_gbx', tile, 'nameCol', 'source'],
  ['gtiff_gdal', tile, 'nameCol', 'source'],
  ['raster_gbx', tile, 'onCollision', 'suffix'],
  ['own', tile, 'nameCol', 'source'],
  ['raster', binary, 'pathField', 'path'],
  ['geotiff', image, 'writeToCRS', 'EPSG:4326'],
])('%s gives each odd name a file of its own, inside the target', async (format, rowOf, option, value) => {
  const root = putFiles(scratchDirectory(), { 'victim.tif': 'safe', 'a/victim.tif': 'safe' });
  const names = [
    ...['..', '.', '', '../victim.tif', '../../victim', join(root, 'victim.tif'), '..\\..\\victim.tif', 'C:victim'],
    ...[`file://${root}/a%2F..%2Fvictim.tif`, 'nul\0.tif', 'CON', 'aux.tif', '_SUCCESS', '.rasterwright', '__proto__'],
    ...['x'.repeat(300), `${'x'.repeat(300)}y`, '雪'.repeat(300), 'Case', 'cASE', '\u00e9', 'e\u0301', '-rf', '$(x) *'],
  ];
  const context = createContext({ onWarning: () => {} });
  context.register(defineWriter({ name: 'own', extension: 'bin', encode: async (row) => row.tile.raster }));
  const target = join(root, 'a/out');
  await context
    .createDataFrame(names.map(rowOf))
    .write.format(format)
    .option(option, value)
    .mode('overwrite')
    .save(target);

  const outside = Object.entries(treeOf(root)).filter(([name]) => !name.startsWith('a/out/'));
  expect(Object.fromEntries(outside)).toEqual({ 'victim.tif': 'safe', 'a/victim.tif': 'safe' });
  const found = await seenByReaders(target);
  expect(new Set(Object.values(found)).size).toBe(names.length);
  expect(new Set(Object.keys(found).map((name) => name.normalize().toLowerCase())).size).toBe(names.length);
});

test.each(share(JOBS, 6))('links in the target are never followed: $writer, $tier, $mode', async (kind) => {
  const { root, job } = await prepareTrial(kind);
  const outside = putFiles(join(root, 'outside'), { file: 'safe', 'folder/s4.tif': 'safe' });
  const links = {
    's4.tif': 'file',
    's4.png': 'file',
    's4.pgw': 'file',
    's4.bin': 'file',
    's5.tif': 'absent',
    's5.png': 'folder',
    's2.asc.aux.xml': 'file',
    'folder.tif': 'folder',
  };
  for (const [name, to] of Object.entries(links)) symlinkSync(join(outside, to), join(job.target, name));
  // The target itself may be a link.
  symlinkSync(job.target, join(root, 'link'));
  expect((await runWriter({ ...job, target: join(root, 'link') })).bytes).toBeGreaterThan(0);
  expect(treeOf(outside)).toEqual({ file: 'safe', 'folder/s4.tif': 'safe' });
  expect(treeOf(root).link).toBe(`-> ${job.target}`);
});

test.each(['.rasterwright', '.rasterwright/write-dead'])('a link named %s leads no write outside', async (name) => {
  const root = putFiles(scratchDirectory(), { 'outside/write-dead/file': 'safe', 'outside/lease': 'safe' });
  mkdirSync(join(root, 'out', name, '..'), { recursive: true });
  symlinkSync(join(root, 'outside'), join(root, 'out', name));
  const outcome = await write(join(root, 'out'), { mode: 'overwrite' }, [['a.tif', '1']]).catch((error) => error);
  expect(outcome).toMatchObject(name === '.rasterwright' ? { code: 'UNSAFE_PATH' } : { files: 1 });
  expect(treeOf(join(root, 'outside'))).toEqual({ 'write-dead/file': 'safe', lease: 'safe' });
});

/** Overwrites `place` from a child whose home and working directory are scratch ones. */
async function overwriteFromScratchHome(writer, place) {
  const root = putFiles(scratchDirectory(), { 'users/me/keep.txt': '', 'jobs/here/keep.txt': '' });
  symlinkSync(join(root, 'users/me'), join(root, 'link'));
  const job = { writer, mode: 'overwrite', source: scenes(join(root, 'in'), 0, 0), target: join(root, place) };
  const home = join(root, 'users/me');
  const options = { cwd: join(root, 'jobs/here'), env: { ...process.env, HOME: home, USERPROFILE: home } };
  const outcome = await startChild(job, options).outcome;
  expect(treeOf(root)).toMatchObject({ 'users/me/keep.txt': '', 'jobs/here/keep.txt': '' });
  return outcome;
}

const PLACES = ['users/me', 'users', 'link', 'jobs/here', 'jobs'];
const REFUSALS = ['raster, direct', 'geotiff', 'parquet', 'own writer'].flatMap((writer) =>
  PLACES.map((place) => [writer, place]),
);

test.each(share(REFUSALS, 3))('%s refuses to overwrite %s', async (writer, place) => {
  expect(await overwriteFromScratchHome(writer, place)).toMatchObject({ code: 'UNSAFE_PATH' });
});

test('tiles may be overwritten in the working directory, where only rasters go', async () => {
  expect(await overwriteFromScratchHome('gtiff', 'jobs/here')).toMatchObject({ files: 4 });
});

test('the check, on its own, refuses the root', () => {
  const { root } = parse(process.cwd());
  const check = (settings) => () =>
    checkOverwrite(planFor(root, { mode: 'overwrite', ...settings }), describePrecious(root));
  expect(check({ layout: 'parts' })).toThrow('is the root directory');
  expect(check({ extensions: ['tif', 'conf'] })).toThrow('is the root directory');
  expect(check({})).not.toThrow();
  expect(describePrecious(scratchDirectory())).toBeNull();
});

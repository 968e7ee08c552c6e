import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { listFiles } from '../../src/input/listing.js';
import { openListed, readListed, readSidecars } from '../../src/input/read.js';
import { scratchDirectory } from '../support/scratch.js';
import { putFiles } from '../support/tiles.js';
import { write } from '../support/writes.js';

const PLAIN = { recursive: false, withSidecars: false };

/** A directory, itself named like a glob, of files that hold their own names. */
function directoryOf(...names) {
  const root = join(scratchDirectory(), 'data [v1] (é)');
  putFiles(root, Object.fromEntries(names.map((name) => [name, name])));
  const list = (paths, options) =>
    listFiles(
      [paths].flat().map((path) => join(root, path)),
      { ...PLAIN, ...options },
    );
  const found = async (paths, options) => (await list(paths, options)).map(({ path }) => path.slice(root.length + 1));
  return { root, list, found };
}

const NAMES = ['b.tif', 'a.tif', 'a[1].tif', 'a1.tif', '_SUCCESS', '.a.crc', 'd/c.png', 'd/e/f.tif', '_tmp/x.tif'];

test.each([
  ['.', false, ['a.tif', 'a1.tif', 'a[1].tif', 'b.tif']],
  ['d', true, ['d/c.png', 'd/e/f.tif']],
  ['*', false, ['a.tif', 'a1.tif', 'a[1].tif', 'b.tif', 'd/c.png']],
  ['?.{tif,png}', false, ['a.tif', 'b.tif']],
  ['*/*/*.tif', false, ['d/e/f.tif']],
  ['**/[c-f].*', false, ['d/c.png', 'd/e/f.tif']],
  ['d/**', false, ['d/c.png', 'd/e/f.tif']],
  ['a[1].tif', false, ['a[1].tif']],
  ['a[0-9].tif', false, ['a1.tif']],
  ['_tmp', false, ['_tmp/x.tif']],
  ['.a.crc', false, ['.a.crc']],
  [['b.tif', '?.tif'], false, ['a.tif', 'b.tif']],
])('%j (recursive: %s) lists %j', async (paths, recursive, expected) => {
  expect(await directoryOf(...NAMES).found(paths, { recursive })).toEqual(expected);
});

test.each(['absent', 'absent/*', '*.asc', 'a.tif/x', [['a.tif', 'absent']]])('%j is not found', async (paths) => {
  await expect(directoryOf(...NAMES).found(paths.flat?.() ?? paths)).rejects.toMatchObject({ code: 'PATH_NOT_FOUND' });
});

test('round brackets stand for themselves, and square ones may negate', async () => {
  const { found } = directoryOf('s (1).tif', 's 1.tif', 't+.tif');
  expect([await found('s (1)*'), await found('[!s]*'), await found('?+.tif')]).toEqual([
    ['s (1).tif'],
    ['t+.tif'],
    ['t+.tif'],
  ]);
});

test.runIf(process.platform === 'linux')('a name that is not UTF-8 is an error, not passed over', async () => {
  const { root, list } = directoryOf('a.tif');
  writeFileSync(Buffer.concat([Buffer.from(root), Buffer.from('/scène.tif', 'latin1')]), '');
  await expect(readListed((await list('.'))[1])).rejects.toThrow('not valid UTF-8');
});

test('a write without rows reads back as no files', async () => {
  const { found } = directoryOf('_SUCCESS');
  expect([await found('.'), await found('*')]).toEqual([[], []]);
});

test('file URLs are paths, and other schemes are refused', async () => {
  const { root } = directoryOf('a b.tif');
  expect((await listFiles([`${pathToFileURL(root)}/a%20?.tif`], PLAIN))[0].path).toBe(join(root, 'a b.tif'));
  await expect(listFiles(['hdfs://cluster/a'], PLAIN)).rejects.toMatchObject({ code: 'UNSUPPORTED' });
  await expect(listFiles([''], PLAIN)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});

test.each(['.', '*', [['Map.PNG', 'g.asc', 'g.tif', 'raw.bil']]])(
  'sidecars in any case go with their raster (%j)',
  async (paths) => {
    const names = [
      'Map.PNG',
      'map.pgw',
      'MAP.PRJ',
      'Map.PNG.aux.xml',
      'g.asc',
      'g.prj',
      'g.tif',
      'g.tif.msk',
      'g.tif.ovr',
    ];
    const files = await directoryOf(...names, 'raw.bil', 'raw.hdr', 'lost.tfw').list([paths].flat(2), {
      withSidecars: true,
    });
    const asText = (_, value) => (value instanceof Uint8Array ? Buffer.from(value).toString() : value);
    expect(JSON.parse(JSON.stringify(await Promise.all(files.map(readSidecars)), asText))).toEqual([
      { world: 'map.pgw', prj: 'MAP.PRJ', aux: 'Map.PNG.aux.xml' },
      { prj: 'g.prj' },
      { mask: 'g.tif.msk' },
      { others: { hdr: 'raw.hdr' } },
    ]);
  },
);

test('links are followed, but not in circles', async () => {
  const { root, found } = directoryOf('d/a.tif');
  const links = { 'd/up': '..', 'd/here': '.', self: 'self', dangling: 'absent', 'b.tif': 'd/a.tif' };
  for (const [name, to] of Object.entries(links)) symlinkSync(to, join(root, name));
  expect(await found('.', { recursive: true })).toEqual(['b.tif', 'd/a.tif']);
  expect(await found('**/*.tif')).toEqual(['b.tif', 'd/a.tif']);
});

test('a broken link to a raster is an error, not passed over', async () => {
  const { root, list } = directoryOf('a.tif');
  symlinkSync('absent.tif', join(root, 'b.TIF'));
  const [, link] = await list('.');
  await expect(readListed(link)).rejects.toMatchObject({
    code: 'PATH_NOT_FOUND',
    message: expect.stringContaining('b.TIF: it is a link'),
  });
});

test('a file is read into a buffer of its own, or by range', async () => {
  const [file] = JSON.parse(JSON.stringify(await directoryOf('abc.tif').list('.')));
  expect(Buffer.from((await readListed(file)).buffer).toString()).toBe('abc.tif');
  const source = await openListed(file);
  expect([source.size, source.localPath, Buffer.from(await source.read(4, 99)).toString()]).toEqual([
    7,
    file.path,
    'tif',
  ]);
  await source.close();
});

test('a file that changed or vanished after the listing is an error that names it', async () => {
  const [file] = await directoryOf('a.tif').list('.');
  writeFileSync(file.path, 'something else');
  await expect(readListed(file)).rejects.toThrow(`${file.path}: the file changed`);
  rmSync(file.path);
  for (const read of [readListed, openListed])
    await expect(read(file)).rejects.toMatchObject({ code: 'PATH_NOT_FOUND' });
});

test('listings made while overwrites commit each give one whole set', async () => {
  const target = scratchDirectory();
  const setOf = (round) =>
    Array.from({ length: 300 }, (_, index) => [`${index + (round % 2) * 150}.tif`, 'x'.repeat(round)]);
  await write(target, {}, setOf(1));
  let writing = true;
  const writer = (async () => {
    for (let round = 2; round < 5; round++) await write(target, { mode: 'overwrite' }, setOf(round));
  })().finally(() => {
    writing = false;
  });
  const seen = new Set();
  while (writing) {
    const files = await listFiles([target], PLAIN);
    seen.add(`${files.length} files of ${new Set(files.map(({ size }) => size)).size} size`);
  }
  await writer;
  expect([...seen]).toEqual(['300 files of 1 size']);
});

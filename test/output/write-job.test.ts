// The write protocol, alike on each store.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hadoopChecksum } from '../../src/output/checksum.js';
import { writeSingleFile } from '../../src/output/single-file.js';
import { abortWrite, beginWrite, commitWrite, openTask } from '../../src/output/write-job.js';
import { canServeS3, useS3Server } from '../support/s3-server.js';
import { scratchDirectory } from '../support/scratch.js';
import { putFiles } from '../support/tiles.js';
import { plainNames, planFor, s3TreeOf, seenByReaders, stage, treeOf, write } from '../support/writes.js';

describe('on a file system', () => {
  protocolSuite(async (files = {}) => {
    const target = join(scratchDirectory(), 'out put');
    putFiles(target, files);
    return { target, tree: async () => (existsSync(target) ? treeOf(target) : {}) };
  });
});

describe.skipIf(!canServeS3())('on S3', () => {
  const server = useS3Server();
  protocolSuite(async (files = {}) => {
    const target = `${await server().newBucket()}/out put`;
    for (const [name, text] of Object.entries(files)) await server().put(`${target}/${name}`, text);
    return { target, tree: () => s3TreeOf(server(), target) };
  });
});

test.each(['../x.tif', '/x.tif', 'a\\x.tif', '.rasterwright', '_SUCCESS', 'x\0.tif'])(
  'a task refuses the name %j',
  async (name) => {
    const root = scratchDirectory();
    await expect(write(join(root, 'out'), {}, [[name, '1']])).rejects.toMatchObject({ code: 'UNSAFE_PATH' });
    expect(treeOf(root)).toEqual({});
  },
);

function protocolSuite(targetWith) {
  const rows = (...pairs) => pairs.map((pair) => pair.split('='));

  test('error refuses content, and ignore leaves it', async () => {
    const { target, tree } = await targetWith({ 'notes.txt': 'keep' });
    await expect(write(target, { mode: 'error' }, rows('a.tif=1'))).rejects.toMatchObject({ code: 'PATH_EXISTS' });
    expect(await write(target, { mode: 'ignore' }, rows('a.tif=1'))).toBeNull();
    expect(await tree()).toEqual({ 'notes.txt': 'keep' });
  });

  test.each(['error', 'ignore'])('%s also holds for content that comes during the write', async (mode) => {
    const { target, tree } = await targetWith();
    const ticket = await beginWrite(planFor(target, { mode }));
    const result = await stage(ticket, 0, rows('a.tif=slow'));
    await write(target, { mode }, rows('b.tif=quick'));
    const outcome = await commitWrite(ticket, [result]).catch((error) => error);
    expect(outcome).toMatchObject(mode === 'error' ? { code: 'PATH_EXISTS' } : { files: 0 });
    expect(await tree()).toEqual({ 'b.tif': 'quick' });
  });

  test('collisions are resolved by partition and row, whichever task ends first', async () => {
    const { target, tree } = await targetWith({ 'a.tif': 'old' });
    const ticket = await beginWrite(planFor(target));
    const second = await stage(ticket, 1, [...rows('a.tif=3', 'é +&.tif=4'), ['p.png', '5', { world: 'w5' }]]);
    const first = await stage(ticket, 0, [...rows('a.tif=1', 'a.tif=2'), ['p.png', '6', { world: 'w6' }]]);
    const report = await commitWrite(ticket, [second, first]);
    expect(report).toEqual({
      files: 6,
      bytes: 6,
      skipped: 0,
      renamed: 4,
      warnings: [expect.stringContaining('a_1.tif')],
    });
    expect(await tree()).toEqual({
      ...{ 'a.tif': 'old', 'a_1.tif': '1', 'a_2.tif': '2', 'a_3.tif': '3', 'é +&.tif': '4' },
      ...{ 'p.png': '6', 'p.pgw': 'w6', 'p_1.png': '5', 'p_1.pgw': 'w5' },
    });
  });

  test.each([
    ['skip', { 'a.tif': 'old', 'a.tif.ovr': 'stale', 'b.tif': '2' }, { files: 1, skipped: 2 }],
    ['replace', { 'a.tif': '1', 'b.tif': '3' }, { files: 2, skipped: 1 }],
    ['error', { 'a.tif': 'old', 'a.tif.ovr': 'stale' }, { code: 'NAME_COLLISION' }],
  ])('onCollision %s', async (onCollision, expected, outcome) => {
    const { target, tree } = await targetWith({ 'a.tif': 'old', 'a.tif.ovr': 'stale' });
    const written = write(target, { onCollision }, rows('a.tif=1', 'b.tif=2'), rows('b.tif=3'));
    expect(await written.catch((error) => error)).toMatchObject(outcome);
    expect(await tree()).toEqual(expected);
  });

  test('overwriting tiles removes those of the same extensions with their sidecars, and nothing else', async () => {
    const kept = {
      'n.txt': '',
      'k.tiff': '',
      'k.tfw': '',
      'g.asc': '',
      'g.prj': '',
      'd.tif/x.tif': '',
      '_own.tif': '',
    };
    const gone = { 'a.tif': '', 'a.tif.aux.xml': '', 'B.TIF': '', 'B.TFW': '', 'g.tif': '', 'k.tif': '', 'z.png': '' };
    const { target, tree } = await targetWith({ ...kept, ...gone });
    await write(target, { mode: 'overwrite' }, rows('a.tif=1', 'b.tif=2', 'c.png=3'), rows('a.tif=4'));
    expect(await tree()).toEqual({ ...kept, 'a.tif': '1', 'b.tif': '2', 'c.png': '3', 'a_1.tif': '4' });
    await write(target, { mode: 'overwrite' });
    expect(await tree()).toEqual({ ...kept, 'c.png': '3' });
  });

  test.each([true, false])('part folders, checksums and _SUCCESS (direct committer: %s)', async (directCommit) => {
    const { target, tree } = await targetWith({ 'notes.txt': '', 'deep/er/x': '', _SUCCESS: 'old' });
    const settings = { layout: 'parts', mode: 'overwrite', directCommit };
    await write(target, settings, rows('a.tiff=1', 'a.tiff=2'), [], rows('a.tiff=3'));
    const files = await tree();
    const uuid = /^part-00000-([0-9a-f-]{36})-c000\//.exec(Object.keys(files).sort().at(1))[1];
    const expected = { _SUCCESS: '' };
    for (const [part, name, text] of [
      [0, 'a', '1'],
      [0, 'a_1', '2'],
      [2, 'a', '3'],
    ]) {
      const folder = `part-0000${part}-${uuid}-c000`;
      expected[`${folder}/${name}.tiff`] = text;
      expected[`${folder}/.${name}.tiff.crc`] = Buffer.from(hadoopChecksum(Buffer.from(text))).toString('latin1');
    }
    expect(files).toEqual(expected);
    await write(target, { ...settings, mode: 'append' }, rows('b.tiff=4'));
    expect(plainNames(await tree())).toEqual({ ...plainNames(expected), 'part-00000/b.tiff': '4' });
  });

  test('a table replaces all content', async () => {
    const { target, tree } = await targetWith({ 'p.parquet': 'old', 'x/y': '' });
    await write(target, { layout: 'table', mode: 'overwrite' }, rows('p.parquet=new'));
    expect(await tree()).toEqual({ 'p.parquet': 'new', _SUCCESS: '' });
  });

  test.each(['tiles', 'parts'])('only the attempts that reach the commit leave anything (%s)', async (layout) => {
    const { target, tree } = await targetWith();
    const ticket = JSON.parse(JSON.stringify(await beginWrite(planFor(target, { layout }), { detached: true })));
    await stage(ticket, 0, rows('a.tif=lost', 'extra.tif=lost'));
    const straggler = await openTask(ticket, 0);
    const result = await stage(ticket, 0, rows('a.tif=won'));
    expect(await seenByReaders(target)).toEqual({});
    await commitWrite(ticket, [JSON.parse(JSON.stringify(result))]);
    await straggler.add({ stem: 'late', extension: 'tif', bytes: Buffer.from('lost') });
    await expect(straggler.finish()).rejects.toMatchObject({ code: 'IO' });
    await expect(commitWrite(ticket, [result])).rejects.toThrow(/has ended/);
    expect(plainNames(await tree())).toEqual(
      layout === 'tiles' ? { 'a.tif': 'won' } : { 'part-00000/a.tif': 'won', _SUCCESS: '' },
    );
  });

  test.each(['abort', 'signal', 'twice'])('a write that ends by %s leaves the target as it was', async (ending) => {
    const { target, tree } = await targetWith({ 'a.tif': 'old' });
    const ticket = await beginWrite(planFor(target, { mode: 'overwrite' }));
    const result = await stage(ticket, 0, rows('a.tif=1', 'b.tif=2'));
    if (ending === 'abort') await abortWrite(ticket);
    else {
      const commit =
        ending === 'twice'
          ? commitWrite(ticket, [result, result])
          : commitWrite(ticket, [result], { signal: AbortSignal.abort() });
      await expect(commit).rejects.toMatchObject({ code: ending === 'twice' ? 'INVALID_ARGUMENT' : 'ABORTED' });
    }
    expect(await tree()).toEqual({ 'a.tif': 'old' });
  });

  test('a live write keeps its staged files while others come and go', async () => {
    const { target, tree } = await targetWith();
    const ticket = await beginWrite(planFor(target));
    const result = await stage(ticket, 0, rows('a.tif=slow'));
    await Promise.all(['x', 'y', 'z'].map((text) => write(target, {}, rows(`a.tif=${text}`))));
    await commitWrite(ticket, [result]);
    const files = await tree();
    expect(Object.keys(files).sort()).toEqual(['a.tif', 'a_1.tif', 'a_2.tif', 'a_3.tif']);
    expect(Object.values(files).sort()).toEqual(['slow', 'x', 'y', 'z']);
  });

  test('of two overwrites, the later commit wins whole', async () => {
    const { target, tree } = await targetWith({ 'a.tif': 'old' });
    const ticket = await beginWrite(planFor(target, { mode: 'overwrite' }));
    const result = await stage(ticket, 0, rows('a.tif=1', 'b.tif=1'));
    await write(target, { mode: 'overwrite' }, rows('a.tif=2', 'c.tif=2'));
    expect(await seenByReaders(target)).toEqual({ 'a.tif': '2', 'c.tif': '2' });
    await commitWrite(ticket, [result]);
    expect(await tree()).toEqual({ 'a.tif': '1', 'b.tif': '1' });
  });

  describe('a single file', () => {
    const filling =
      (text, sidecars = {}) =>
      async (sink) => {
        const scratch = await sink.scratch();
        await scratch.write(2, Buffer.from(text));
        await sink.write(1, await scratch.read(3, 100));
        await sink.write(0, await scratch.read(2, 1));
        return sidecars;
      };

    test('replaces the earlier one and its sidecars only where allowed', async () => {
      const earlier = { 'a.png': 'old', 'a.png.aux.xml': 'old', 'a.pgw': 'old', 'a.asc': '', 'a.prj': 'grid' };
      const { target, tree } = await targetWith(earlier);
      const fill = filling('new', { world: Buffer.from('w') });
      await expect(writeSingleFile(`${target}/a.png`, {}, fill)).rejects.toMatchObject({ code: 'PATH_EXISTS' });
      expect(await tree()).toEqual(earlier);
      expect(await writeSingleFile(`${target}/a.png`, { overwrite: true }, fill)).toEqual({ bytes: 3 });
      expect(await tree()).toEqual({ 'a.png': 'new', 'a.pgw': 'w', 'a.asc': '', 'a.prj': 'grid' });
    });

    test("never changes another raster's sidecar", async () => {
      const { target, tree } = await targetWith({ 'a.shp': '', 'a.prj': 'same' });
      const withPrj = (text) =>
        writeSingleFile(`${target}/a.asc`, { overwrite: true }, filling('new', { prj: Buffer.from(text) }));
      await expect(withPrj('other')).rejects.toMatchObject({ code: 'NAME_COLLISION' });
      await withPrj('same');
      expect(await tree()).toEqual({ 'a.shp': '', 'a.prj': 'same', 'a.asc': 'new' });
    });

    test('leaves the sidecars of a raster of any format, and all of them where it is no raster itself', async () => {
      const others = { 'a.dat': '', 'a.prj': '', 'a.wld': '', 'b.prj': '' };
      const { target, tree } = await targetWith(others);
      await writeSingleFile(`${target}/a.tif`, { overwrite: true }, filling('new'));
      await writeSingleFile(`${target}/b.html`, { overwrite: true }, filling('new', null));
      expect(await tree()).toEqual({ ...others, 'a.tif': 'new', 'b.html': 'new' });
    });

    test('stays as it was while the new one is filled, and after that fails', async () => {
      const { target, tree } = await targetWith({ 'a.tif': 'old' });
      const failing = async (sink) => {
        await filling('new')(sink);
        throw new Error(`saw ${JSON.stringify(await seenByReaders(target))}`);
      };
      await expect(writeSingleFile(`${target}/a.tif`, { overwrite: true }, failing)).rejects.toThrow('{"a.tif":"old"}');
      expect(await tree()).toEqual({ 'a.tif': 'old' });
    });
  });
}

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FULL } from '../support/long-form.js';
import { canServeS3, useS3Server } from '../support/s3-server.js';
import { scratchDirectory } from '../support/scratch.js';
import { s3TreeOf, seenByReaders, treeOf, write } from '../support/writes.js';
import { digest, scenes, share, startChild, writeNothing } from './support/trial.js';
import { runWriter, WRITERS } from './support/writers.js';

describe.skipIf(!canServeS3())('through the public API, on S3', () => {
  const server = useS3Server();
  const onS3 = async (url) => digest(await s3TreeOf(server(), url));

  test.each(share(WRITERS, 2))(
    '$writer ($tier) writes from and to S3 what it writes on a disk, through 503 replies',
    async (kind) => {
      const [root, bucket] = [scratchDirectory(), await server().newBucket()];
      for (const [name, text] of Object.entries(treeOf(scenes(join(root, 'in'), 0, 0)))) {
        await server().put(`${bucket}/in/${name}`, Buffer.from(text, 'latin1'));
      }
      const job = { ...kind, mode: 'overwrite', source: `${bucket}/in` };
      await runWriter({ ...job, target: join(root, 'out') });
      let count = 0;
      server().intercept = () => (++count % 7 === 0 ? 503 : undefined);
      await runWriter({ ...job, target: `${bucket}/out` });
      expect(await onS3(`${bucket}/out`)).toEqual(digest(treeOf(join(root, 'out'))));
      // Parquet holds the sources' paths, which differ.
      if (kind.writer === 'parquet') return;
      await runWriter({ ...job, source: join(root, 'in'), target: join(root, 'local') });
      expect(digest(treeOf(join(root, 'local')))).toEqual(digest(treeOf(join(root, 'out'))));
    },
  );

  const KILLED = [
    ['gtiff', 'append'],
    ['gtiff', 'overwrite'],
    ['raster, direct', 'overwrite'],
    ['raster, staged', 'overwrite'],
  ];

  test.each(share(KILLED, 1))('kill -9 at each request that changes the bucket: %s, %s', async (writer, mode) => {
    const root = scratchDirectory();
    const [earlier, source] = [scenes(join(root, 'old'), 0, 0), scenes(join(root, 'new'), 2, 100)];
    const isChange = ({ operation }) => !/^(get|head|list)/.test(operation);
    const prepare = async () => {
      const target = `${await server().newBucket()}/out`;
      for (const [name, text] of Object.entries(treeOf(earlier)))
        await server().put(`${target}/${name}`, Buffer.from(text, 'latin1'));
      return { writer, mode, source, target };
    };
    const clean = await prepare();
    const before = { all: await onS3(clean.target), read: digest(await seenByReaders(clean.target)) };
    await runWriter(clean);
    const changes = [...server().requests.filter(isChange).keys()];
    const after = { all: await onS3(clean.target), read: digest(await seenByReaders(clean.target)) };

    // Batches vary with timing, so the last requests may not come in every run.
    for (const at of share(changes.slice(0, -2), 2)) {
      const job = await prepare();
      const { child, outcome } = startChild(job);
      let count = 0;
      server().intercept = (request) => {
        if (isChange(request) && count++ === at) child.kill('SIGKILL');
        return count > at ? 500 : undefined;
      };
      expect(await outcome).toBeNull();
      await server().idle();
      server().intercept = null;
      const read = await seenByReaders(job.target).then(digest, (error) => error);
      await writeNothing(job.target);
      const all = await onS3(job.target);
      if (read instanceof Error)
        expect([writer, mode, read.code, all]).toEqual(['gtiff', 'overwrite', 'IO', after.all]);
      else expect([before.read, after.read], `request ${at}`).toContainEqual(read);
      expect([before.all, after.all], `request ${at}`).toContainEqual(all);
    }
  });

  if (FULL) {
    test('four processes append the same names', async () => {
      const [root, target] = [scratchDirectory(), `${await server().newBucket()}/out`];
      const sources = [0, 1, 2, 3].map((n) => scenes(join(root, `in${n}`), 0, 20 * n));
      const outcomes = sources.map(
        (source) => startChild({ writer: 'own writer', mode: 'append', source, target }).outcome,
      );
      for (const outcome of outcomes) expect(await outcome).toMatchObject({ files: 4 });
      const expected = sources.flatMap((source) => Object.values(treeOf(source)));
      expect(Object.values(await s3TreeOf(server(), target)).sort()).toEqual(expected.sort());
    });

    test('more than 1,000 objects are uploaded once each, through 503 replies', async () => {
      const target = `${await server().newBucket()}/out`;
      const rows = Array.from({ length: 1010 }, (_, n) => [`${n}.tif`, `tile ${n}`]);
      let [count, uploads] = [0, 0];
      server().intercept = ({ operation }) => {
        if (++count % 20 === 0) return 503;
        if (operation === 'part' || operation === 'copy') uploads++;
      };
      await write(target, {}, rows);
      expect(uploads).toBe(rows.length);
      expect(await seenByReaders(target)).toEqual(Object.fromEntries(rows));
    });
  }
});

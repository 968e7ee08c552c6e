import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, linkSync, mkdirSync, readdirSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { COMMAND } from '../support/command.js';
import { faultOf } from '../support/fault-of.js';
import { scratchDirectory } from '../support/scratch.js';
import { putFiles, sceneBytes } from '../support/tiles.js';
import { treeOf } from '../support/writes.js';
import { JOBS, prepareTrial, scenes, share, startChild } from './support/trial.js';
import { runWriter } from './support/writers.js';

const NOBODY = 65534;
const PAGE = 4096;

test.for(share(JOBS, 2, 3))('a full disk: $writer, $tier, $mode', async (kind, { skip }) => {
  const { root, job } = await prepareTrial(kind);
  const disk = join(root, 'disk');
  mkdirSync(disk);
  const mounted = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=512k', 'tmpfs', disk]).status === 0;
  skip(!mounted, 'this user may not mount a small tmpfs');
  try {
    const target = join(disk, 'out');
    cpSync(job.target, target, { recursive: true });
    const before = treeOf(target);
    // One more page each time, so that the disk runs full at each step in turn, until the write fits.
    let pages = 0;
    for (let error = true; error; pages++) {
      rmSync(join(disk, 'filler'), { force: true });
      writeFileSync(join(disk, 'filler'), Buffer.alloc((statfsSync(disk).bavail - pages) * PAGE));
      error = await runWriter({ ...job, target }).then(
        () => null,
        (thrown) => thrown,
      );
      if (!error) break;
      expect(error).toMatchObject({ code: 'IO', message: expect.stringMatching(/disk is full|no space/i) });
      expect(treeOf(target)).toEqual(before);
    }
    expect(pages).toBeGreaterThan(1);
  } finally {
    execFileSync('umount', [disk]);
  }
});

test.each(share(JOBS, 1, 4))('a read-only target: $writer, $tier, $mode', async (kind) => {
  const { root, job, before, state } = await prepareTrial(kind);
  chmodSync(root, 0o755);
  chmodSync(job.target, 0o555);
  const outcome = await startChild({ ...job, warmUp: join(root, 'warm'), user: NOBODY }).outcome;
  chmodSync(job.target, 0o755);
  expect(outcome).toMatchObject({ code: 'IO', message: expect.stringContaining(job.target) });
  expect(outcome.message).toContain('permission is denied');
  expect(await state()).toEqual(before);
});

test('a reader without write access sees the new set after a killed commit', async () => {
  const { root, job, steps } = await prepareTrial({ writer: 'gtiff', mode: 'overwrite' });
  const killAt = steps.findLastIndex((step) => step.startsWith('link /s'));
  expect(await startChild({ ...job, killAt }).outcome).toBeNull();
  const copy = join(root, 'copy');
  mkdirSync(copy);
  chmodSync(root, 0o755);
  chmodSync(copy, 0o777);
  const left = treeOf(job.target);
  const reader = { ...job, source: job.target, target: copy, warmUp: join(root, 'warm'), user: NOBODY };
  expect(await startChild(reader).outcome).toMatchObject({ files: 4 });
  expect(treeOf(job.target)).toEqual(left);

  // The same directory can be read and overwritten in one job, which first finishes the killed one.
  await runWriter({ ...job, source: job.target });
  expect(treeOf(job.target)).toEqual(treeOf(copy));
  expect(Object.keys(treeOf(copy))).toEqual(['s2.tif', 's3.tif', 's4.tif', 's5.tif']);
});

const FRAME_JOBS = JOBS.filter(({ writer }) => writer !== 'convert');

test.each(share(FRAME_JOBS, 2, 5))('a source that vanishes: $writer, $tier, $mode', async (kind) => {
  const { job, before, state } = await prepareTrial(kind);
  for (let copy = 0; copy < 300; copy++) linkSync(join(job.source, 's2.tif'), join(job.source, `t${copy}.tif`));
  const last = join(job.source, 't99.tif');
  const onProgress = ({ filesRead }) => filesRead > 0 && rmSync(last, { force: true });
  const error = await faultOf(() => runWriter(job, { onProgress }));
  expect(error).toMatchObject({ code: 'PATH_NOT_FOUND', message: expect.stringContaining(last) });
  expect(await state()).toEqual(before);
});

test.each(
  share(
    [
      ['light', 'SIGINT'],
      ['native', 'SIGINT'],
      ['light', 'SIGTERM'],
    ],
    1,
  ),
)('the %s command stops cleanly on %s', async (tier, signal) => {
  const root = scratchDirectory();
  const source = putFiles(join(root, 'in'), { 'a.tif': sceneBytes({ width: 1024, height: 1024 }) });
  for (let copy = 0; copy < 2000; copy++) linkSync(join(source, 'a.tif'), join(source, `${copy}.tif`));
  const target = scenes(join(root, 'out'), 0, 0);
  const before = treeOf(target);
  const words = ['write', source, target, '--tier', tier, '--mode', 'overwrite', '--option', 'compression=deflate'];
  const command = spawn(process.execPath, [COMMAND, ...words], { stdio: ['ignore', 'ignore', 'pipe'] });
  const [closed, errors] = [once(command, 'close'), command.stderr.toArray()];
  const hasStaged = () => readdirSync(target, { recursive: true }).some((name) => /\/\d+$/.test(name));
  await vi.waitUntil(hasStaged, { timeout: 100_000, interval: 10 }).finally(() => command.kill(signal));
  expect(await closed).toEqual([1, null]);
  expect((await errors).join('')).toContain('ABORTED');
  expect(treeOf(target)).toEqual(before);
});

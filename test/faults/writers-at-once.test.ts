import { join } from 'node:path';
import { expect, test } from 'vitest';
import { treeOf } from '../support/writes.js';
import { digest, JOBS, prepareTrial, scenes, share, startChild, writeNothing } from './support/trial.js';
import { runWriter } from './support/writers.js';

const contents = (directory) =>
  digest(treeOf(directory))
    .filter((line) => !line.startsWith('_SUCCESS'))
    .map((line) => line.split(' ').at(-1));

/** Runs a job for each of several sources with the same names, all let go at once. Gives what each writes alone. */
async function race({ root, job }, count) {
  const jobs = Array.from({ length: count }, (_, n) => ({
    ...job,
    source: scenes(join(root, `in${n}`), 0, 20 * n + 20),
  }));
  const children = jobs.map((each) => startChild({ ...each, pauseAt: '.', stepMs: 1 }));
  for (const { said } of children) await said('paused');
  for (const { child } of children) child.stdin.end('go');
  for (const { outcome } of children) expect(await outcome).toHaveProperty('bytes');
  const alone = jobs.map((_, n) => join(root, `alone${n}`));
  for (const [n, each] of jobs.entries()) await runWriter({ ...each, target: alone[n] });
  return alone;
}

const inMode = (wanted) => JOBS.filter(({ mode }) => mode === wanted);

test.each(share(inMode('append'), 1, 4))('four processes append the same names: $writer, $tier', async (kind) => {
  const trial = await prepareTrial(kind);
  const earlier = contents(trial.job.target);
  const alone = await race(trial, 4);
  expect(contents(trial.job.target).sort()).toEqual([...earlier, ...alone.flatMap(contents)].sort());
});

test.each(share(inMode('overwrite'), 1))('of two overwrites, one wins whole: $writer, $tier', async (kind) => {
  const trial = await prepareTrial(kind);
  const alone = await race(trial, 2);
  expect(alone.map((directory) => digest(treeOf(directory)))).toContainEqual(digest(treeOf(trial.job.target)));
});

test("another process's staged files outlive an overwrite for as long as it does", async () => {
  const { job } = await prepareTrial({ writer: 'gtiff', mode: 'append' });
  const { child, said, outcome } = startChild({ ...job, pauseAt: '^writeFile .*/2$' });
  await said('paused');
  await runWriter({ ...job, mode: 'overwrite' });
  child.stdin.end('go');
  expect(await outcome).toMatchObject({ files: 4, renamed: 4 });
  expect(Object.keys(treeOf(job.target))).toEqual([2, 3, 4, 5].flatMap((n) => [`s${n}.tif`, `s${n}_1.tif`]));
});

test('a lock holds others up while its process lives, and no longer', async () => {
  const { job, after, state } = await prepareTrial({ writer: 'gtiff', mode: 'overwrite' });
  const { child, said } = startChild({ ...job, pauseAt: '^link ' });
  await said('paused');
  await expect(runWriter(job, { signal: AbortSignal.timeout(300) })).rejects.toMatchObject({ code: 'ABORTED' });
  const waiting = writeNothing(job.target);
  child.kill('SIGKILL');
  await waiting;
  expect(await state()).toEqual(after);
});

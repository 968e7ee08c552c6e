import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { watchSteps } from './support/fs-steps.js';
import { checkInterrupted, JOBS, prepareTrial, share } from './support/trial.js';
import { runWriter } from './support/writers.js';

function failWithEio() {
  throw Object.assign(new Error('EIO: i/o error'), { code: 'EIO' });
}

/** Runs a job with `act` before each step that `applies` picks by its number. Gives the error, if there is one. */
async function runDisturbed(root, job, applies, act) {
  const controller = new AbortController();
  let count = 0;
  const stop = watchSteps(root, () => applies(count++) && act(controller));
  return runWriter(job, { signal: controller.signal })
    .then(
      () => null,
      (error) => error,
    )
    .finally(stop);
}

const DISTURBANCES = [
  ['an I/O error', 'IO', failWithEio],
  ['an AbortSignal', 'ABORTED', (controller) => controller.abort()],
];

for (const [seed, [what, code, act]] of DISTURBANCES.entries()) {
  test.each(share(JOBS, 2, seed + 5))(`${what} at each step: $writer, $tier, $mode`, async (kind) => {
    const trial = await prepareTrial(kind);
    let failures = 0;
    for (const [at, step] of trial.steps.entries()) {
      trial.reset();
      const error = await runDisturbed(trial.job.target, trial.job, (count) => count === at, act);
      if (error) {
        failures++;
        expect(error, step).toMatchObject({ name: 'RasterwrightError', code });
        expect(await trial.state(), step).toEqual(trial.before);
      } else expect(await checkInterrupted(trial, step), step).toBe('new');
    }
    expect(failures).toBeGreaterThan(trial.steps.length / 4);
  });
}

const OVERWRITES = JOBS.filter(({ mode, tier }) => mode === 'overwrite' && tier === 'light');

test.each(share(OVERWRITES, 1))('a disk that fails from some step on loses nothing: $writer', async (kind) => {
  const trial = await prepareTrial(kind);
  for (const [at, step] of trial.steps.entries()) {
    trial.reset();
    const error = await runDisturbed(trial.job.target, trial.job, (count) => count >= at, failWithEio);
    const left = await checkInterrupted(trial, step);
    if (left === 'old') expect(error?.code, step).toBe('IO');
    else if (error) expect(error.message, step).toMatch(/next write there finishes it/);
  }
});

test.each(share(OVERWRITES, 1, 2))('a failed write to a new directory leaves none: $writer', async (kind) => {
  const { root, job, steps } = await prepareTrial(kind);
  let failures = 0;
  for (const at of steps.keys()) {
    const parent = join(root, `absent${at}`);
    const error = await runDisturbed(
      parent,
      { ...job, target: join(parent, 'a/b') },
      (count) => count === at,
      failWithEio,
    );
    expect(existsSync(parent), `step ${at}`).toBe(error === null);
    if (error) failures++;
  }
  expect(failures).toBeGreaterThan(8);
});

test.each(share(OVERWRITES, 2))(
  'the new files and the journal are flushed before an old file is touched: $writer',
  async (kind) => {
    const { steps } = await prepareTrial(kind);
    const firstTouch = steps.findIndex((step) => /^(link|rename|unlink) \/(?!\.rasterwright)/.test(step));
    const pathsOf = (call) =>
      steps
        .slice(0, firstTouch)
        .filter((step) => call.test(step))
        .map((step) => step.split(' ')[1]);
    const written = pathsOf(/^write/).filter((path) => !path.includes('/lock-') && !path.includes('.scratch'));
    expect(written.length).toBeGreaterThan(2);
    expect(pathsOf(/^sync /)).toEqual(expect.arrayContaining(written));
    expect(steps.indexOf('sync ')).toBeGreaterThan(firstTouch);
    expect(steps.indexOf('sync ')).toBeLessThan(steps.findIndex((step) => /^unlink .*\/old\//.test(step)));
  },
);

import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Turns } from '../../src/workers/turns.js';

test('calls start in order, two at a time, also after a failure', async () => {
  const turns = new Turns(2);
  const started = [];
  let running = 0;
  const work = async (name) => {
    started.push(`${name}${++running}`);
    await setImmediate();
    running--;
    if (name < 'c') throw new Error(name);
  };
  await Promise.allSettled([...'abcd'].map((name) => turns.take(() => work(name))));
  await Promise.all([...'efg'].map((name) => turns.take(() => work(name))));
  expect(started).toEqual(['a1', 'b2', 'c2', 'd2', 'e1', 'f2', 'g2']);
});

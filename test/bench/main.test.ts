import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchDirectory } from '../support/scratch.js';

test('a row runs on generated scenes, is reported and drawn, and leaves no file', () => {
  const [temporary, chart] = [scratchDirectory(), join(scratchDirectory(), 'chart.svg')];
  const args = ['bench/main.js', '--quick', '--json', '--only', 'packbits', '--chart', chart];
  const env = { ...process.env, TMPDIR: temporary };
  const [row] = JSON.parse(execFileSync(process.execPath, args, { env, stdio: 'pipe', encoding: 'utf8' })).rows;

  const [light, native, peer] = row.outcomes;
  expect([light.name, native.name, peer.name]).toEqual(['light', 'native', 'gdal-async']);
  expect(light.cases.map(({ samples }) => samples.length)).toEqual([3, 3]);
  expect(row.figures[0]).toMatchObject({ value: peer.ms / light.ms, atLeast: 1 });
  expect(row.figures[1].value).toBeCloseTo(1, 1);
  expect(readFileSync(chart, 'utf8')).toContain('>PackBits encode<');
  expect(readdirSync(temporary)).toEqual([]);
});
